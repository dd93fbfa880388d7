"""An exercise file, and the forms in which students get it."""

import ast
import base64
import json
import re
import zlib
from pathlib import Path
from tokenize import open as open_source
from typing import Any

from attrs import asdict, frozen

from ..machine import InputError
from ..program_file import load_names
from ..programs.problem import one_of
from .forms import Exercise, Question
from .questions import CHECKS

COURSE = {file.stem: file for file in sorted(Path(__file__).with_name("course").glob("*.py"))}
_JUDGES_PART = re.compile(r"^from catalytic\.exercises import .*\b(Exercise|Question)\b", re.M)
_IMPORT = "from catalytic.exercises import judge\n\n"


def exercise_named(name: str | Path) -> Exercise | Question:
    """One of ours, or that of a teacher's file."""
    if name in CHECKS:
        return Question(CHECKS[str(name)])
    file = file_named(name)
    if not isinstance(exercise := load_names(file).get("exercise"), Exercise | Question):
        raise InputError(f"{file} must define `exercise`, as an Exercise or a Question")
    return exercise


def file_named(name: str | Path) -> Path:
    if str(name).endswith(".py"):
        return Path(name)
    if one_of(name, "an exercise that is no .py file", (*COURSE, *CHECKS)) in CHECKS:
        raise InputError(f"{name} has no file: its lesson states it")
    return COURSE[str(name)]


@frozen
class Sheet:
    """The parts of a file. One without a judge's part is an example."""

    name: str
    title: str
    task: str
    program: str  # the starting text
    judge: str  # the whole file, if it is an exercise


def sheet_of(file: Path) -> Sheet:
    with open_source(file) as stream:
        text = stream.read()
    module = ast.parse(text)
    if not (docstring := ast.get_docstring(module)):
        raise InputError(f"{file} must begin with a docstring: a title, a blank line, and the task")
    title, _, task = docstring.partition("\n\n")
    body = text.split("\n", module.body[0].end_lineno or 0)[-1]
    program, *hidden = _JUDGES_PART.split(body, maxsplit=1)
    return Sheet(file.stem, title, task, program.strip() + "\n", text if hidden else "")


def as_link(sheet: Sheet, playground: str) -> str:
    packed = zlib.compress(json.dumps(asdict(sheet), ensure_ascii=False).encode(), 9)
    field = base64.urlsafe_b64encode(packed).decode().rstrip("=")
    return f"{playground.partition('#')[0]}#exercise=1.{field}"


def as_script(sheet: Sheet, judging: str) -> str:
    comment = "".join(f"# {line}\n" for line in (sheet.title, *sheet.task.splitlines()))
    return f"{comment}\n{sheet.program}\n\n{_IMPORT}print({judging})\n"


def as_notebook(sheet: Sheet, judging: str) -> str:
    code: dict[str, Any] = {"cell_type": "code", "outputs": [], "execution_count": None}
    cells = [
        {"cell_type": "markdown", "source": f"# {sheet.title}\n\n{sheet.task}"},
        code | {"source": f"{sheet.program}\n\n{_IMPORT}{judging}"},
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"cells": [cell | {"metadata": {}} for cell in cells], "nbformat": 4}
    notebook |= {"nbformat_minor": 4, "metadata": {"kernelspec": kernel}}
    return json.dumps(notebook, indent=1, ensure_ascii=False)
