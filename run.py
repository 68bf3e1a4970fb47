"""Set up .venv with what a task needs, and do the task. It needs nothing but Python.

python run.py book | test | quick | lab | pdf | reproduce | bench | notebooks

After `test` or `quick`, any further arguments go to pytest.
"""

import hashlib
import json
import os
import platform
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
_OUR_MARK = VENV / "made-by-run.py.txt"  # only an environment with this file is ever cleared
_PIP = ["-I", "-m", "pip"]  # without -I, packages on PYTHONPATH would count as installed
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


def activated() -> "dict[str, str]":
    """The variables of a shell in which .venv is active."""
    environment = dict(os.environ)
    environment["PATH"] = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    environment["VIRTUAL_ENV"] = str(VENV)
    # Packages are installed uncompiled, so their first import has to be allowed to keep its work.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment.pop("MPLBACKEND", None)  # a notebook shows pictures only with its own backend
    return environment


def call(*command: "str | Path") -> None:
    child = subprocess.Popen(command, cwd=ROOT, env=activated())
    while child.returncode is None:
        # Ctrl-C reaches the child too, which decides what it means. JupyterLab asks first.
        with suppress(KeyboardInterrupt):
            child.wait()
    if child.returncode != 0:
        was_killed = child.returncode < 0
        sys.exit(128 - child.returncode if was_killed else child.returncode)


def pip_has_biome() -> bool:
    """As in pyproject.toml. Elsewhere Biome is used if it is on the PATH, and is never required."""
    return sys.platform == "linux" and platform.machine() == "x86_64"


def do(command: str, pytest_arguments: "list[str]") -> None:
    name, *arguments = command.split()
    if command.startswith(_PYTEST):
        arguments += pytest_arguments
    program = in_venv(name) if in_venv(name).exists() else shutil.which(name)
    if program:
        call(program, *arguments)
    elif os.environ.get("CI") and (name != "biome" or pip_has_biome()):
        sys.exit(f"{name} is not installed")
    else:
        print(f"Skipped `{command}`, because {name} is not installed", flush=True)


def package_records() -> "dict[str, Path]":
    """The folder that records each installed package, by the package's name."""
    folders: list[Path] = []
    for pattern in ("lib/*/site-packages", "Lib/site-packages"):
        folders += VENV.glob(f"{pattern}/*.dist-info")
    return {folder.name.partition("-")[0]: folder for folder in folders}


def other_folder() -> "Path | None":
    """The folder whose brmlib .venv has, if not this one's: this one was copied or renamed."""
    record = package_records().get("brmlib")
    if record is None or not (record / "direct_url.json").exists():
        return None
    address = urlparse(json.loads((record / "direct_url.json").read_bytes())["url"])
    host = f"//{address.netloc}" if address.netloc else ""  # of a Windows share
    folder = Path(url2pathname(host + address.path))
    return None if folder.resolve() == ROOT else folder


def prepare_venv() -> None:
    """Make .venv, unless there is one that can be used."""
    original = other_folder()
    if PYTHON.exists() and not original:
        return
    if VENV.is_symlink() or any(VENV.glob("*")):
        fault = f"belongs to {original}" if original else "has no Python that works"
        if VENV.is_symlink() or not _OUR_MARK.exists():
            sys.exit(
                f".venv {fault}. It may hold packages of your own, so it is left as it is. "
                "Rename or delete it, and run this command again."
            )
        print(f".venv {fault}, so this folder needs a new one", flush=True)
    print("Making .venv", flush=True)
    call(sys.executable, "-I", "-m", "venv", "--clear", VENV)
    _OUR_MARK.touch()


def is_installed(mark: Path) -> bool:
    """Whether .venv still has all the packages that it had when `mark` was written."""
    packages = mark.read_text(encoding="utf-8").split() if mark.exists() else []
    return bool(packages) and set(packages) <= package_records().keys()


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
    prepare_venv()
    done = VENV / f"installed-{extra}-{wanted[:12]}"
    everything_done = VENV / f"installed-test-{wanted[:12]}"
    if is_installed(done) or is_installed(everything_done):
        return
    print(f"Installing the packages for {extra or 'brmlib'} into .venv", flush=True)
    warn_of_long_paths()
    if "pip" not in package_records():  # uv makes environments without it
        call(PYTHON, "-I", "-m", "ensurepip", "--default-pip")
    (VENV / "pins.txt").write_text(pins(), encoding="utf-8")
    # Most modules are never imported, so compiling them all ahead would be wasted.
    quick = ["--quiet", "--no-compile", "--disable-pip-version-check"]
    into_venv = ["--no-user", "--target="]  # whatever the user's configuration of pip says
    if b".target=" in subprocess.check_output([PYTHON, *_PIP, "config", "list"]):
        # An older pip does not hand --target= on to the step that builds brmlib.
        call(PYTHON, *_PIP, "install", *quick, *into_venv, "pip>=26")
    project = f".[{extra}]" if extra else "."
    call(PYTHON, *_PIP, "install", *quick, *into_venv, "-c", ".venv/pins.txt", "-e", project)
    if "brmlib" not in package_records():
        sys.exit("pip installed outside .venv: take `prefix` or `root` out of its configuration")
    for mark in VENV.glob("installed-*"):  # those for other pins no longer hold
        if not mark.name.endswith(wanted[:12]):
            mark.unlink()
    done.write_text("\n".join(package_records()), encoding="utf-8")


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
