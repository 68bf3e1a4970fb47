"""Figures as files."""

from pathlib import Path

from ..catalogue import Folder
from . import panels_of
from .drawing import as_figure, as_table, book_style


def export(number: int, out: Path, folder: Folder = None) -> None:
    """Write figureN.png, figureN.pdf and figureN.csv into `out`."""
    panels = panels_of(number, folder)
    drawn, stem = as_figure(panels), out / f"figure{number}"
    out.mkdir(parents=True, exist_ok=True)
    with book_style():
        drawn.savefig(stem.with_suffix(".png"), dpi=200)
        drawn.savefig(stem.with_suffix(".pdf"))
    # The byte-order mark makes spreadsheets read λ and Λ correctly.
    as_table(panels).to_csv(stem.with_suffix(".csv"), index=False, encoding="utf-8-sig")
