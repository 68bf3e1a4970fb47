"""Exact answers to compare simulations with."""

from functools import cache

import mpmath
import numpy as np
import scipy.sparse

from tests.reference import BUS, is_sequential, parallel_step, sequential_pick


def outcomes(update):
    """Every result of `update(coin)` with its probability, by trying every run of tosses."""
    scripts = [[]]
    while scripts:
        script, chances = scripts.pop(), []

        def coin(p, script=script, chances=chances):
            if p <= 0 or p >= 1:
                return p >= 1
            if len(chances) == len(script):
                scripts.append([*script, True])
                script.append(False)
            heads = script[len(chances)]
            chances.append(p if heads else 1 - p)
            return heads

        result = update(coin)
        yield result, np.prod(chances)


@cache
def tiny_ring(model, length, buses):
    """The steady velocity and gap distribution, from the transition matrix."""
    update = sequential_pick if is_sequential(model) else parallel_step
    number = {(BUS,) * buses + (0,) * (length - buses): 0}
    states, entries = list(number), []
    for state in states:
        for (after, hops), chance in outcomes(lambda coin, s=state: update(model, s, coin)):
            if number.setdefault(after, len(states)) == len(states):
                states.append(after)
            entries.append((number[after], number[state], chance, hops))
    target, source, chance, hops = map(np.array, zip(*entries, strict=True))
    matrix = scipy.sparse.csr_array((chance, (target, source)), shape=(len(states),) * 2)
    weights = np.full(len(states), 1 / len(states))
    for _ in range(3_000):
        weights = matrix @ weights
    gaps = np.zeros(length - buses + 1)
    for state, weight in zip(states, weights, strict=True):
        at = [here for here, stop in enumerate(state) if stop == BUS]
        np.add.at(gaps, np.diff([*at, at[0] + length]) - 1, weight / buses)
    updates_per_step = length if is_sequential(model) else 1
    return (weights[source] * chance) @ hops * updates_per_step / buses, gaps


def zero_range_velocity(hop, length, buses):
    """From the product weights of a parallel zero-range process; hop(n) is for n empty stops."""
    holes = length - buses
    u = np.array([hop(n) for n in range(1, holes + 1)])
    weights = np.append(1, np.cumprod(np.append(1, (1 - u[:-1]) / u[:-1])) / u)
    others = np.ones(1)
    for _ in range(buses - 1):
        others = np.convolve(others, weights)[: holes + 1]
        others /= others.max()
    gap = weights * others[::-1]
    return gap[1:] @ u / gap.sum()


@mpmath.workdps(60)
def nasch_closed_form(tau, c, q):
    c, q = mpmath.mpf(c), mpmath.mpf(q)
    p, d = 1 - q, 1 - c
    y = (1 - mpmath.sqrt(1 - 4 * q * c * d)) / (2 * q)
    flux = q * y
    a, b, n = flux / (c - y), flux / (d - y), tau - 1
    slow = a * (1 - flux / c) ** n + b * (1 - flux / d) ** n
    return float(slow - (a + b) * p**n - q * q * n * p ** (n - 1))


@mpmath.workdps(60)
def equations_as_printed(tau, c, rate, alpha, beta, mean_field):
    """Equations (3)–(14) term by term, in 60 digits so that no cancellation matters."""
    c, rate, alpha, beta = map(mpmath.mpf, (c, rate, alpha, beta))
    d, total = 1 - c, 0
    for t1 in range(1, tau):
        q = beta + (alpha - beta) * mpmath.exp(-rate * t1)
        p, y = 1 - q, (1 - mpmath.sqrt(1 - 4 * q * c * d)) / (2 * q)
        if mean_field:
            approach, g = c * q * (1 - c * q) ** (t1 - 1), q * (1 - c)
        else:
            approach, g = y / d * q * ((1 - y / d) * q + p) ** (t1 - 1), q * y / c
        g_bar, n = 1 - g, tau - t1 - 1
        halt = (1 - g_bar**t1) * p**n * q + g_bar**t1 * g * q * (g_bar**n - p**n) / (g_bar - p)
        total += approach * halt
    return float(total)


def with_error(estimate):
    return estimate.value, estimate.stderr


def agrees(measured, stderr, expected):
    """Within five standard errors, everywhere."""
    return bool(np.all(np.abs(np.subtract(measured, expected)) <= 5 * np.asarray(stderr) + 1e-12))
