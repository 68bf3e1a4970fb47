"""A figure as three files."""

import io
from pathlib import Path

from ..._helpers.files import write_bytes
from ...plotting.drawing import as_figure
from ...plotting.panels import as_table
from ...plotting.style import book_style
from ..catalogue import Folder
from .content import content
from .request import Request
from .runs import all_results


def export(request: Request, stem: Path, folder: Folder = None) -> list[str]:
    """Write `stem` with .png, .pdf and .csv, each whole or not at all. Return the small print."""
    stem.parent.mkdir(parents=True, exist_ok=True)  # a bad folder should fail before the work
    panels, notes = content(request, all_results(request, folder))
    picture = as_figure(panels, notes)
    png = io.BytesIO()
    pdf = io.BytesIO()
    with book_style():
        picture.savefig(png, format="png", dpi=200)
        picture.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    # The byte-order mark makes spreadsheets read λ and Λ correctly.
    csv = as_table(panels).to_csv(index=False).encode("utf-8-sig")
    write_bytes(stem.with_suffix(".png"), [png.getvalue()])
    write_bytes(stem.with_suffix(".pdf"), [pdf.getvalue()])
    write_bytes(stem.with_suffix(".csv"), [csv])
    return notes
