"""A download holds only what its author has listed."""

import subprocess
from zipfile import ZipFile

import pytest

from book.builder import build, downloads
from book.builder.chapters import ChapterError
from tests.programs import link_or_skip


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "project"
    (root / "data").mkdir(parents=True)
    for path in (root / "_config.yml", root / "mine.ipynb", root / "data/x.csv", tmp_path / "y"):
        path.write_text(path.name, encoding="utf-8")
    return root


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"mine": ["missing.csv"]}, "lists missing.csv, which is not a file inside"),
        ({"mine": ["data"]}, "lists data, which is not a file"),
        ({"mine": ["../y"]}, "lists ../y, which is not a file inside"),
        ({"yours": ["data/x.csv"]}, "names yours, which is no page"),
        ({"mine": "data/x.csv"}, "must give a list of files for each page"),
        (["data/x.csv"], "must give a list of files for each page"),
    ],
)
def test_a_wrong_list_is_named(project, setting, message):
    with pytest.raises(ChapterError, match=f"_config.yml, download_with {message}"):
        downloads.listed_files(setting, {"mine": project / "mine.ipynb"}, project)


def test_a_link_that_leads_out_of_the_project_is_refused(project):
    link_or_skip(project / "link", project.parent / "y")
    with pytest.raises(ChapterError, match=r"lists link, .* no link that leads out"):
        downloads.listed_files({"mine": ["link"]}, {"mine": project / "mine.ipynb"}, project)


def test_a_failed_build_keeps_only_the_zip_files_of_the_present_list(project, monkeypatch):
    monkeypatch.setattr("subprocess.run", lambda *a, **k: subprocess.CompletedProcess(a, 1))
    sources = project / "_build" / "html" / "_sources"
    listed = [project / "data" / "x.csv"]
    downloads.write(project / "mine.ipynb", listed, sources / "mine.ipynb", project)
    (sources.parent / "index.html").touch()
    with ZipFile(sources / "as_version_1.5_left_it.zip", "w") as archive:
        archive.writestr(".env", "a secret")

    def left_by_a_failed_build():
        with pytest.raises(SystemExit, match="did not build"):
            build.build(project)
        return [path.name for path in sources.iterdir()]

    assert left_by_a_failed_build() == ["mine.zip"]
    (project / "_config.yml").write_text("another list", encoding="utf-8")
    assert left_by_a_failed_build() == []
