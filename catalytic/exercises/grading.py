"""Judges a folder of submissions, each in a process of its own. That is no sandbox."""

import json
import linecache
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from attrs import asdict

from ..machine import CatalyticError, InputError
from ..program_file import blaming, load_names
from .forms import Judgement
from .judging import judge_names
from .routines import FlawedExercise
from .sheets import exercise_named

_BETWEEN_LOOKS = 0.02  # seconds


def files_in(folder: Path, exercise: str) -> list[Path]:
    """Those in its subfolders too, but not the exercise, nor what is hidden or cached."""
    if not folder.is_dir():
        raise InputError(f"there is no folder {str(folder)!r}")
    return [
        file
        for file in sorted(folder.rglob("*"))
        if not file.is_dir() and file.resolve() != Path(exercise).resolve()
        if not any(re.match(r"\.|__pycache__", part) for part in file.relative_to(folder).parts)
    ]


def grade(exercise: str, file: Path, seconds: float, megabytes: int) -> Judgement:
    """The process works on copies, with the exercise's file beside it as the student had it."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            shutil.copyfile(file, Path(scratch, file.name))
        except OSError as error:
            return _unjudged("broken", f"it cannot be read: {error.strerror or error}")
        if exercise.endswith(".py"):
            if Path(exercise).name != file.name:
                shutil.copy(exercise, scratch)
            exercise = os.path.abspath(exercise)
        reply, nothing = Path(scratch, ".judgement"), subprocess.DEVNULL
        serving = f"from {__name__} import serve; serve{exercise, file.name, str(reply)!a}"
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        environment = os.environ | {"PYTHONPATH": path, "MPLBACKEND": "agg", "PYTHONUTF8": "1"}
        streams: Any = dict.fromkeys(("stdin", "stdout", "stderr"), nothing)
        command = [sys.executable, "-P", "-c", serving]
        process = psutil.Popen(command, cwd=scratch, env=environment, **streams)
        if reason := _watch(process, seconds, megabytes):
            return _unjudged("stopped", reason)
        try:
            return Judgement(**json.loads(reply.read_bytes()))
        except (OSError, ValueError, TypeError):
            return _unjudged("broken", f"it ended Python, with status {process.returncode}")


def _watch(process: psutil.Popen, seconds: float, megabytes: int) -> str:
    """Ends the process and those that it starts. Gives the limit that they passed, if any."""
    family, deadline = {process}, time.monotonic() + seconds
    try:
        while process.poll() is None:
            memory = 0
            for member in list(family):
                with suppress(psutil.Error):
                    memory += member.memory_info().rss
                    family.update(member.children())
            if memory > megabytes << 20:
                return f"it took more than {megabytes:,} MB of memory"
            if time.monotonic() > deadline:
                return f"it took more than {seconds:g} seconds"
            time.sleep(_BETWEEN_LOOKS)
        return ""
    finally:
        for member in family:
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def _unjudged(verdict: str, reason: object) -> Judgement:
    return Judgement(False, str(reason).partition("\n")[0], verdict=verdict)


def serve(exercise: str, submission: str, reply: str) -> None:
    """The process's side. The exercise is loaded before any code of the student's has run."""
    stated, file = exercise_named(exercise), Path(submission)
    try:
        if file.suffix.lower() == ".py":
            names, flaw = load_names(file), None
        else:
            names, flaw = _run_cells(file, stated.answers)
        with blaming(file):
            said = judge_names(stated, names)
        if flaw and not said.solved:
            said = _unjudged("broken", flaw)
    except FlawedExercise as error:
        said = _unjudged("unjudged", error)
    except CatalyticError as error:
        said = _unjudged("broken", error)
    Path(reply).write_text(json.dumps(asdict(said)))
    os._exit(0)  # whatever threads the student has left running


def _run_cells(file: Path, answers: list[str]) -> tuple[dict[str, Any], CatalyticError | None]:
    """What the cells define, and the last error in one that would have defined an answer."""
    try:
        cells = json.loads(file.read_bytes())["cells"]
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, LookupError, TypeError):
        raise InputError("this is no notebook") from None
    names: dict[str, Any] = {"__name__": "__main__", "display": print}
    flaw = None
    for number, source in enumerate(sources, 1):
        # Lines for IPython or its shell are passed over.
        text, cell = re.sub(r"(?m)^([ \t]*)[%!]+[a-zA-Z].*", r"\1pass", source), f"cell {number}"
        linecache.cache[cell] = (len(text), None, text.splitlines(True), cell)
        try:
            with blaming(Path(cell)):
                exec(compile(text, cell, "exec"), names)
        except CatalyticError as error:
            if any(re.search(rf"(?m)^(def )?{name}\b", text) for name in answers):
                flaw = error
    return names, flaw
