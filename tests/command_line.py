"""Runs the command line, and holds it to an exit status.

Starting Python and importing the machine take longer than most commands do. So a command runs in
this process, unless the test is about its environment, its signals or its imports.
"""

import io
import os
import subprocess
import sys
from contextlib import chdir
from unittest import mock

import pytest

from catalytic.cli.app import main

COMMAND = [sys.executable, "-m", "catalytic"]


def _stream(content=b""):
    return io.TextIOWrapper(io.BytesIO(content), "utf-8", write_through=True)


def run(*arguments, input="", cwd="."):
    """Gives the exit status, the output and the errors."""
    typed = _stream(input if isinstance(input, bytes) else input.encode())
    out, err, argv = _stream(), _stream(), ["catalytic", *map(str, arguments)]
    with (
        mock.patch.multiple(sys, argv=argv, stdin=typed, stdout=out, stderr=err),
        chdir(cwd),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    texts = (each.buffer.getvalue().decode().replace(os.linesep, "\n") for each in (out, err))
    return ended.value.code or 0, *texts


def _held_to(status, done):
    assert done.returncode == status, done.stderr or done.stdout
    assert "Traceback" not in done.stderr
    return done


def catalytic(*arguments, status=0, **options):
    return _held_to(status, subprocess.CompletedProcess(arguments, *run(*arguments, **options)))


def in_process(*arguments, status=0, stdin=""):
    """Gives the output and the errors, joined."""
    done = catalytic(*arguments, status=status, input=stdin)
    return done.stdout + done.stderr


def in_a_new_process(*arguments, status=0, **options):
    command = [*COMMAND, *map(str, arguments)]
    return _held_to(status, subprocess.run(command, capture_output=True, text=True, **options))
