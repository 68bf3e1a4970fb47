"""Every page of the built book, opened from file://."""

import io
import pickle
import re
import sys
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname
from zipfile import ZipFile

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from book.builder import ROOT, pdf

from .tabs import watched_tab

PAGES = pdf.pages()
# Every rule runs, but axe is spared describing each element that passes.
AXE_OPTIONS = {"preload": False, "resultTypes": ["violations"], "reporter": "no-passes"}
TOO_WIDE = """() => [...document.querySelectorAll("article *")].filter((node) => {
    for (let up = node.parentElement; up.tagName !== "ARTICLE"; up = up.parentElement) {
      if (getComputedStyle(up).overflowX !== "visible") return false;
    }
    return node.getBoundingClientRect().right > innerWidth + 1;
  }).map((node) => node.outerHTML.slice(0, 80))"""
# An equation that is too wide can spill to the left, where no scrolling reaches it.
CUT_OFF = """() => [...document.querySelectorAll("div.math > mjx-container")]
  .filter((box) => box.scrollWidth > box.parentElement.clientWidth + 1)
  .map((box) => box.textContent)"""
# A table of many columns cannot fit, and has to say that it scrolls.
CUT_OFF_OUTPUT = """() => [...document.querySelectorAll(".cell_output :is(pre, .text_html)")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1)
  .filter((box) => !(box.querySelector("tr")?.cells.length > 5 && box.matches('.brm-scrolls')))
  .map((box) => `${box.scrollWidth - box.clientWidth} px: ${box.innerText.slice(0, 60)}`)"""
STRANDED_PUNCTUATION = """() => [...document.querySelectorAll("span.math")].filter((formula) => {
    if (!/^[.,:;)]/.test(formula.nextSibling?.data ?? "")) return false;
    const mark = new Range();
    mark.setStart(formula.nextSibling, 0);
    mark.setEnd(formula.nextSibling, 1);
    return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 1;
  }).map((formula) => formula.textContent)"""


def settle(page):
    page.evaluate("window.MathJax?.startup?.promise")
    page.wait_for_function("!document.querySelector(':is(.brm-figure, .brm-ring):not(.is-live)')")


@pytest.fixture(scope="module", params=PAGES)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def opened(window, html, name):
    """Each page is loaded once, for the tests below."""
    with watched_tab(window) as page:
        page.on("console", lambda line: line.type == "error" and page.problems.append(line.text))
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto((html / f"{name}.html").as_uri())
        settle(page)
        yield page


def test_page_is_whole_clean_and_fits_a_phone(opened, html, name):
    page = opened
    assert page.locator(".math").count() == page.locator(".math > mjx-container").count()
    assert page.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    assert page.locator(".output.stderr").count() == 0
    text, source = page.inner_text("article"), (html / f"{name}.html").read_text("utf-8")
    assert not re.search(r"\$\S|\?\?\?|Warning:|%\||Traceback", text)
    for leak in (str(ROOT), sys.prefix, "vnd.jupyter.widget", "not found?"):
        assert leak not in source
    for image in page.locator(".cell_output img").all():  # a wider one's labels would be too small
        assert image.evaluate("i => i.naturalWidth") < 1_000, image.get_attribute("alt")
    for image in page.locator("article img").all():
        assert len(image.get_attribute("alt").split()) > 3 and image.evaluate("i => i.naturalWidth")
    assert page.evaluate(TOO_WIDE) == page.evaluate(CUT_OFF) == []
    assert page.evaluate(CUT_OFF_OUTPUT) == []
    assert page.evaluate(STRANDED_PUNCTUATION) == []

    for link in set(page.evaluate("[...document.links].map((link) => link.href)")):
        address, anchor = urldefrag(link)
        if address.startswith("file:"):
            target = Path(url2pathname(urlparse(address).path))
            assert target.exists(), link
            assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), link


@pytest.mark.ci_only("audits of each page's accessibility")
def test_no_table_hides_a_column_on_a_desktop(opened):
    opened.set_viewport_size({"width": 1280, "height": 900})
    all_fit = """[...document.querySelectorAll(".cell_output .text_html")]
      .every((box) => box.scrollWidth <= box.clientWidth)"""
    opened.wait_for_function(all_fit, timeout=5_000)  # the side menu takes a moment to settle


@pytest.mark.ci_only("audits of each page's accessibility")
def test_page_is_accessible(opened):
    page = opened
    for theme, width in (("light", 375), ("dark", 1280)):
        page.set_viewport_size({"width": width, "height": 900})
        page.add_style_tag(content="* { transition: none !important }")
        page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
        found = Axe().run(page, "article.bd-article", AXE_OPTIONS).response["violations"]
        assert [(v["id"], [node["html"][:90] for node in v["nodes"][:3]]) for v in found] == []


