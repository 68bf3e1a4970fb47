"""The book's Sphinx extension: it prepares the slow parts, and decides which pages are stale."""

import json
import re
import shutil
import sys
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from . import assets, cache, chapters, downloads, notebooks, repository
from .build import CHAPTER_FAILED
from .digests import contents, digest
from .directives import PICTURES, FigureSources, LiveFigure

_SHARED_FILES = ("*.*", "LICENSE", "book/_static/**/*", "book/scripts/**/*")
# Headings, labels and live figures, in Markdown or in a notebook's JSON
_LINK_TARGET = re.compile(r'^ *"?(?:#+ |\(.*\)=|brm\.explore).*', re.MULTILINE)


class Book:
    """A page is read again if its file has changed, and all are if anything shared has.

    After any change the HTML folder is written afresh, since Sphinx would leave in it the
    downloads and pictures that no page has any longer. So it is if one of its files is missing.
    The record of what was built is written only after a build without a warning.
    """

    def start(self, app: Sphinx) -> None:
        root = Path(app.srcdir)
        pages = chapters.pages(root)
        try:
            self.listed = downloads.listed_files(app.config[downloads.SETTING], pages, root)
            self.prepared = cache.prepare(root, cache.steps(root))
        except chapters.ChapterError as error:  # Sphinx would bury it in tracebacks
            print(f"\nThe book did not build. {error}", file=sys.stderr)
            sys.exit(CHAPTER_FAILED)
        self.state = {"shared": self._shared(app, list(pages.values()))}
        for name, path in pages.items():
            sources = [path, *self.listed.get(name, [])]
            if path.suffix == ".ipynb":
                sources += self.prepared[cache.step_name(name)].iterdir()
            self.state[name] = digest(contents(sources))

        self.record = Path(app.doctreedir) / "built.json"
        built = json.loads(self.record.read_bytes()) if self.record.exists() else {}
        self.record.unlink(missing_ok=True)
        self.before = built.get("state", {})
        if self.before.get("shared") != self.state["shared"]:
            self.before = {}
        shutil.copytree(self.prepared["figures"], root / PICTURES, dirs_exist_ok=True)
        if self.before != self.state or not _files_in(app.outdir) >= set(built["files"]):
            shutil.rmtree(app.outdir, ignore_errors=True)
            generated = Path(app.outdir) / "_static" / "generated"
            assets.write(generated, self.prepared["figures"], self.prepared["kernels"])

    def _shared(self, app: Sphinx, pages: list[Path]) -> str:
        """A hash of the inputs that affect every page, including headings, which menus show."""
        root = Path(app.srcdir)
        targets = {path.name: _LINK_TARGET.findall(path.read_text("utf-8")) for path in pages}
        files = [path for pattern in _SHARED_FILES for path in root.glob(pattern)]
        # A page may show or link to any of these.
        beside = [path for path in root.glob("notebooks/**/*") if path.suffix != ".ipynb"]
        return digest(
            targets,
            contents(files + beside),
            self.prepared["figures"],
            self.prepared["kernels"],
            str(app.outdir),
            app.config.html_theme_options,
        )

    def outdated(self, app: Sphinx, env: BuildEnvironment, *changes: object) -> list[str]:
        return [page for page in env.found_docs if not self._is_unchanged(page)]

    def _is_unchanged(self, page: str) -> bool:
        return page in self.before and self.before[page] == self.state.get(page)

    def read(self, app: Sphinx, page: str, source: list[str]) -> None:
        if str(app.env.doc2path(page)).endswith(".ipynb"):
            folder = self.prepared[cache.step_name(page)]
            outputs = json.loads((folder / "outputs.json").read_bytes())
            source[0] = notebooks.as_page(nbformat.reads(source[0], as_version=4), outputs)

    def offer_the_source(
        self, app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
    ) -> None:
        groups = context.get("header_buttons", [])
        buttons = [button for group in groups for button in group.get("buttons", [])]
        for button in buttons:
            if button.get("label") == "download-source-button":
                source = Path(app.env.doc2path(page))
                target = Path(app.outdir) / "_sources" / context["sourcename"]
                listed = self.listed.get(page, [])
                offered = downloads.write(source, listed, target, Path(app.srcdir))
                button["url"] = button["url"].removesuffix(target.suffix) + offered.suffix
                button["text"] = offered.suffix

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        warnings = app._warncount  # noqa: SLF001 (Sphinx 7 tells it in no other way)
        if not error and not warnings:
            built = {"state": self.state, "files": sorted(_files_in(app.outdir))}
            self.record.write_text(json.dumps(built), encoding="utf-8")


def _files_in(html: Path) -> set[str]:
    """All but the redirect index.html, which `make book` deletes and each build writes again."""
    return {path.relative_to(html).as_posix() for path in html.rglob("*")} - {"index.html"}


def _add_links(app: Sphinx, config: Config) -> None:
    config.html_theme_options |= repository.theme_options(config.html_theme_options)


def _leave_the_notebooks_to_us(app: Sphinx, config: Config) -> None:
    """By default, Jupyter Book would run again each notebook that has a cell without output."""
    config.nb_execution_mode = "off"


def _add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    for name in assets.needed_by(page, context.get("body", "")):
        if name.endswith(".css"):
            app.add_css_file(f"generated/{name}")
        else:
            app.add_js_file(f"generated/{name}")


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Jupyter Book adds Thebe's scripts even when it is off, and they throw."""
    if app.config.html_theme_options["launch_buttons"].get("thebe"):
        return
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def setup(app: Sphinx) -> None:
    book = Book()
    app.add_config_value(downloads.SETTING, {}, "html")
    app.add_directive("live-figure", LiveFigure)
    app.add_directive("figure-sources", FigureSources)
    app.connect("config-inited", _add_links)
    app.connect("config-inited", _leave_the_notebooks_to_us)
    app.connect("builder-inited", book.start, priority=100)  # before others write to the folder
    app.connect("env-get-outdated", book.outdated)
    app.connect("source-read", book.read)
    app.connect("html-page-context", _add_scripts)
    app.connect("html-page-context", book.offer_the_source, priority=900)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", book.finish, priority=900)
