"""What a page's download button gives: its source, and the files that its author has listed."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from .chapters import ChapterError
from .digests import state_of

SETTING = "download_with"  # in _config.yml: for a page, the other files that its download holds


def listed_files(setting: object, pages: Mapping[str, Path], root: Path) -> dict[str, list[Path]]:
    """The files that the `setting` lists, by page. Each has to be a file inside the project."""
    place = f"In _config.yml, {SETTING}"
    if not isinstance(setting, dict) or not all(isinstance(one, list) for one in setting.values()):
        raise ChapterError(f"{place} must give a list of files for each page; got {setting!r}")
    found = {}
    for page, names in setting.items():
        if page not in pages:
            raise ChapterError(f"{place} names {page}, which is no page of _toc.yml")
        found[page] = [Path(os.path.normpath(root / str(name))) for name in names]
        for name, path in zip(names, found[page], strict=True):
            if not path.is_file() or not path.resolve().is_relative_to(root.resolve()):
                raise ChapterError(
                    f"{place} lists {name}, which is not a file inside the project. Give each "
                    "file's path from the project's folder, and no link that leads out of it."
                )
    return found


def write(source: Path, listed: list[Path], target: Path, root: Path) -> Path:
    """Prepare the download of `source`, which Sphinx copies to `target`. Returns what to offer."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if not listed:
        script = f"window.brmSource = {json.dumps(source.read_text('utf-8'))};\n"
        target.with_name(f"{target.name}.js").write_text(script, encoding="utf-8")
        return target
    archive = target.with_suffix(".zip")
    top = os.path.commonpath([source, *listed])
    with ZipFile(archive, "w", ZIP_DEFLATED, strict_timestamps=False) as zipped:
        zipped.comment = _mark(root)
        for path in [source, *listed]:
            zipped.write(path, path.relative_to(top))
    return archive


def _mark(root: Path) -> bytes:
    """A zip file's comment, which identifies the list that it was made from."""
    return f"_config.yml {state_of(root / '_config.yml')}".encode()


def remove_outdated(html: Path, root: Path) -> None:
    """Delete each zip file that the present list did not make, so that no failed build keeps it."""
    for archive in html.glob("_sources/**/*.zip"):
        if not archive.read_bytes().endswith(_mark(root)):  # the comment is a zip file's last part
            archive.unlink()
