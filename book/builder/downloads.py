"""What a page's download button gives: its source, with any files that a notebook needs."""

import json
import os
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile


def write(source: Path, needed: list[Path], target: Path) -> Path:
    """Prepare the download of `source`, which Sphinx copies to `target`. Returns what to offer."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if not needed:
        script = f"window.brmSource = {json.dumps(source.read_text('utf-8'))};\n"
        target.with_name(f"{target.name}.js").write_text(script, encoding="utf-8")
        return target
    archive = target.with_suffix(".zip")
    top = os.path.commonpath([source, *needed])
    with ZipFile(archive, "w", ZIP_DEFLATED, strict_timestamps=False) as zipped:
        for path in [source, *needed]:
            zipped.write(path, path.relative_to(top))
    return archive
