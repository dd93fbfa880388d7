"""Loads a user's own program from a Python file."""

import runpy
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from attrs import evolve

from .analysis.own import Acceptable, answer_test
from .machine import CatalyticError, InputError, Routine
from .programs.problem import Job, own_job


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Runs the file's code. An exception becomes an error that names its line."""
    try:
        # What the file prints must not mix with a report or JSON.
        with redirect_stdout(sys.stderr):
            yield
    except CatalyticError:
        raise
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = frames[-1].lineno if frames else getattr(error, "lineno", None)
        reason = error.msg if isinstance(error, SyntaxError) else error
        where = f"{path}, line {line}" if line else path
        raise InputError(f"{where}: {type(error).__name__}: {reason}") from None


def load_names(path: Path) -> dict[str, Any]:
    """Execute the file, and give what it defines."""
    if not path.is_file():
        raise InputError(f"there is no program file {str(path)!r}")
    # Last on the path, so that the file's neighbours can be imported but shadow nothing.
    sys.path.append(folder := str(path.resolve().parent))
    try:
        with blaming(path):
            return runpy.run_path(str(path), run_name="catalytic_program")
    finally:
        sys.path.remove(folder)


def acceptable_of(names: Mapping[str, Any]) -> Acceptable | None:
    """The file's test of an answer. A routine or a table of that name is part of the program."""
    test = names.get("acceptable")
    return test if callable(test) and not isinstance(test, Routine) else None


def load_template(path: Path) -> dict[str, Any]:
    """The names of a file that makes a program for each size."""
    if "program" not in (names := load_names(path)):
        raise InputError(f"{path} must define program(n), which returns the driver for size n")
    return names


def load_job(path: Path, main: str = "main") -> Job:
    return job_in(path, load_names(path), main)


def job_in(path: Path, names: Mapping[str, Any], main: str = "main") -> Job:
    """For the driver `main` among a file's names, on its `inputs`."""
    if not isinstance(routine := names.get(main), Routine):
        found = ", ".join(name for name, value in names.items() if isinstance(value, Routine))
        raise InputError(
            f"{path} has no routine `{main}`: define a @driver of that name, or choose one with"
            f" --main (it has: {found or 'none'})"
        )
    if not isinstance(inputs := names.get("inputs", {}), Mapping):
        raise InputError(f"{path}: `inputs` must be a dictionary from input names to their values")
    job = own_job(routine, inputs)
    if acceptable := acceptable_of(names):
        test = answer_test(acceptable, names.get("n"), inputs, {})
        job = own_job(routine, inputs, blaming(path)(test))
    return evolve(job, instance=(str(path),), options={"main": main})
