import shutil
from pathlib import Path

import command_line
import pytest
from tools import need

import catalytic
from catalytic.program_file import load_names
from catalytic.viewer import recording

SAMPLES = Path(__file__).parents[1] / "samples"
FLAGS = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"


@pytest.fixture(scope="session")
def samples():
    return SAMPLES


@pytest.fixture(scope="session")
def multiply():
    """The names that the sample program defines."""
    return load_names(SAMPLES / "position_program.py")


@pytest.fixture
def own(multiply):
    return catalytic.debug(multiply["main"], multiply["inputs"])


@pytest.fixture
def few_moments(monkeypatch):
    monkeypatch.setattr(recording, "MOST_MOMENTS", 120)


@pytest.fixture
def cli():
    return lambda *arguments, stdin=b"": command_line.run(*arguments, input=stdin)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium, "the visual stepper was not tested in a browser: there is no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = [*FLAGS.split(), "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
