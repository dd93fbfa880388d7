"""One problem at one size under several options: each predicted, and run if that is cheap."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ...machine import InputError, OverBudget
from ...programs.catalog import problem_named
from ...programs.problem import Problem, one_of, whole_number
from ..measure import measure
from ..predictions.predict import predict
from ..predictions.prediction import Prediction
from ..result import Result
from ..sweeps.points import Point, Row, storable
from ..user_problem import Depths, Sampler, Template, depths_at, problem_of
from .rows import RESOURCES, Sweep, options_of, reading, rows_of

CHEAP = 5 * 10**9  # steps
_DRAWN = (*RESOURCES, "total_bits")


class Variant(NamedTuple):
    prediction: Prediction
    runs: list[dict[str, float]]  # the resources of each


def variants_of(
    problem: str | Template,
    n: int,
    settings: Sequence[Mapping[str, Any]],
    measured: Sweep | None,
    max_steps: int | float,
    sample: Sampler | None,
    depths: Depths,
) -> list[Variant]:
    """With `measured`, the runs are the sweep's, and nothing is run here."""
    if isinstance(max_steps, float) and max_steps.is_integer():
        max_steps = int(max_steps)
    limit = whole_number(max_steps, "max_steps", 0)
    rows = None if measured is None else rows_of(measured)
    described = problem_of(problem, settings[0], sample)
    variants = []
    for options in settings:
        prediction = predict(problem, n, depths=depths_at(depths, n, options), **options)
        if rows is not None:
            runs = [row for row in rows if _is_run_of(row, prediction, options, problem)]
        elif prediction.steps.expected <= limit:
            runs = _tried(described, n, options, limit)
        else:
            runs = []
        readings = [{meter: reading(run, meter) for meter in _DRAWN} for run in runs]
        variants.append(Variant(prediction, readings))
    if rows is not None and not any(variant.runs for variant in variants):
        raise InputError(
            f"the sweep has no finished row of {described.name} at this n, with these options and"
            " inputs of the usual size"
        )
    return variants


def usual_classes(n: int) -> list[int]:
    """Up to nine powers of two, which at large n reach well past the paper's C."""
    top = min(n.bit_length() - 1, max(5, round(1.5 * math.sqrt(math.log2(n)))))
    return [1 << exponent for exponent in range(0, top + 1, max(1, -(-top // 8)))]


def sample_run(
    problem: Problem,
    n: int,
    options: Mapping[str, Any],
    max_steps: int | None,
    progress: Callable[[int], object] | None = None,
    family: str | None = None,
    seed: int = 0,
) -> Result:
    """The run that a sweep would make."""
    family = one_of(family or problem.families[0], "the family", problem.families)
    point = Point(problem.name, n, options, family, seed, "random", "native", max_steps)
    point.refuse_early(problem.plan(n, **options))
    return measure(point.job(problem), seed=seed, max_steps=max_steps, progress=progress)


def _tried(problem: Problem, n: int, options: Mapping[str, Any], limit: int) -> list[Row]:
    try:
        # Some inputs take longer than is usual.
        return [sample_run(problem, n, options, 4 * limit).as_dict()]
    except OverBudget:
        return []


def _is_run_of(
    row: Row, prediction: Prediction, options: Mapping[str, Any], problem: str | Template
) -> bool:
    if row["status"] != "ok" or row["n"] != prediction.n:
        return False
    if not isinstance(problem, str):  # the sweep may have given it another name
        return options_of(row) == options
    # The parameters in use also match an option that one side gave and the other left to default.
    same = row["problem"] == problem and row.get("parameters") == storable(prediction.parameters)
    first = next(iter(problem_named(problem).algorithms), None)
    return same and all(
        row["options"].get(key, default) == storable(options.get(key, default))
        for key, default in (("algorithm", first), ("weights", [1, 1, 1]))
    )
