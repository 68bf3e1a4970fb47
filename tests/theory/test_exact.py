import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest

import brmlib as brm
from brmlib.paper.sliders import SLIDERS
from brmlib.theory import ConvergenceError, exact_headways, exact_velocity
from brmlib.theory.exact.formulas import pair_for
from tests.exact import agrees, zero_range_velocity

TAU = np.arange(1, 201)
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@dataclass(frozen=True)
class Table(brm.GapModel):
    """The last chance holds for all longer gaps."""

    chances: tuple

    def hop_probability(self, gap):
        return np.take(self.chances, gap - 1, mode="clip")


def with_rule(rule):
    return type("Ruled", (brm.GapModel,), {"hop_probability": lambda self, gap: rule(gap)})()


MODELS = [
    brm.ModelY(0.5),
    brm.ModelY(0.05, 0.3, 0.8),
    brm.ModelY(0.3, 0.4, 1),
    brm.ModelZ(0.2, 1, 0.4),
    brm.ModelZ(0.1, 0.2, 0.7, "empty-sites"),
    Table((0.9, 0.2, 0.8, 0.3, 0.6)),
    Table((0, 0.4, 0.7)),
    Table((0.3, 0.6, 0.5, 0.9, 1)),
]


# From an independent program: the velocity, P(2), P(3) and P(4).
@pytest.mark.parametrize(
    ("model", "c", "branch", "expected"),
    [
        (brm.ModelY(0.5), 0.5, "stable", [0.367272, 0.139570, 0.194039, 0.170270]),
        (brm.ModelZ(0.5), 0.5, "stable", [0.311139, 0.058415, 0.125453, 0.150367]),
        (brm.ModelY(1), 0.1, "stable", [0.474226, 0.030517, 0.049501, 0.052404]),
        (brm.ModelZ(1), 0.1, "stable", [0.472412, 0.013101, 0.031683, 0.042886]),
        (brm.ModelY(), 0.5, "even", [0.672231, 0.408592, 0.347004, 0.154638]),
        (brm.ModelZ(), 0.5, "even", [0.651870, 0.381643, 0.344988, 0.165292]),
        (brm.ModelY(), 0.1, "stable", [0.5, 0.354312, 0.323551, 0.168259]),
        (brm.ModelZ(), 0.1, "stable", [0.5, 0.339263, 0.324940, 0.174752]),
    ],
)
def test_check_values(model, c, branch, expected):
    found = [exact_velocity(model, c, branch), *exact_headways([2, 3, 4], model, c, branch)]
    assert found == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("c", "q"), list(product([1e-4, 0.1, 0.5, 0.98], [0.05, 0.5, 1 - 1e-9, 1]))
)
def test_a_constant_chance_gives_the_nasch_formula(c, q):
    nasch = brm.theory.nasch_headways(TAU, c, q)
    at_the_ends = [kind(0, q, 0.3) for kind in (brm.ModelY, brm.ModelZ)]
    at_the_ends += [kind(math.inf, 0.3, q) for kind in (brm.ModelY, brm.ModelZ)]
    for model in (brm.NaSch(q), Table((q,)), brm.ModelY(0.1, q, q), *at_the_ends):
        assert np.abs(exact_headways(TAU, model, c) - nasch).max() < 1e-12
        assert c * exact_velocity(model, c) == pytest.approx(brm.theory.nasch_flux(c, q), abs=1e-12)


@pytest.mark.parametrize("c", [0.2, 0.45])
@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_mean_headway_times_flux_is_one(model, c):
    tau = np.arange(10_000)
    p = exact_headways(tau, model, c)
    assert (p.sum(), tau @ p * c * exact_velocity(model, c)) == pytest.approx((1, 1), abs=1e-10)
    assert p[:9] == pytest.approx(exact_headways(range(9), model, c), abs=1e-15)


def dwell_behind_a_gap(pi, u, v, longest):
    """From just after a hop of the follower, when the gap is n with a chance ∝ π u."""
    hopped = (pi * u)[1:] / (pi @ u)
    gap, law = np.convolve(hopped, [1 - v, v]), []
    for _ in range(longest):
        law.append(gap @ u)
        gap = np.convolve(gap * (1 - u), [1 - v, v])[:-1]
    return law


