"""Stepping through a run."""

from collections.abc import Callable
from typing import Any

from ..analysis.measure import RunOptions
from ..debugger.saving import FilePath
from ..debugger.session import Session, reopen
from ..machine import InputError, Routine
from ..programs.catalog import problem_named
from ..programs.problem import Job, own_job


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
    problem = problem_named(program)
    try:
        job = _READERS.get(program, problem.job)(*instance, **options)
    except TypeError as error:
        raise InputError(f"these arguments do not fit {program}: {error}") from None
    return Session(job, [*instance, *options.values()], **how)


def _stconn(graph: Any, s: object, t: object, **options: Any) -> Job:
    from .graphs import stconn_job

    return stconn_job(graph, s, t, **options)


def _frechet(*curves: object, **options: Any) -> Job:
    from .curves import frechet_job

    return frechet_job(*curves, **options)


def _grid(weights: Any, source: object, target: object, **options: Any) -> Job:
    from ..programs.grids.problem import GRID, Oracle

    if isinstance(weights, Routine):
        sizes = options.pop("layers", 0), options.pop("rows", 0)
        weights = Oracle(weights, *sizes, options.pop("inputs", {}))
    plain = weights.tolist() if hasattr(weights, "tolist") else weights
    return GRID.job(plain, source, target, **options)


def _formula(formula: str, values: object = None, **options: Any) -> Job:
    return problem_named("formula").job(formula, {} if values is None else values, **options)


# These take their input as their own public function does.
_READERS: dict[str, Callable[..., Job]] = {
    "stconn": _stconn,
    "frechet": _frechet,
    "grid": _grid,
    "formula": _formula,
}
