"""What each command does. Each returns its exit status."""

import sys
import time
from argparse import Namespace

from .._helpers import checks
from ..paper.catalogue import RUNS, Folder, check_name, path_of, stored
from ..paper.figures.request import Request, numbered, request
from ..paper.figures.runs import stored_names
from ..paper.reproduce import compute
from ..paper.sliders import SLIDERS
from .parser import FIGURE_NUMBERS


def figures(args: Namespace) -> int:
    from ..paper.figures.export import export  # matplotlib is slow to load

    names = (*SLIDERS, "scale", "seed", "log_y", "prediction")
    keywords = {name: vars(args)[name] for name in names}
    numbers = args.numbers + (args.figure or [])
    # All are checked first, so that a mistake shows before any work is done.
    wanted = {number: request(numbered(number), **keywords) for number in numbers or FIGURE_NUMBERS}
    for number, figure in wanted.items():
        stem = args.out / f"figure{number}"
        _, *remarks = export(figure, stem, _folder_for_runs(args, figure))
        print(f"{stem}.{{png,pdf,csv}}", *remarks, sep="\n    ")
    return 0


def _folder_for_runs(args: Namespace, figure: Request) -> Folder:
    """The folder for the figure's runs. New paper-scale runs default to OUT/runs, to be kept."""
    needs_simulating = len(stored_names(figure)) < len(figure.plans)
    folder: Folder = args.results
    if folder is None and args.scale == "paper" and needs_simulating:
        folder = args.out / "runs"
    return folder


def _runs_of(number: int) -> list[str]:
    return list(stored_names(request(numbered(number))).values())


def _runs_to_reproduce(args: Namespace) -> list[str]:
    if args.all:
        names = list(RUNS)
    elif args.run:
        names = [check_name(name) for name in args.run]
    else:
        names = [name for number in args.figure or FIGURE_NUMBERS for name in _runs_of(number)]
    return list(dict.fromkeys(names))


def reproduce(args: Namespace) -> int:
    if args.workers is not None:
        checks.workers("workers", args.workers)
    names = _runs_to_reproduce(args)
    if not names:
        print("These figures come from formulas alone: there is no run to repeat.")
        return 0
    equal = 0
    for position, name in enumerate(names, 1):
        path = path_of(name, args.out)
        was_finished = path.exists()
        started = time.monotonic()
        result = compute(RUNS[name], path, args.workers, progress=sys.stderr.isatty())
        effort = "finished earlier" if was_finished else f"{time.monotonic() - started:.0f} s"
        if result == stored(name):
            verdict = "equals the shipped result"
            equal += 1
        else:
            verdict = "DIFFERS from the shipped result"
        print(f"[{position}/{len(names)}] {name}: {verdict} ({effort})", flush=True)
    print(f"{equal} of {len(names)} runs equal the shipped results; yours are in {args.out}")
    return 0 if equal == len(names) else 1


def list_runs(args: Namespace) -> int:
    runs_of = {number: _runs_of(number) for number in FIGURE_NUMBERS}
    for name in RUNS:
        numbers = [str(number) for number, runs in runs_of.items() if name in runs]
        print(f"{name:34} figure {', '.join(numbers)}" if numbers else name)
    return 0


def store(args: Namespace) -> int:
    missing = [name for name in RUNS if not path_of(name).exists()]
    for name in missing:
        compute(RUNS[name], path_of(name), progress=sys.stderr.isatty())
        print(path_of(name), flush=True)
    print(f"{len(missing)} added; all {len(RUNS)} runs of the catalogue are stored")
    return 0


COMMANDS = {"figures": figures, "reproduce": reproduce, "list": list_runs, "store": store}