def dwell_behind_an_age(pi, q, v, longest):
    """w + max(s − e, 0), summed over every e and s."""
    law = np.zeros(longest + 1)
    for e, s in product(range(1, 150), repeat=2):
        m, blocked = max(e - s, 0), max(s - e, 0)
        tries = q[m + 1 : m + 1 + max(longest - blocked, 0)]
        first_success = tries * np.cumprod(np.append(1, 1 - tries))[:-1]
        law[blocked + 1 :] += pi[e - 1] * v * (1 - v) ** (s - 1) * first_success
    return law[1:]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_the_followers_dwell_law_is_the_leaders(model):
    pi, v = pair_for(model, 0.4).solve(0.4, "stable").law(400), exact_velocity(model, 0.4)
    n = np.arange(400)
    if isinstance(model, brm.ModelY):
        dwell = dwell_behind_an_age
        chances = model.beta + (model.alpha - model.beta) * np.exp(-model.decay_rate * n)
    else:
        dwell, chances = dwell_behind_a_gap, np.append(0, model.hop_probability(n[1:]))
    leaders = v * (1 - v) ** np.arange(12)
    assert dwell(pi, chances, v, 12) == pytest.approx(leaders, abs=1e-10)
    assert dwell(pi, 0.98 * chances, v, 12) != pytest.approx(leaders, abs=1e-4)


def random_case(seed):
    """The rates are high enough for a ring to settle quickly."""
    random = np.random.default_rng(seed)
    alpha, beta, c = random.uniform([0.2, 0.2, 0.2], [1, 0.9, 0.8])
    rate, chances = random.uniform(0.2, 1.5), random.uniform(0.3, 0.9, 4)
    if seed % 3 == 2:
        return Table(tuple(chances)), Table(tuple(0.95 * chances)), round(c, 2)
    kind = (brm.ModelY, brm.ModelZ)[seed % 3]
    return kind(rate, alpha, beta), kind(rate, 0.95 * alpha, 0.95 * beta), round(c, 2)


@pytest.mark.parametrize("seed", range(18))
def test_simulations_are_within_their_noise_floor_and_a_wrong_rule_is_not(seed):
    model, wrong, c = random_case(seed)
    h = brm.time_headways(model, c, 5_000, warmup=5_000, steps=5_000, samples=12, seed=seed)
    exact, off = exact_headways(TAU, model, c), exact_headways(TAU, wrong, c)
    apart = brm.distance(h, exact)
    assert apart.value < brm.noise_floor(h, exact) + 3 * apart.stderr
    assert agrees(h.velocity, h.velocity_stderr + 1 / (5_000 * c) / 5, exact_velocity(model, c))
    apart = brm.distance(h, off)
    assert apart.value > brm.noise_floor(h, off) + 3 * apart.stderr


@pytest.mark.parametrize("model", MODELS[3:6], ids=repr)
def test_the_velocity_is_the_limit_of_finite_rings(model):
    def hop(n):
        return model.hop_probability(np.array([n]))[0]

    shorter, longer = (zero_range_velocity(hop, 2 * buses, buses) for buses in (150, 300))
    assert 2 * longer - shorter == pytest.approx(exact_velocity(model, 0.5), abs=2e-5)


@pytest.mark.parametrize("kind", [brm.ModelY, brm.ModelZ])
@pytest.mark.parametrize("rate", SLIDERS["decay_rate"].values)
def test_every_rate_at_the_ends_of_the_other_sliders(kind, rate):
    for alpha, beta, c in product([0.05, 0.9, 1], [0.05, 0.5, 1], [0.02, 0.5, 0.98]):
        model = kind(rate, alpha, beta)
        p, v = exact_headways(range(60), model, c), exact_velocity(model, c)
        assert (p >= 0).all() and p.sum() < 1 + 1e-12 and not p[:2].any()
        slowest, fastest = (brm.theory.nasch_flux(c, q) / c for q in sorted([alpha, beta]))
        assert slowest - 1e-12 <= v <= fastest + 1e-12, (model, c)


