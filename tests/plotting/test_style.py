"""The fonts in a figure's PDF file."""

import matplotlib.pyplot as plt
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from pypdf import PdfReader

import brmlib as brm


def test_a_saved_figure_has_no_type_3_fonts(tmp_path):
    for figure in (brm.figure(2), brm.plot_space_time(brm.space_time(brm.NaSch(), steps=5))):
        figure.savefig(tmp_path / "f.pdf")
        written = (tmp_path / "f.pdf").read_bytes()
        assert b"/Type3" not in written and b"/FontFile2" in written


@pytest.mark.parametrize("font_type", [3, 42])
def test_a_figure_keeps_its_greek_letters_in_pdf_pages(tmp_path, font_type):
    with plt.rc_context({"pdf.fonttype": font_type}), PdfPages(tmp_path / "all.pdf") as pages:
        pages.savefig(brm.figure(4))
        brm.figure(4).savefig(pages, format="pdf")
    through_pages, through_the_figure = PdfReader(tmp_path / "all.pdf").pages
    for page in (through_pages, through_the_figure):
        assert set("τΛαβ") <= set(page.extract_text())
