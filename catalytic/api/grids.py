"""The total weight of the paths through any layered grid."""

from collections.abc import Sequence
from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..machine import InputError, Routine
from ..machine.tapes import Inputs
from ..programs.grids.problem import DEFAULT_MODULUS, GRID, Oracle
from ..programs.problem import Job, Problem


def total_path_weight(
    weights: Any,
    source: Sequence[int],
    target: Sequence[int],
    *,
    modulus: int = DEFAULT_MODULUS,
    layers: int | None = None,
    rows: int | None = None,
    inputs: Inputs | None = None,
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    packing: str = "standard",
    **options: Unpack[RunOptions],
) -> Result:
    """The sum, over all paths from source to target, of the product of their edges' weights.

    A vertex is (layer, row), and an edge goes to (layer + 1, row + slope) for a slope of -1, 0 or
    1. `weights` is an array with the weight at [layer][row][slope + 1]. Or it is a @function
    `weight(layer, row, slope)` on a grid with layers 0 to `layers` and `rows` rows, and `inputs`
    fills any input that it reads.
    """
    oracle = {"layers": layers, "rows": rows, "inputs": inputs}
    job = job_of(GRID, weights, source, target, **oracle, **GRID.chosen(locals()))
    return measure(job, **options)


def job_of(problem: Problem, weights: Any, source: object, target: object, **options: Any) -> Job:
    layers, rows, inputs = (options.pop(key, None) for key in ("layers", "rows", "inputs"))
    if callable(weights):
        if not isinstance(weights, Routine) or weights.definition.kind != "function":
            raise InputError("the oracle must run on the machine: mark it with @catalytic.function")
        if layers is None or rows is None:
            raise InputError("with an oracle, give the grid's size as `layers` and `rows`")
        weights = Oracle(weights, layers, rows, inputs or {})
    elif any(option is not None for option in (layers, rows, inputs)):
        raise InputError("`layers`, `rows` and `inputs` go with an oracle, not with an array")
    elif hasattr(weights, "tolist"):
        weights = weights.tolist()
    return problem.job(weights, source, target, **options)
