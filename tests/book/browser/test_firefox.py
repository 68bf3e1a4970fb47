"""The live figures in Firefox, driven through WebDriver BiDi."""

import json
import shutil
import subprocess
import time

import pytest
import websocket

from tests.marks import SHARES_TABS
from tests.programs import needs

from .live import CHAPTERS, DOWNLOAD, assert_equals_python, link

# Chromium's figures are compared with the same runs of Python's, so one process makes them once.
pytestmark = [pytest.mark.ci_only("a second browser"), SHARES_TABS]
PREFERENCES = {"network.dns.disabled": True, "network.captive-portal-service.enabled": False}


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = shutil.which("firefox-esr") or shutil.which("firefox") or needs("no Firefox")
    profile = tmp_path_factory.mktemp("firefox")
    settings = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in PREFERENCES.items())
    (profile / "user.js").write_text("".join(settings), encoding="utf-8")
    command = [program, "--headless", "--profile", profile, "--remote-debugging-port=0"]
    with subprocess.Popen([*command, "about:blank"]) as process:
        try:
            about = profile / "WebDriverBiDiServer.json"
            while not (about.exists() and about.stat().st_size):
                assert process.poll() is None
                time.sleep(0.1)
            address = f"ws://127.0.0.1:{json.loads(about.read_bytes())['ws_port']}/session"
            socket = websocket.create_connection(address, timeout=300, suppress_origin=True)

            def send(method, **params):
                socket.send(json.dumps({"id": 1, "method": method, "params": params}))
                answer = json.loads(socket.recv())
                assert answer["type"] == "success", answer
                return answer["result"]

            send("session.new", capabilities={})
            yield send, send("browsingContext.create", type="tab")["context"]
        finally:
            process.terminate()


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_firefox_gives_the_same_numbers(html, firefox, chapter):
    send, tab = firefox
    address = link(html.as_uri(), chapter, density=0.46)
    send("browsingContext.navigate", context=tab, url=address, wait="complete")
    for number in CHAPTERS[chapter]:
        script = dict(expression=DOWNLOAD % number, target={"context": tab}, awaitPromise=True)
        csv, call = json.loads(send("script.evaluate", **script)["result"]["value"])
        assert "density=0.46" in call
        assert_equals_python(csv, call)


FULL_RUN = """(async () => {
  const pause = () => new Promise((resume) => setTimeout(resume, 50));
  while (!document.querySelector("#figure-5.is-live")) await pause();
  const root = document.querySelector("#figure-5");
  const runs = () => [...root.querySelectorAll(".brm-run li")].map((line) => line.textContent);
  root.querySelector(".brm-run button").click();
  while (!runs().length || runs().some((line) => line.endsWith("of 0"))) await pause();
  root.querySelector(".brm-run button").click();
  return root.querySelector(".brm-verdict").textContent;
})()"""


def test_firefox_repeats_samples_of_every_stored_run_of_figure_5(html, firefox):
    send, tab = firefox
    address = link(html.as_uri(), "04_analytical_headways")
    send("browsingContext.navigate", context=tab, url=address, wait="complete")
    script = dict(expression=FULL_RUN, target={"context": tab}, awaitPromise=True)
    equal, _, finished, *_ = send("script.evaluate", **script)["result"]["value"].split()
    assert int(equal) == int(finished) >= 6
