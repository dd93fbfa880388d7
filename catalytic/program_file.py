"""Loads a user's own program from a Python file."""

import atexit
import gc
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import FunctionType
from typing import Any

from attrs import evolve

from .analysis.user_problem import Acceptable, Judges, problem_of
from .machine import CatalyticError, InputError, Routine
from .programs.problem import Job, input_generator, named_by, one_of, own_job, whole_number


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
            atexit.unregister(gc.freeze)  # what the file leaves open must be closed at the end
            return runpy.run_path(str(path), run_name="catalytic_program")
    finally:
        sys.path.remove(folder)


def acceptable_of(names: Mapping[str, Any]) -> Acceptable | None:
    """The file's test of an answer."""
    return function_named(names, "acceptable")


def function_named(names: Mapping[str, Any], name: str) -> Callable[..., Any] | None:
    """A routine or a table of that name is part of the program, and so is a helper of one word."""
    found = names.get(name)
    if not callable(found) or isinstance(found, Routine):
        return None
    takes_inputs = not isinstance(found, FunctionType) or found.__code__.co_argcount > 1
    return found if takes_inputs or name == "acceptable" else None


def has_template(names: Mapping[str, Any]) -> bool:
    return "program" in names and not isinstance(names["program"], Routine)


def load_template(path: Path) -> dict[str, Any]:
    return as_template(path, load_names(path))


def as_template(path: Path, names: Mapping[str, Any], family: str | None = None) -> dict[str, Any]:
    """The file's names, with `program(n)` among them. Given a `family`, `sample` keeps to it.

    A file with only a driver `main` has that program, on its `inputs`, at every size.
    """
    own = dict(names)
    if not has_template(names):
        if "main" not in names:
            raise InputError(
                f"{path} must define program(n), which returns a driver, or a driver `main`"
            )
        main, inputs = names["main"], job_in(path, names).encoding.inputs
        own = {"sizes": (names.get("n", 1),), **names, "program": lambda n: main}
        own["sample"] = lambda n, generator, family: inputs
    for key in ("algorithms", "families"):
        if not isinstance(own.get(key, ()), list | tuple):
            raise InputError(f"{path}: `{key}` must be a list of names")
    if family is not None and (sample := own.get("sample")):
        one_of(family, "the family", own.get("families") or [family])
        own["sample"] = lambda n, generator, _, /, **options: sample(
            n, generator, family, **named_by(sample, options)
        )
    return own


def first_choices(names: Mapping[str, Any], family: str | None) -> tuple[dict[str, Any], str]:
    """The algorithm, as an option, and the family that a sweep of this file would take."""
    algorithms, families = names.get("algorithms"), names.get("families") or ["random"]
    return {"algorithm": algorithms[0]} if algorithms else {}, family or families[0]


def size_in(
    path: Path, names: Mapping[str, Any], main: str, n: int | None, sized: bool
) -> int | None:
    """The size for `program(n)`: by default the file's `n` or first size. None is for `main`."""
    if not has_template(names) and (n is not None or sized):
        raise InputError(f"{path} has no program(n), and so takes no --n, --set or --family")
    if n is None and has_template(names) and (sized or (main == "main" and main not in names)):
        if (n := names.get("n", next(iter(names.get("sizes", ())), None))) is None:
            raise InputError(f"{path} defines program(n): give its size with --n")
        return whole_number(n, "the file's size", 0)
    return n


def load_job(
    path: Path,
    main: str = "main",
    n: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    family: str | None = None,
    seed: int | None = None,
) -> Job:
    names = load_names(path)
    if (n := size_in(path, names, main, n, bool(parameters or family))) is None:
        return job_in(path, names, main)
    default, family = first_choices(names, family)
    own, given = as_template(path, names, family), default | dict(parameters or {})
    judges = own.get("solve"), acceptable_of(own)
    problem = problem_of(own["program"], given, own.get("sample"), *judges)
    with blaming(path):
        job = problem.sampled(n, input_generator(seed or 0), family, **given)
        job.plan.build()
    job = Job("program", job.encoding, (str(path),), {"n": n, "parameters": given})
    return _judges(path, own, n, given).over(job)


def _judges(
    path: Path, names: Mapping[str, Any], n: int | None, options: Mapping[str, Any]
) -> Judges:
    functions = (function_named(names, name) for name in ("solve", "acceptable", "valid"))
    return Judges(n, options, *(each and blaming(path)(each) for each in functions))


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
    job = evolve(own_job(routine, inputs), instance=(str(path),), options={"main": main})
    return _judges(path, names, names.get("n"), {}).over(job)
