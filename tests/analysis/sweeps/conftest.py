import subprocess
import sys

import command_line
import pytest

# Its sizes choose how it behaves, so that one file serves many tests.
PROGRAM = """
import os, signal, time
from pathlib import Path
from catalytic import Tape, driver, output

def program(n, extra=0):
    tape = Tape(8)

    @driver
    def main():
        for k in range(10**6 if n == 3 else n):
            tape[0] ^= n != 1
            tape[0] ^= 1
        output(n + extra)

    return main

def sample(n, generator, family):
    print("noise")
    if n == 4:
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    if n == 5:
        raise KeyError("oops")
    gate = Path(GATE)
    while n >= 20 and not gate.exists():
        gate.with_name("waiting").write_text(str(os.getpid()))
        time.sleep(0.05)
    return {}

def solve(n, inputs, extra=0):
    return n + extra + (n == 6)
"""


@pytest.fixture
def moody(tmp_path):
    """Sizes 1 to 6 but 2 go wrong, each in its own way; from 20 they wait for the file `gate`."""
    path = tmp_path / "moody.py"
    path.write_text(f"GATE = {str(tmp_path / 'gate')!r}{PROGRAM}")
    return path


@pytest.fixture
def launch(tmp_path):
    """Starts `catalytic sweep` in a folder of its own."""
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "catalytic", "sweep", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen(command, cwd=tmp_path, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def command(tmp_path):
    return lambda *arguments: command_line.run("sweep", *arguments, cwd=tmp_path)
