"""The commands' arguments and their help."""

from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from .._helpers.files import as_path
from .._version import __version__
from ..paper.sliders import SINGLE_VALUED, SLIDERS

FIGURE_NUMBERS = range(1, 10)
_folder = partial(as_path, "folder")


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def make_parser() -> ArgumentParser:
    parser = _Parser(prog="brm", description="Figures and simulations of the bus-route paper.")
    parser.add_argument("--version", action="version", version=f"brmlib {__version__}")
    commands = parser.add_subparsers(
        required=True, dest="command", metavar="{figures,reproduce,list,store}"
    )
    figures = commands.add_parser("figures", help="write figures 1-9 as PNG, PDF and CSV")
    _add_arguments_of_figures(figures)
    reproduce = commands.add_parser(
        "reproduce",
        help="recompute the runs behind the figures and compare them with the shipped ones",
        description="Repeat the same command to resume. Exits with 1 if a result differs.",
    )
    _add_arguments_of_reproduce(reproduce)
    commands.add_parser("list", help="name the shipped runs")
    commands.add_parser("store", help="for developers: compute the catalogue's new runs")
    return parser


def _add_arguments_of_figures(parser: ArgumentParser) -> None:
    parser.add_argument("numbers", type=int, nargs="*", metavar="N", help="default: all nine")
    for name, slider in SLIDERS.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=float,
            nargs=None if name in SINGLE_VALUED else "+",
            metavar="X",
            help=f"{slider.symbol}, {slider.meaning}; default: the paper's",
        )
    parser.add_argument("--scale", choices=("quick", "paper"), help="default: stored, else quick")
    parser.add_argument("--seed", type=int, metavar="N", help="default: 1")
    parser.add_argument("--log-y", action="store_true", help="show the tails in figures 1-5")
    parser.add_argument("--prediction", action="store_true", help="add our theory to 1, 3, 8, 9")
    parser.add_argument(
        "--results",
        type=_folder,
        metavar="DIR",
        help="draw from reproduced runs, or keep paper-scale runs here (default: OUT/runs)",
    )
    parser.add_argument(
        "--out", type=_folder, default="figures", metavar="DIR", help="default: figures"
    )
    _add_figure_option(parser.add_argument, "only these figures")


def _add_arguments_of_reproduce(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, metavar="N", help="default: one per core")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--all", action="store_true", help="add every other stored run")
    which.add_argument("--run", nargs="+", action="extend", metavar="NAME", help="only these runs")
    parser.add_argument(
        "--out", type=_folder, default="reproduced", metavar="DIR", help="default: reproduced"
    )
    _add_figure_option(which.add_argument, "the runs of only these figures")


def _add_figure_option(add: Callable[..., object], text: str) -> None:
    numbers = {"type": int, "choices": FIGURE_NUMBERS, "metavar": "N"}
    add("--figure", nargs="+", action="extend", help=text, **numbers)
