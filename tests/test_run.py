"""run.py: the user's environment, a moved folder, Ctrl-C, Windows' paths, pytest's arguments."""

import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
from importlib import metadata
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from book.builder import ROOT
from tests.marks import MORE_OF_JUPYTER
from tests.programs import link_or_skip


def run_py_in(folder):
    folder.mkdir(exist_ok=True)
    specification = importlib.util.spec_from_file_location(
        "run", shutil.copy(ROOT / "run.py", folder)
    )
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


def copy_of_the_library(folder):
    shutil.copytree(ROOT / "brmlib", folder / "brmlib")
    for name in ("pyproject.toml", "requirements.txt", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.mark.slow
@pytest.mark.ci_only("installations, which need a package index")
def test_an_environment_from_uv_is_used_and_mended_whatever_pips_settings(tmp_path, monkeypatch):
    run = run_py_in(copy_of_the_library(tmp_path))
    uv = [sys.executable, "-m", "uv"]
    subprocess.run([*uv, "venv", "--python", sys.executable, run.VENV], check=True)
    (run.VENV / "mine.txt").touch()
    monkeypatch.setenv("PIP_USER", "true")
    for _ in range(2):
        run.install("")
        subprocess.run([run.PYTHON, "-I", "-c", "import brmlib, tqdm"], check=True)
        subprocess.run([*uv, "pip", "uninstall", "--python", run.PYTHON, "tqdm", "pip"], check=True)
    assert (run.VENV / "mine.txt").exists()


@pytest.mark.slow
@pytest.mark.ci_only("installations, which need a package index")
def test_all_goes_into_the_environment_despite_pythonpath_and_pip_target(tmp_path, monkeypatch):
    run = run_py_in(copy_of_the_library(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(metadata.distribution("tqdm").locate_file("")))
    monkeypatch.setenv("PIP_TARGET", str(tmp_path / "elsewhere"))
    run.install("")
    subprocess.run([run.PYTHON, "-I", "-c", "import brmlib, tqdm"], check=True)
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.parametrize("is_a_link", [False, True])
def test_an_environment_of_the_users_that_cannot_be_used_is_left_alone(is_a_link, tmp_path):
    run = run_py_in(tmp_path)
    folder = tmp_path / ("theirs" if is_a_link else ".venv")
    folder.mkdir()
    (folder / "mine.txt").touch()
    if is_a_link:
        link_or_skip(run.VENV, folder)
    with pytest.raises(SystemExit, match="Rename or delete it"):
        run.prepare_venv()
    assert (run.VENV / "mine.txt").exists()


def test_a_task_finds_the_environments_programs_first_and_no_backend(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    run = run_py_in(tmp_path)
    program = "import os; print(os.get_exec_path()[0], os.environ.get('MPLBACKEND'))"
    run.call(sys.executable, "-c", program)
    assert capfd.readouterr().out.strip() == f"{run.PYTHON.parent} None"


def test_an_environment_that_has_another_folders_brmlib_is_noticed(tmp_path):
    original = tmp_path.resolve() / "bureau été"
    record = original / ".venv/lib/python3.12/site-packages/brmlib-1.dist-info/direct_url.json"
    record.parent.mkdir(parents=True)
    record.write_text(json.dumps({"url": original.as_uri()}), encoding="utf-8")
    assert run_py_in(original).other_folder() is None
    assert run_py_in(shutil.copytree(original, tmp_path / "copy")).other_folder() == original
    assert run_py_in(original.rename(tmp_path / "renamed")).other_folder() == original


@pytest.mark.slow
@pytest.mark.ci_only("installations, which need a package index")
def test_a_copied_folder_gets_its_own_brmlib(tmp_path):
    original = copy_of_the_library(tmp_path / "original")
    run_py_in(original).install("")
    copy = shutil.copytree(original, tmp_path / "copy", symlinks=True)
    run_py_in(copy).install("")
    for folder in (original, copy):
        command = [run_py_in(folder).PYTHON, "-c", "import brmlib; print(brmlib.__file__)"]
        assert str(folder.resolve()) in subprocess.check_output(command, cwd=tmp_path, text=True)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no process groups to send Ctrl-C to")
@MORE_OF_JUPYTER
def test_one_ctrl_c_leaves_it_to_jupyterlab_whether_to_stop(tmp_path):
    import pty

    terminal, its_end = pty.openpty()
    lab = "sys.executable, '-m', 'jupyterlab', '--no-browser', '--allow-root', '--ip=127.0.0.1'"
    command = [sys.executable, "-c", f"import run, sys; run.call({lab})"]
    own_folders = dict.fromkeys(["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR"], str(tmp_path))
    streams = dict(stdin=its_end, stdout=its_end, stderr=its_end)

    def read_until(text):
        said = b""
        while text not in said:
            said += os.read(terminal, 4096)

    with subprocess.Popen(
        command, cwd=ROOT, env=os.environ | own_folders, start_new_session=True, **streams
    ) as process:
        os.close(its_end)
        try:
            read_until(b"is running at")
            for answer in (b"n\n", b"y\n"):
                with pytest.raises(subprocess.TimeoutExpired):
                    process.wait(1.5)
                os.killpg(process.pid, signal.SIGINT)
                read_until(b"y/[n]")
                with pytest.raises(subprocess.TimeoutExpired):
                    process.wait(1)
                os.write(terminal, answer)
            assert process.wait(60) == 0
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            os.close(terminal)


@pytest.mark.parametrize(("length", "warns"), [(97, False), (98, True)])
def test_a_folder_too_deep_for_windows_is_named(length, warns, tmp_path, monkeypatch, capsys):
    run = run_py_in(tmp_path)
    monkeypatch.setattr(run, "ROOT", "C" * length)
    monkeypatch.setattr(run, "has_a_path_limit", lambda: True)
    run.warn_of_long_paths()
    assert ("Windows' limit of 260" in capsys.readouterr().out) == warns


def test_the_longest_path_is_that_of_the_pinned_jupyterlab(tmp_path):
    paths = [f".venv/Lib/site-packages/{path}" for path in metadata.files("jupyterlab")]
    assert (
        max(len(path) for path in paths if "/../" not in path) == run_py_in(tmp_path).LONGEST_PATH
    )


def test_further_arguments_reach_pytest_and_nothing_else(tmp_path, monkeypatch):
    run, calls = run_py_in(tmp_path), []
    monkeypatch.setattr(run, "call", lambda *command: calls.append(command))
    monkeypatch.setattr("shutil.which", lambda name: name)
    for command in run.TASKS["quick"][1]:
        run.do(command, ["-k", "ring or lab"])
    assert [call[-1] == "ring or lab" for call in calls] == [False] * 4 + [True]
    assert "--quick" in calls[-1] and "--quick" not in " ".join(run.TASKS["test"][1])


@pytest.mark.parametrize(
    ("system", "machine"),
    [("linux", "x86_64"), ("linux", "aarch64"), ("win32", "AMD64"), ("darwin", "arm64")],
)
def test_ci_requires_biome_just_where_pip_installs_it(
    system, machine, tmp_path, monkeypatch, capsys
):
    (line,) = [one for one in metadata.requires("brmlib") if one.startswith("biome")]
    computer = {"sys_platform": system, "platform_machine": machine, "extra": "test"}
    run = run_py_in(tmp_path)
    monkeypatch.setenv("CI", "true")
    monkeypatch.setattr("shutil.which", lambda name: None)
    monkeypatch.setattr(run, "sys", SimpleNamespace(platform=system, exit=sys.exit))
    monkeypatch.setattr(run, "platform", SimpleNamespace(machine=lambda: machine))
    if Requirement(line).marker.evaluate(computer):
        with pytest.raises(SystemExit, match="biome is not installed"):
            run.do("biome ci", [])
    else:
        run.do("biome ci", [])
        assert "Skipped `biome ci`" in capsys.readouterr().out
