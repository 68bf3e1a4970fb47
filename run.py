"""Set up .venv with what a task needs, and do the task. It needs nothing but Python.

python run.py book | test | quick | lab | pdf | reproduce | bench | notebooks

After `test` or `quick`, any further arguments go to pytest.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_BUILD = "python -m book.builder.build"
_CHECKS = [
    "python -m ruff check .",
    "python -m ruff format --check .",
    "biome ci --error-on-warnings",
    "python -m mypy",
]
_PYTEST = "python -m pytest --numprocesses auto --dist loadgroup --no-loadscope-reorder"
LONGEST_PATH = 161  # characters from .venv on, on Windows; it is one of JupyterLab's files
_WINDOWS_PATH_LIMIT = 260  # which counts a closing zero
TASKS = {  # the extra of pyproject.toml that it installs, and its commands
    "book": ("book", [_BUILD]),
    "test": ("test", [*_CHECKS, _PYTEST]),
    "quick": ("test", [*_CHECKS, f"{_PYTEST} --quick"]),
    "lab": ("lab", ["python -m jupyterlab"]),
    "pdf": ("pdf", [_BUILD, "python -m book.builder.pdf"]),
    "reproduce": ("", ["python -m brmlib reproduce"]),
    "bench": ("test", [_BUILD, "python -m benchmarks"]),
    "notebooks": ("book,lab", ["python -m book.builder.refresh"]),
}


def in_venv(program: str) -> Path:
    return PYTHON.with_stem(program)


def pins() -> str:
    """requirements.txt as constraints, which fix versions without asking for anything."""
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines(keepends=True)
    return "".join(line for line in lines if not line.startswith("-e"))


def call(*command: "str | Path") -> None:
    # Packages are installed uncompiled, so their first import has to be allowed to keep its work.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    child = subprocess.Popen(command, cwd=ROOT, env=environment)
    while child.returncode is None:
        # Ctrl-C reaches the child too, which decides what it means. JupyterLab asks first.
        with suppress(KeyboardInterrupt):
            child.wait()
    if child.returncode != 0:
        was_killed = child.returncode < 0
        sys.exit(128 - child.returncode if was_killed else child.returncode)


def do(command: str, pytest_arguments: "list[str]") -> None:
    """pip has Biome only for Linux on x86-64. Elsewhere it is used if it is on the PATH."""
    name, *arguments = command.split()
    if command.startswith(_PYTEST):
        arguments += pytest_arguments
    program = in_venv(name) if in_venv(name).exists() else shutil.which(name)
    if program:
        call(program, *arguments)
    elif os.environ.get("CI"):
        sys.exit(f"{name} is not installed")
    else:
        print(f"Skipped `{command}`, because {name} is not installed", flush=True)


def other_folder() -> "Path | None":
    """The folder whose brmlib .venv has, if not this one's: this one was copied or renamed."""
    for pattern in ("lib/*/site-packages", "Lib/site-packages"):
        for record in VENV.glob(f"{pattern}/brmlib-*.dist-info/direct_url.json"):
            address = urlparse(json.loads(record.read_bytes())["url"])
            host = f"//{address.netloc}" if address.netloc else ""  # of a Windows share
            folder = Path(url2pathname(host + address.path))
            if folder.resolve() != ROOT:
                return folder
    return None


def make_venv() -> None:
    print("Making .venv", flush=True)
    if VENV.is_symlink():  # clearing it would empty the environment that it points to
        VENV.unlink()
    call(sys.executable, "-m", "venv", "--clear", VENV)


def has_a_path_limit() -> bool:
    if sys.platform != "win32":
        return False
    import winreg

    name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
        is_lifted, _ = winreg.QueryValueEx(key, "LongPathsEnabled")
        return not is_lifted
    return True


def warn_of_long_paths() -> None:
    longest = len(str(ROOT)) + len("/") + LONGEST_PATH
    excess = longest - (_WINDOWS_PATH_LIMIT - 1)
    if excess > 0 and has_a_path_limit():
        print(
            f"This folder is too deep: some paths in .venv would pass Windows' limit of "
            f"{_WINDOWS_PATH_LIMIT} characters, and the installation may fail. Move the project "
            f"to a path that is {excess} characters shorter, or turn on Windows' long paths.",
            flush=True,
        )


def install(extra: str) -> None:
    wanted = hashlib.sha256(pins().encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    original = other_folder()
    if original:
        print(f".venv belongs to {original}, so this folder needs a new one", flush=True)
    if original or not (PYTHON.exists() and in_venv("pip").exists()):
        make_venv()
    done = VENV / f"installed-{extra}-{wanted[:12]}"
    everything_done = VENV / f"installed-test-{wanted[:12]}"
    if done.exists() or everything_done.exists():
        return
    print(f"Installing the packages for {extra or 'brmlib'}; this is done once", flush=True)
    warn_of_long_paths()
    (VENV / "pins.txt").write_text(pins(), encoding="utf-8")
    # Most modules are never imported, so compiling them all ahead would be wasted.
    quick = ["--quiet", "--no-compile", "--disable-pip-version-check"]
    project = f".[{extra}]" if extra else "."
    call(PYTHON, "-m", "pip", "install", *quick, "-c", ".venv/pins.txt", "-e", project)
    for mark in VENV.glob("installed-*"):  # those for other pins no longer hold
        if not mark.name.endswith(wanted[:12]):
            mark.unlink()
    done.touch()


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or newer is needed: try python3.11 run.py, or make PYTHON=python3.11")
    task, *pytest_arguments = sys.argv[1:] or [""]
    if task not in TASKS:
        sys.exit(f"Give one task: {', '.join(TASKS)}")
    if pytest_arguments and task not in ("test", "quick"):
        sys.exit(f"Only test and quick take arguments; got {' '.join(pytest_arguments)}")
    extra, commands = TASKS[task]
    try:
        install(extra)
        for command in commands:
            do(command, pytest_arguments)
    except KeyboardInterrupt:
        sys.exit(130)
