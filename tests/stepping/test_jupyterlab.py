"""The widget in a real JupyterLab, which is served on loopback and shown in headless Chromium."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

PATIENCE = 180  # seconds, for a loaded computer; nothing waits this long unless the test fails
OPTIONS = [
    *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    # Some releases send widgets' messages to a second thread by default, and others on request.
    "kernels-settings": {"commsOverSubshells": "perCommTarget"},
    "notification": {"fetchNews": "false", "checkForUpdates": False},
}
SHOW = """
import threading
import catalytic

viewer = catalytic.view("edit-distance", "kitten", "sitting")
stepper, asked, movers = viewer.stepper, threading.Event(), set()

def hear(message):
    if threading.current_thread() is not threading.main_thread():
        asked.set()
    viewer._handle_msg(message)

def run(*arguments, run=stepper._timeline.run):
    movers.add(threading.current_thread().name)
    run(*arguments)

viewer.comm.on_msg(hear)
viewer.comm._reply_subshell_for = None  # or some kernels choose the thread themselves
stepper._timeline.run = run
viewer
"""
RUN_WHILE_ASKED = f"""
asked.clear()
print("ready", "now")
assert asked.wait({PATIENCE})
stepper.resume()
print("answer", stepper.answer, "moved by", *movers, "fault", stepper.error)
"""


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook with the two cells, on a server with no settings of yours."""
    cells = [new_code_cell(SHOW), new_code_cell(RUN_WHILE_ASKED)]
    kernel = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), tmp_path / "a.ipynb")
    folders = ("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    environment = os.environ | {name: str(tmp_path / name) for name in folders}
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = tmp_path / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    for name, values in SETTINGS.items():
        (settings / f"{name}.jupyterlab-settings").write_text(json.dumps(values))
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL) as lab:
        try:
            deadline = time.monotonic() + PATIENCE
            # The server writes its address, and then a page that leads to it.
            while not any((tmp_path / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.html")):
                assert lab.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
            (about,) = (tmp_path / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")
            server = json.loads(about.read_text())
            yield f"{server['url']}lab/tree/a.ipynb?token={server['token']}"
        finally:
            lab.terminate()


def test_the_widget_waits_for_a_running_cell(browser, lab):
    from playwright.sync_api import expect

    page = browser.new_page(viewport={"width": 1400, "height": 1800})
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"() => {kernel}?.status === 'idle'")

    def run_next_cell():
        page.evaluate("void jupyterapp.commands.execute('notebook:run-cell-and-select-next')")

    def shows(selector, text):
        expect(page.locator(selector).last).to_contain_text(text, timeout=1000 * PATIENCE)

    run_next_cell()
    page.get_by_label("Go to step").wait_for()
    run_next_cell()
    shows(".jp-OutputArea-output", "ready now")
    page.get_by_label("Go to step").fill("1000")
    page.keyboard.press("Enter")
    shows(".jp-OutputArea-output", "fault")
    assert "answer 3 moved by MainThread fault None" in page.inner_text(".jp-Notebook")
    shows(".counter b", "1,000")
    page.close()
