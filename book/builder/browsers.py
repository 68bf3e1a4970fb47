"""Starting Chromium and JupyterLab, for the PDF, the tests and the benchmark."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, Playwright, sync_playwright

NO_CHROMIUM = (
    "no Chromium, Chrome or Edge: install one (such as with apt-get install chromium, or "
    ".venv/bin/playwright install chromium), or set BRM_CHROMIUM to its path"
)
_OFF_THE_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_LAB_FOLDERS = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR")
_LAB_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
_KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


def launch(playwright: Playwright) -> Browser | None:
    """Chromium, Chrome or Edge, or None if there is none."""
    names = ["chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path]
    if "BRM_CHROMIUM" in os.environ:
        names = [os.environ["BRM_CHROMIUM"]]
    for name in names:
        program = shutil.which(name)
        if program:
            return playwright.chromium.launch(executable_path=program, args=_OFF_THE_NETWORK)
    if "BRM_CHROMIUM" in os.environ:
        return None
    # On macOS and Windows they are not on the PATH, but Playwright knows where they are installed.
    for channel in ("chrome", "msedge"):
        with suppress(Error):
            return playwright.chromium.launch(channel=channel, args=_OFF_THE_NETWORK)
    return None


@contextmanager
def chromium() -> Iterator[Browser]:
    """Launch a browser for a command-line tool, or exit with a message if there is none."""
    with sync_playwright() as playwright:
        browser = launch(playwright)
        if browser is None:
            sys.exit(NO_CHROMIUM)
        yield browser


@contextmanager
def jupyterlab(folder: Path) -> Iterator[str]:
    """Serve `folder` on loopback. It gives an address with {} in the place of a notebook's name."""
    own_folders = {name: str(folder / f".{name}") for name in _LAB_FOLDERS}
    runtime = Path(own_folders["JUPYTER_RUNTIME_DIR"])
    command = [sys.executable, "-m", "jupyterlab", *_LAB_OPTIONS]
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | own_folders, stderr=subprocess.DEVNULL
    ) as server:
        try:
            while not list(runtime.glob("jpserver-*-open.html")):
                if server.poll() is not None:
                    raise RuntimeError("JupyterLab did not start")
                time.sleep(0.1)
            about = json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())
            yield f"{about['url']}lab/tree/{{}}?reset&token={about['token']}"
        finally:
            server.terminate()


def open_notebook(page: Page, address: str) -> None:
    page.set_viewport_size({"width": 1280, "height": 9000})  # Lab draws only the cells in view
    page.goto(address)
    page.wait_for_function(f"{_KERNEL}?.status === 'idle'", timeout=120_000)


def run_all_cells(page: Page) -> None:
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