def test_a_jam_far_below_a_floats_precision_is_the_same_at_every_density():
    for model in (brm.ModelY(0.001), brm.ModelZ(0.001)):
        sparse, denser = (exact_headways(TAU, model, c) for c in (0.02, 0.4))
        assert exact_velocity(model, 0.02) == pytest.approx(0.5, abs=1e-15)
        assert sparse.sum() == pytest.approx(1, abs=1e-12) and sparse == pytest.approx(denser)


def test_branches():
    assert exact_velocity(brm.ModelZ(), 0.7, "even") == exact_velocity(brm.ModelZ(), 0.7)
    assert exact_velocity(brm.ModelY(0.5), 0.1, "even") == exact_velocity(brm.ModelY(0.5), 0.1)
    with pytest.raises(ConvergenceError, match=r"density=0\.1.*use branch='stable'"):
        exact_headways(TAU, brm.ModelZ(), 0.1, "even")


def test_a_users_copy_of_model_z_has_its_solution():
    for rate, branch in product((0.001, 0.01), ("stable", "even")):
        copy = with_rule(brm.ModelZ(rate).hop_probability)
        ours = exact_headways(TAU, brm.ModelZ(rate), 0.5, branch)
        assert exact_headways(TAU, copy, 0.5, branch) == pytest.approx(ours, abs=1e-12)


def test_a_change_far_out_is_not_missed():
    late = with_rule(lambda gap: np.where(gap < 100_000, 0.9, 0.5))
    assert exact_velocity(late, 0.1) == pytest.approx(0.5)
    assert 0.1 * exact_velocity(late, 0.1, "even") == pytest.approx(brm.theory.nasch_flux(0.1, 0.9))


@pytest.mark.parametrize(
    ("model", "c", "error", "message"),
    [
        (brm.BusRoute(), 0.1, TypeError, "see follower_headways"),
        (brm.TASEP(), 0.1, TypeError, "model must be a ModelY"),
        (brm.ModelZ, 0.1, TypeError, "model must be"),
        (brm.ModelZ(), 1, ValueError, "density must be above 0 and below 1"),
        (brm.NaSch(0), 0.1, ValueError, "no hops"),
        (brm.ModelZ(beta=0), 0.1, ValueError, "no hops"),
        (with_rule(lambda gap: 0.5 + 0.4 / gap), 0.1, ConvergenceError, "does not settle"),
        (with_rule(lambda gap: 0.5 + 0.1 * (gap % 2)), 0.1, ConvergenceError, "does not settle"),
        (with_rule(lambda gap: 0.5 + 0.1 * (gap > 10**6)), 0.1, ConvergenceError, "not settle"),
        (brm.ModelY(1e-9), 0.1, ConvergenceError, "has not settled"),
        (Table((0, 0, 0.5)), 0.5, ConvergenceError, "no bus has a gap at which it ever hops"),
        (Table((0.5, 1)), 0.1, ConvergenceError, "stay as they happened to start"),
    ],
)
def test_where_there_is_no_answer_it_says_so(model, c, error, message):
    with pytest.raises(error, match=message):
        exact_headways(TAU, model, c)


def test_a_long_tau_is_answered_or_refused_with_its_limit():
    assert exact_headways(100_000, brm.ModelZ(0.5), 0.3) == 0
    assert exact_headways(range(100_001), brm.ModelY(0.1), 0.1).sum() == pytest.approx(1)
    with pytest.raises(ValueError, match="tau must be at most 2,000"):
        exact_headways(100_000, brm.ModelZ(0.1), 0.1)


@pytest.mark.parametrize("model", [brm.ModelY(), brm.ModelZ()], ids=repr)
def test_tau_may_have_any_shape(model):
    flat = exact_headways([0, 1, 2, 5], model, 0.3)
    assert flat[:2].tolist() == [0, 0] and exact_headways([], model, 0.3).shape == (0,)
    assert exact_headways([[5.0], [2.0]], model, 0.3)[:, 0] == pytest.approx(flat[[3, 2]])
