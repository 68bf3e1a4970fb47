import os
import subprocess
import sys
import time

import pandas as pd
import pytest

import brmlib as brm
from brmlib import cli
from brmlib.cli import commands
from brmlib.paper import catalogue, reproduce, scales
from brmlib.paper.catalogue import RUNS, path_of
from brmlib.paper.figures import export
from brmlib.sampling import ensemble
from brmlib.sampling.counts import Packed
from brmlib.sampling.sample import Outcome
from tests.marks import UNDER_STRESS

QUICK = "headways-BRMPU-c0.5-rate0.5"
BRM = [sys.executable, "-m", "brmlib"]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def status(*arguments):
    try:
        return cli.main([str(argument) for argument in arguments])
    except SystemExit as stop:
        return stop.code


def test_version_help_and_list(capsys):
    assert status("--version") == status("--help") == status("list") == 0
    shown = capsys.readouterr().out
    assert brm.__version__ in shown and "reproduce" in shown and QUICK in shown


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["figure"],
        ["figures", "--figure", "12"],
        ["figures", "--out", __file__],
        ["figures", "--results", "nowhere"],
        ["figures", "0"],
        ["figures", "5", "--density", "1"],
        ["figures", "--alpha", "nan"],
        ["figures", "--scale", "huge"],
        ["reproduce", "--workers", "0"],
        ["reproduce", "--run", "kinetic"],
        ["reproduce", "--all", "--figure", "1"],
        ["reproduce", "--out", __file__],
    ],
)
def test_a_mistake_gives_one_line(arguments, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert status(*arguments) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


@pytest.mark.parametrize(
    ("numbers", "files"),
    [(["5"], 3), pytest.param([], 27, marks=pytest.mark.ci_only("all nine figures as files"))],
)
@pytest.mark.slow
def test_figures_in_an_ascii_locale_and_an_awkward_path(tmp_path, numbers, files):
    out = tmp_path / "mes données λ"
    environment = os.environ | ASCII_LOCALE | {"PYTHONWARNINGS": "error"}
    command = [*BRM, "figures", *numbers, "--out", out]
    done = subprocess.run(command, env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert len(list(out.iterdir())) == files
    assert "BRMPU, λ = 0.01" in set(pd.read_csv(out / "figure5.csv").curve)


@pytest.mark.slow
@UNDER_STRESS
def test_a_killed_run_resumes_without_redoing_samples(tmp_path, monkeypatch, capsys):
    arguments = ["reproduce", "--run", QUICK, "--out", tmp_path]
    with subprocess.Popen([*BRM, *arguments, "--workers", "1"]) as process:
        while process.poll() is None and len(list(tmp_path.glob("*/sample-*"))) < 10:
            time.sleep(0.01)
        process.kill()
    finished = {int(part.name.split("-")[1].split(".")[0]) for part in tmp_path.glob("*/sample-*")}
    assert 10 <= len(finished) < 100

    rerun, run_samples = [], ensemble.run_samples

    def spy(plan, indices, *rest):
        rerun.extend(indices)
        run_samples(plan, indices, *rest)

    monkeypatch.setattr(ensemble, "run_samples", spy)
    assert status(*arguments) == 0
    assert set(rerun) == set(range(100)) - finished
    assert brm.stored(QUICK, tmp_path) == brm.stored(QUICK)
    assert list(tmp_path.iterdir()) == [path_of(QUICK, tmp_path)]
    assert "1 of 1 runs equal" in capsys.readouterr().out


def test_a_different_result_is_reported(tmp_path, capsys):
    changed = brm.stored(QUICK)
    changed.counts.iloc[0, 0] += 1
    brm.save(changed, path_of(QUICK, tmp_path))
    assert status("reproduce", "--run", QUICK, "--out", tmp_path) == 1
    assert "DIFFERS" in capsys.readouterr().out


def test_files_in_the_way_are_named_and_kept(tmp_path, capsys, monkeypatch):
    path = path_of(QUICK, tmp_path)
    brm.save(brm.stored("headways-Z-c0.5-rate0.5"), path)
    assert status("reproduce", "--run", QUICK, "--out", tmp_path) == 2
    assert path.name in capsys.readouterr().err and path.exists()

    def interrupted(plan, indices, keep, *rest):
        keep(0, Outcome(Packed([]), halves=[]))
        raise KeyboardInterrupt

    path.unlink()
    monkeypatch.setattr(ensemble, "run_samples", interrupted)
    assert status("reproduce", "--run", QUICK, "--out", tmp_path) == 130
    next(tmp_path.glob("*/sample-0*")).write_bytes(b"\x1f\x8bbroken")
    with pytest.raises(ValueError, match=r"sample-0\.json\.gz is damaged"):
        reproduce.compute(RUNS[QUICK], path)


def test_figures_take_numbers_and_parameters(tmp_path, capsys):
    flags = ["--density", 0.3, 0.6, "--arrival-rate", 0.2, "--beta", 0.4, "--seed", 2, "--log-y"]
    assert status("figures", 2, 5, *flags, "--out", tmp_path) == 0
    assert {path.stem for path in tmp_path.iterdir()} == {"figure2", "figure5"}
    same = brm.figure_data(5, density=[0.3, 0.6], arrival_rate=0.2, beta=0.4, seed=2, log_y=True)
    assert pd.read_csv(tmp_path / "figure5.csv").y.tolist() == pytest.approx(same.y.tolist())
    assert "no longer the paper's" in capsys.readouterr().out
    assert b"Date" not in (tmp_path / "figure2.pdf").read_bytes()


def test_store_computes_only_the_runs_that_have_no_file(tmp_path, monkeypatch):
    plan = scales.HeadwayRun("BRMPU", 0.5, 0.5).plan("quick")
    monkeypatch.setattr(catalogue, "SHIPPED", tmp_path)
    monkeypatch.setattr(commands, "RUNS", {"old": plan, "new": plan})
    path_of("old").write_bytes(b"kept")
    assert status("store") == 0
    assert brm.load(path_of("new")).plan == plan and path_of("old").read_bytes() == b"kept"


def test_a_figures_number_after_a_list_of_densities_is_out_of_range(tmp_path, capsys):
    assert status("figures", "--out", tmp_path, "--density", 0.1, 5) == 2
    assert "density must be" in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_a_number_after_an_option_is_its_value(tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(export, "export", lambda figure, *_: drawn.append(figure.values) or [""])
    assert status("figures", "--out", tmp_path, "--arrival-rate", 0.1, 1) == 0
    assert len(drawn) == 9 and drawn[0].arrival_rate == (0.1, 1)


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on the size of files")
@pytest.mark.slow
@UNDER_STRESS
def test_a_full_disk_keeps_the_old_picture_and_names_it(tmp_path):
    assert status("figures", 2, "--out", tmp_path) == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    program = (
        "import resource, sys; from brmlib.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (5_000, 5_000)); sys.exit(main())"
    )
    arguments = ["figures", "2", "--beta", "0.3", "--out", tmp_path]
    done = subprocess.run([sys.executable, "-Bc", program, *arguments], capture_output=True)
    assert done.returncode == 2 and b"figure2.png" in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
