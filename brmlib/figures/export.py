"""Figures as files."""

from pathlib import Path

from ..catalogue import Folder
from . import figure, figure_data
from .drawing import book_style


def export(number: int, out: Path, folder: Folder = None) -> None:
    """Write figureN.png, figureN.pdf and figureN.csv into `out`."""
    drawn, stem = figure(number, folder), out / f"figure{number}"
    out.mkdir(parents=True, exist_ok=True)
    with book_style():
        drawn.savefig(stem.with_suffix(".png"), dpi=200)
        drawn.savefig(stem.with_suffix(".pdf"))
    # The byte-order mark makes spreadsheets read λ and Λ correctly.
    figure_data(number, folder).to_csv(stem.with_suffix(".csv"), index=False, encoding="utf-8-sig")
