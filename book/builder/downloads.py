"""What a page's download button gives: its source, with any files that a notebook needs."""

import json
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from . import chapters
from .notebooks import code_cells


def write(source: Path, target: Path) -> Path:
    """Prepare the download of `source`, which Sphinx copies to `target`. Returns what to offer."""
    target.parent.mkdir(parents=True, exist_ok=True)
    needed = _files_needed_by(source)
    if not needed:
        script = f"window.brmSource = {json.dumps(source.read_text('utf-8'))};\n"
        target.with_name(f"{target.name}.js").write_text(script, encoding="utf-8")
        return target
    archive = target.with_suffix(".zip")
    with ZipFile(archive, "w", ZIP_DEFLATED, strict_timestamps=False) as zipped:
        for path in [source, *needed]:
            zipped.write(path, path.relative_to(source.parent))
    return archive


def _files_needed_by(source: Path) -> list[Path]:
    if source.suffix != ".ipynb":
        return []
    code = "\n".join(cell.source for cell in code_cells(chapters.read(source)))
    named = chapters.files_named_in(code, source.parent)
    return sorted(path for path in named if path.is_file() and path.suffix != ".pyc")