def test_jupyter_book_runs_no_notebook_again_although_that_is_its_default(html):
    assert "execute_notebooks" not in (ROOT / "_config.yml").read_text(encoding="utf-8")
    sphinx = pickle.loads((html.parent / ".doctrees" / "environment.pickle").read_bytes())
    assert sphinx.mystnb_config.execution_mode == "off"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_theme_follows_the_system(page, html, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto((html / f"{PAGES[0]}.html").as_uri())
    assert page.get_attribute("html", "data-theme") == scheme


def test_the_scorecard_is_one_short_table_with_its_evidence_folded(page, html):
    page.goto((html / "notebooks" / "06_conclusions.html").as_uri())
    main_claims = page.locator("article table").first.bounding_box()
    assert main_claims["y"] + main_claims["height"] < page.viewport_size["height"]
    table = page.locator("table.scorecard")
    assert table.is_hidden()
    page.get_by_text("All 32 rows").click()
    assert table.locator("tbody tr").count() == 32 and table.bounding_box()["height"] < 1_600
    row = table.locator("tr", has_text="Equation (3) is a probability distribution.")
    assert "not reproduced" in row.inner_text() and "1.22" not in row.inner_text()
    row.locator("summary").click()
    assert "1.22" in row.inner_text()
    assert "only implied" in row.inner_text()


def test_each_claim_names_its_place_in_the_paper_and_links_to_the_book(page, html):
    page.goto((html / "notebooks" / "06_conclusions.html").as_uri())
    page.get_by_text("All 32 rows").click()
    places = page.locator("table.scorecard td:last-child").all_inner_texts()
    assert len(places) == 32
    for place in places:
        assert re.fullmatch(r"[IV]+\b.*; chapter\s\d+", place)
    page.locator("tr", has_text="at all densities").get_by_role("link").click()
    page.wait_for_url("**/03_extended_nasch.html#figure-1-at-all-densities")


@pytest.mark.parametrize(("chapter", "row"), [("01_introduction", 31), ("06_conclusions", 29)])
def test_a_link_to_a_row_of_the_scorecard_shows_its_evidence(page, html, chapter, row):
    page.goto((html / "notebooks" / f"{chapter}.html").as_uri())
    page.get_by_role("link", name=re.compile(f"^(row )?{row}$")).first.click()
    evidence = page.locator("tr", has=page.locator(f"#row-{row}")).get_by_text("We measure:")
    expect(evidence).to_be_in_viewport(ratio=1)


@pytest.mark.ci_only("links that are followed into long chapters")
@pytest.mark.parametrize(
    ("finding", "evidence"),
    [
        ("D = 0.11", "0.11 to 0.12"),
        ("exponent 0.50", "to 0.50 ± 0.02"),
        ("exponent 0.68", "0.68 ± 0.12"),
        ("A = 0.212", "0.212"),
        ("good at 1 rate", "0.10090"),
    ],
)
def test_a_main_finding_leads_to_its_number(page, html, finding, evidence):
    page.goto((html / "notebooks" / "06_conclusions.html").as_uri())
    page.get_by_role("link", name=finding).click()
    settle(page)
    expect(page.locator("section:target").get_by_text(evidence).first).to_be_in_viewport()


EVIDENCE = {  # for each link among the front page's findings, what has to be in view
    "wait about 600 steps": "you wait 621 ± 16",
    "grow as the square root of time": "0.50 ± 0.02",
    "stand in for the bus route": "within about 0.03 of the BRMPU",
    "19 are reproduced, 9 partly and 1 is inconclusive": "19 reproduced",
    "only the lowest of the paper’s three rates": "0.10090",
    "do so in the end": "The even flow lasted about 1,360,000 steps",
    "sums to more than 1": "sum to between 1.01 and 1.22",
    "works again": "at ρ: 0.020",
    "can be solved exactly": "of 0.002 of it",
    "works for the bus route": "within 0.014 of simulation",
    "merge as random walkers do": "at most 10% below the measured one",
    "Boston’s buses": "lost about a second",
}


def test_every_finding_on_the_front_page_has_a_link_whose_evidence_is_tested(page, html):
    page.goto((html / "book" / "index.html").as_uri())
    assert page.locator("#what-we-found li a").all_inner_texts() == list(EVIDENCE)
    assert page.locator("#what-we-found li:not(:has(a))").count() == 0


@pytest.mark.ci_only("links that are followed into long chapters")
@pytest.mark.parametrize("finding", EVIDENCE)
def test_a_finding_on_the_front_page_has_its_evidence_in_view(typeset_page, html, finding):
    page = typeset_page
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto((html / "book" / "index.html").as_uri())
    page.get_by_role("link", name=finding).click()
    page.wait_for_url("**/notebooks/*")
    settle(page)
    page.wait_for_timeout(1_000)  # the theme scrolls smoothly, and typesetting moves the text
    expect(page.locator("article").get_by_text(EVIDENCE[finding]).first).to_be_in_viewport(
        ratio=0.99
    )


def test_the_row_on_the_sum_of_equation_3_leads_to_the_sums(page, html):
    page.goto((html / "notebooks" / "06_conclusions.html").as_uri() + "#row-13")
    page.locator("tr", has=page.locator("#row-13")).get_by_role("link").click()
    expect(page.get_by_role("cell", name="1.220")).to_be_in_viewport()


def test_the_walkers_table_needs_no_scrolling_on_a_phone(page, html):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((html / "notebooks" / "09_cluster_growth.html").as_uri())
    table = page.locator("#the-missing-part .text_html")
    assert table.evaluate("(box) => box.scrollWidth <= box.clientWidth")


def test_a_printed_chapter_has_the_scorecard_and_folds_it_again(page, html):
    page.goto((html / "notebooks" / "06_conclusions.html").as_uri())
    text = "".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages)
    assert text.count("We measure:") == 32 and "marks a case that passes" in text
    assert page.locator("table.scorecard").is_hidden()


