"""The book's matplotlib style, and a figure that keeps to it."""

import io
import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO, Any

import matplotlib
import matplotlib.style
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

STYLE = Path(__file__).parents[1] / "book.mplstyle"
_TRUETYPE = 42  # journals refuse matplotlib's usual Type 3 fonts


def book_style() -> AbstractContextManager[None]:
    return matplotlib.style.context(STYLE)


class BookFigure(Figure):
    """A figure on white paper, made without pyplot, which would keep every one alive."""

    def draw(self, renderer: RendererBase) -> None:
        font_type = matplotlib.rcParams["pdf.fonttype"]  # the file's, which is finished later
        with book_style():  # ticks are made while drawing
            matplotlib.rc("pdf", fonttype=font_type)
            super().draw(renderer)

    def savefig(self, fname: str | os.PathLike[str] | IO[Any], **options: Any) -> None:
        with matplotlib.rc_context():
            matplotlib.rc("savefig", facecolor="auto", edgecolor="auto")
            # PdfPages writes its fonts when it is closed, with the type that is set by then.
            if not isinstance(fname, PdfPages):
                matplotlib.rc("pdf", fonttype=_TRUETYPE)
                matplotlib.rc("ps", fonttype=_TRUETYPE)
            super().savefig(fname, **options)

    def show(self, warn: bool = True) -> None:  # noqa: FBT001, FBT002 (matplotlib's signature)
        """Hand the figure to pyplot and show it. In a script, wait until its window is closed."""
        import matplotlib.pyplot as plt

        if self.canvas.manager is None:
            plt.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
        plt.show()

    def png(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()

    _repr_png_ = png

    def __repr__(self) -> str:
        return f"<Figure with {len(self.axes)} Axes>"
