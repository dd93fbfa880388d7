"""Stepping through a run."""

from typing import Any

from ..analysis.measure import RunOptions
from ..debugger.saving import FilePath
from ..debugger.session import Session, reopen
from ..machine import InputError, Routine
from ..programs.problem import own_job
from .jobs import job_named


def debug(
    program: Routine | str | None = None,
    /,
    *instance: Any,
    position: FilePath | None = None,
    **options: Any,
) -> Session:
    """A stepper at step 0 of a driver, or of a built-in problem, or at a saved position.

        debug(main, {"x": [1, 2]}, tape="ones")
        debug("edit-distance", "kitten", "sitting", classes=2)
        debug(position="saved.json")        # for your own program: debug(main, position=…)

    The options are those of `run` and of the problem's own function.
    """
    if position is not None:
        if instance or isinstance(program, str) or set(options) - {"engine", "fast_forward"}:
            raise InputError("a position has its own input and options: give at most your driver")
        return reopen(position, program, **options)
    how: Any = {name: options.pop(name) for name in RunOptions.__annotations__ if name in options}
    if isinstance(program, Routine):
        inputs = [*instance, *([options.pop("inputs")] if "inputs" in options else [])]
        if options:
            raise InputError(f"there is no option `{min(options)}`")
        if inputs[1:]:
            raise InputError("a driver takes one dictionary of inputs")
        return Session(own_job(program, *inputs), **how)
    if not isinstance(program, str):
        raise InputError(f"give a @driver or the name of a problem, not {program!r}")
    return Session(job_named(program, *instance, **options), [*instance, *options.values()], **how)
