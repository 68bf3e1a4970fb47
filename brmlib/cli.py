"""The ``brm`` command."""

import argparse
import io
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from ._version import __version__
from .catalogue import FIGURE_RUNS, RUNS, check_name, path_of, stored
from .checks import check
from .reproduce import compute


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _figures(args: argparse.Namespace) -> int:
    from .figures.export import export  # matplotlib is slow to load

    for number in args.figure or FIGURE_RUNS:
        export(number, args.out, args.results)
        print(args.out / f"figure{number}.{{png,pdf,csv}}")
    return 0


def _reproduce(args: argparse.Namespace) -> int:
    if args.workers is not None:
        check("workers", args.workers)
    for_figures = (name for number in args.figure or FIGURE_RUNS for name in FIGURE_RUNS[number])
    names = list(dict.fromkeys(map(check_name, RUNS if args.all else args.run or for_figures)))
    if not names:
        print("These figures come from formulas alone: there is no run to repeat.")
        return 0
    equal = 0
    for position, name in enumerate(names, 1):
        path, started = path_of(name, args.out), time.monotonic()
        kept = path.exists()
        same = compute(RUNS[name], path, args.workers, progress=sys.stderr.isatty()) == stored(name)
        effort = "finished earlier" if kept else f"{time.monotonic() - started:.0f} s"
        verdict = "equals the shipped result" if same else "DIFFERS from the shipped result"
        print(f"[{position}/{len(names)}] {name}: {verdict} ({effort})", flush=True)
        equal += same
    print(f"{equal} of {len(names)} runs equal the shipped results; yours are in {args.out}")
    return int(equal < len(names))


def _list(args: argparse.Namespace) -> int:
    for name in RUNS:
        figures = ", ".join(str(number) for number, runs in FIGURE_RUNS.items() if name in runs)
        print(f"{name:34} figure {figures}" if figures else name)
    return 0


def _parser() -> _Parser:
    parser = _Parser(prog="brm", description="Figures and simulations of the bus-route paper.")
    parser.add_argument("--version", action="version", version=f"brmlib {__version__}")
    commands = parser.add_subparsers(required=True)

    figures = commands.add_parser("figures", help="write figures 1-9 as PNG, PDF and CSV")
    figures.set_defaults(action=_figures)
    figures.add_argument("--results", type=Path, metavar="DIR", help="draw from reproduced runs")

    reproduce = commands.add_parser(
        "reproduce",
        help="recompute the runs behind the figures and compare them with the shipped ones",
        description="Repeat the same command to resume. Exits with 1 if a result differs.",
    )
    reproduce.set_defaults(action=_reproduce)
    reproduce.add_argument("--workers", type=int, metavar="N", help="default: one per core")
    which = reproduce.add_mutually_exclusive_group()
    which.add_argument("--all", action="store_true", help="add the warm-up and chapter 7 runs")
    which.add_argument("--run", nargs="+", action="extend", metavar="NAME", help="only these runs")

    for command, folder in ((figures, "figures"), (reproduce, "reproduced")):
        command.add_argument(
            "--out", type=Path, default=folder, metavar="DIR", help=f"default: {folder}"
        )
    for group in (figures, which):
        group.add_argument(
            "--figure",
            type=int,
            nargs="+",
            action="extend",
            choices=list(FIGURE_RUNS),
            metavar="N",
            help="only these figures",
        )

    commands.add_parser("list", help="name the shipped runs").set_defaults(action=_list)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a path may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(arguments)
    try:
        return args.action(args)
    except (ValueError, OSError) as error:
        print(f"brm: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("brm: interrupted; the same command picks up from here", file=sys.stderr)
        return 130
