"""A real JupyterLab, on loopback."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from .conftest import ROOT

NOTEBOOK = "04_analytical_headways.ipynb"


@pytest.fixture
def lab(tmp_path):
    """Serves a copy of one notebook, from a folder far from the project."""
    shutil.copy(ROOT / "notebooks" / NOTEBOOK, tmp_path)
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    environment = os.environ | {name: str(tmp_path / f".{name}") for name in folders}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            while not (started := list(tmp_path.glob("*/jpserver-*-open.html"))):
                assert server.poll() is None
                time.sleep(0.1)
            about = json.loads(next(started[0].parent.glob("jpserver-*.json")).read_bytes())
            yield f"{about['url']}lab/tree/{NOTEBOOK}?token={about['token']}"
        finally:
            server.terminate()


def test_moving_a_slider_redraws_the_figure(browser, lab, page):
    page.set_viewport_size({"width": 1280, "height": 6000})  # Lab draws only the cells in view
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status === 'idle'", timeout=90_000)
    assert "widget" not in page.inner_text(".jp-Notebook").lower()
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    picture = page.locator("img.widget-image")
    picture.wait_for(timeout=120_000)
    expect(page.locator(".jp-Notebook")).to_contain_text("2-cluster: sum 1.052")
    before = picture.screenshot()
    for _ in range(6):
        page.locator(".noUi-handle").first.press("ArrowRight")
    expect(page.locator(".jp-Notebook")).to_contain_text("2-cluster: sum 1.172", timeout=30_000)
    assert picture.screenshot() != before
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
