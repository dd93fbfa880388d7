import io
import sys
from pathlib import Path

import pytest

import catalytic
from catalytic.cli.app import main
from catalytic.program_file import load_names

SAMPLES = Path(__file__).parents[1] / "samples"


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
