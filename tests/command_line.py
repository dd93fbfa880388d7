"""Runs the command line as a user would."""

import subprocess
import sys

COMMAND = [sys.executable, "-m", "catalytic"]


def catalytic(*arguments, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done