def test_each_search_result_opens_at_its_highlighted_word(typeset_page, html):
    page = typeset_page
    page.goto((html / "search.html").as_uri() + "?q=nucleates")
    link = page.locator("#search-results li > a").first
    address = link.evaluate("(link) => link.href")
    page.problems.clear()  # from file://, Sphinx cannot fetch its snippets
    for _ in range(2):  # by the second time, Sphinx has forgotten the words
        page.goto(address)
        expect(page.locator("article span.highlighted").first).to_be_in_viewport()
        page.problems[:] = [one for one in page.problems if "fetch" not in one]


def test_a_highlight_spoils_no_formula_and_no_live_text(typeset_page, html):
    page = typeset_page
    page.goto((html / "notebooks" / "01_introduction.html").as_uri() + "?highlight=beta+steps")
    expect(page.locator("article span.highlighted").first).to_be_attached()
    assert page.locator(".math").count() == page.locator(".math > mjx-container").count()
    page.get_by_role("button", name="Start again").click()
    assert page.inner_text(".brm-ring .brm-status").count("steps") == 1


@pytest.mark.parametrize("source", ["book/notation.md", "notebooks/02_models.ipynb"])
def test_the_download_button_gives_the_pages_source(page, html, source):
    assert downloaded(page, html, source) == (ROOT / source).read_bytes()


def test_a_chapter_is_downloaded_with_the_files_that_are_listed_for_it(page, html):
    archive = ZipFile(io.BytesIO(downloaded(page, html, "notebooks/11_real_buses.ipynb")))
    tables = [f"boston/{name}.csv" for name in ("binned", "slopes", "spread")]
    names = ["11_real_buses.ipynb", "boston/README.md", "boston/aggregate.py", *tables]
    assert archive.namelist() == names
    for name in names:
        assert archive.read(name) == (ROOT / "notebooks" / name).read_bytes()


def downloaded(page, html, name):
    page.goto((html / name).with_suffix(".html").as_uri())
    page.get_by_role("button", name="Download this page").click()
    with page.expect_download() as download:
        page.locator(".btn-download-source-button").click()
    assert Path(download.value.suggested_filename).stem == Path(name).stem
    return download.value.path().read_bytes()


def test_the_copy_button_leaves_out_prompts_and_output(page, html):
    page.goto((html / "book" / "api.html").as_uri())
    example = page.locator("div.highlight", has_text="wait = brm.Estimate")
    page.evaluate("addEventListener('copy', () => (window.copied = document.activeElement.value))")
    example.locator("button.copybtn").click(force=True)
    lines = page.evaluate("copied").splitlines()
    assert [line[:5] for line in lines] == ["wait ", "in_se", "print"]


@pytest.mark.ci_only("further builds of the book")
def test_the_pdf_has_every_page_and_picture_and_nothing_dead(browser, typeset_page, html, tmp_path):
    page = typeset_page
    page.set_viewport_size({"width": 657, "height": 900})  # A4 between its margins
    pdf.assemble(page)
    assert page.locator("article").count() == len(PAGES)
    assert page.locator(".brm-figure img:visible").count() == 9
    assert page.locator(":is(input, button, select, summary):visible").count() == 0
    assert page.locator(".math").count() == page.locator(".math > mjx-container").count()
    clipped = """[...document.querySelectorAll("main :is(pre, table, div)")]
      .filter((box) => box.scrollWidth > box.clientWidth + 1 && box.clientWidth > 1)
      .map((box) => box.textContent.slice(0, 80))"""
    dead = """[...document.links].map((link) => link.getAttribute("href"))
      .filter((to) => !to.startsWith("https:"))
      .filter((to) => !document.getElementById(decodeURI(to.slice(1))))"""
    assert page.evaluate(clipped) == page.evaluate(dead) == []
    pdf.write(browser, tmp_path / "book.pdf")
    sheets = [sheet.extract_text() for sheet in PdfReader(tmp_path / "book.pdf").pages]
    text = "".join(sheets)
    contents = next(sheet for sheet in sheets if sheet.startswith("Contents"))
    entries = re.findall(r"^(.*[^\d\n])(\d+)$", contents, re.M)
    assert len(entries) == len(PAGES) and len(sheets) < 120
    for title, number in entries:
        assert "".join(sheets[int(number) - 1].split()).startswith("".join(title.split()))
    assert all(letter in text for letter in "λΛαβτ") and "Bibliography" in text
    assert "held for 100 steps" in text  # a folded solution
