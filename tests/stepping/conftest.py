import io
import os
import shutil
import sys
import warnings
from pathlib import Path

import pytest

import catalytic
from catalytic.cli.app import main
from catalytic.program_file import load_names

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
def cli(monkeypatch, capsys):
    """Runs the command line in this process, and gives its status, output and errors."""

    def run(*arguments, stdin=b""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "argv", ["catalytic", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        with pytest.raises(SystemExit) as ended:
            main()
        return (ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        notice = "the visual stepper was not tested in a browser: there is no chromium on PATH"
        if os.environ.get("CI"):
            pytest.fail(notice)
        warnings.warn(notice, stacklevel=1)  # a quiet pytest hides the reason for a skip
        pytest.skip(notice)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = [*FLAGS.split(), "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
