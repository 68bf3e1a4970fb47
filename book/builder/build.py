"""Build the book, and print the page to open."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

from . import ROOT

CURE = "run `make book`, or `pip install -r requirements.txt` in a fresh environment"
CHAPTER_FAILED = 3  # the exit status of a build that has already printed a chapter's error


@contextmanager
def _kept_unless_all_goes_well(html: Path) -> Iterator[None]:
    """A build that fails or is interrupted puts the last good book back."""
    backup = html.with_name("last-good-html")
    shutil.rmtree(backup, ignore_errors=True)
    if (html / "index.html").exists():
        shutil.copytree(html, backup)
    try:
        yield
    except BaseException:
        if backup.exists():
            shutil.rmtree(html, ignore_errors=True)
            shutil.copytree(backup, html, dirs_exist_ok=True)
        raise
    finally:
        shutil.rmtree(backup, ignore_errors=True)


def build(root: Path = ROOT) -> Path:
    try:
        version = metadata.version("jupyter-book")
    except metadata.PackageNotFoundError:
        version = "none"
    if not version.startswith("1."):  # version 2 ignores _config.yml and can exit 0 with no HTML
        sys.exit(f"This book needs Jupyter Book 1, but found {version}; {CURE}.")
    from . import downloads  # only now, since it needs the packages of Jupyter Book 1

    page = root / "_build" / "html" / "index.html"
    program = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-c", program, "build", str(root), "-W", "--keep-going", "-q"]
    downloads.remove_outdated(page.parent, root)
    with _kept_unless_all_goes_well(page.parent):
        page.unlink(missing_ok=True)
        done = subprocess.run(command, env=os.environ | {"PYTHONUTF8": "1", "TQDM_DISABLE": "1"})
        if done.returncode == CHAPTER_FAILED:
            sys.exit(1)
        if done.returncode != 0:
            sys.exit("The book did not build; the messages above say why.")
        if not page.exists():
            sys.exit(f"The build wrote no HTML; {CURE}.")
    return page


if __name__ == "__main__":
    print(f"Open {build().as_uri()}")
