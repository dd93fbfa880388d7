"""thm-gridalg as a problem: the total path weight in any layered grid, mod p.

An instance is the weights, a source and a target. The weights are an `Oracle`, or nested lists in
which `weights[layer][row][slope + 1]` is on the edge to (layer + 1, row + slope).
"""

import random
from collections.abc import Sequence
from functools import lru_cache, partial
from numbers import Integral
from typing import Any

from attrs import field, frozen

from ..machine import Array, Input, InputError, Routine, Shared, bits, driver, function, output
from ..machine.tapes import Inputs
from ..machine.words import LARGEST_MODULUS, cell_width
from .costs.grids import any_grid
from .grid import grid_algorithm
from .grid_parameters import grid_parameters
from .grid_shape import GridShape, choose_shape
from .problem import Encoding, Plan, Problem, one_of, whole_number

DEFAULT_MODULUS = 2**31 - 1
WEIGHT_BITS = 62
FAMILIES = ("random", "ones")
_SAMPLE_BITS = 4

Vertex = Sequence[int]  # (layer, row)


@frozen(eq=False)
class Oracle:
    """A user's function `weight(layer, row, slope)`, and the values of the input that it reads."""

    weight: Routine
    layers: int
    rows: int
    inputs: Inputs = field(factory=dict)


def _program(shape: GridShape, modulus_bits: int, weights: Routine | int) -> Routine:
    """`weights` is an oracle, or the width of the weights on the input tape."""
    moduli = range((1 << modulus_bits - 1) + 1, (1 << modulus_bits) + 1)
    layer_numbers, row_numbers = range(shape.layers + 1), range(shape.rows)
    query = Input(
        grid_modulus=moduli, grid_layers=Array(2, layer_numbers), grid_rows=Array(2, row_numbers)
    )
    work = Shared(p=moduli)
    oracle = weights if isinstance(weights, Routine) else _look_up(shape, weights)

    # Meters go by name, and a user's oracle is likely to be called `weight` itself.
    @function(name=_counters(weights)["oracle_queries"])
    def reduced(layer: int, row: int, slope: int) -> int:
        return int(oracle(layer, row, slope) % work.p)

    grid = grid_algorithm(shape, reduced, work.p)

    @driver
    def total_path_weight() -> None:
        work.p = query.grid_modulus
        layers, rows = query.grid_layers, query.grid_rows
        with grid.registers.prepared():
            output(grid.total_weight(layers[0], rows[0], layers[1], rows[1]))

    return total_path_weight


def _look_up(shape: GridShape, weight_bits: int) -> Routine:
    given = Input(weights=Array(3 * shape.layers * shape.rows, bits(weight_bits)))

    @function
    def look_up(layer: int, row: int, slope: int) -> int:
        return int(given.weights[3 * (layer * shape.rows + row) + slope + 1])

    return look_up


def _counters(weights: Routine | int) -> dict[str, str]:
    name = "weight_mod_p" if isinstance(weights, Routine) else "weight"
    return {"grid_evaluations": "total_weight", "oracle_queries": name, "base_cases": "push"}


@lru_cache(maxsize=32)
def _planned(shape: GridShape, modulus_bits: int, weights: Routine | int) -> Plan:
    parameters = grid_parameters(shape, modulus_bits, 1)
    middle = shape.layers // 2
    facts = partial(any_grid, shape, shape.layers, middle, middle, 1 << modulus_bits)
    counters = _counters(weights)
    return Plan(lambda: _program(shape, modulus_bits, weights), parameters, counters, facts)


def _modulus_bits(modulus: object) -> int:
    return cell_width(whole_number(modulus, "the modulus", 2))


def _plan(n: int, *, modulus: int = DEFAULT_MODULUS, **classes: Any) -> Plan:
    shape = choose_shape(whole_number(n, "the number of layers"), n + 1, **classes)
    return _planned(shape, _modulus_bits(modulus), _SAMPLE_BITS)


def _flattened(weights: Any) -> list[int]:
    try:
        lengths = {len(layer) for layer in weights}
        triples = {len(edges) for layer in weights for edges in layer}
    except TypeError:
        lengths = triples = set()
    if len(lengths) != 1 or triples != {3}:
        raise InputError(
            "the weights must have the shape (layers, rows, 3), with at least one layer and row"
        )
    flat = [weight for layer in weights for edges in layer for weight in edges]
    for weight in flat:
        whole = isinstance(weight, int | Integral) or (
            isinstance(weight, float) and weight.is_integer()
        )
        if not whole or not 0 <= weight < 1 << WEIGHT_BITS:
            raise InputError(
                f"a weight must be a whole number from 0 to 2^{WEIGHT_BITS} - 1, not {weight!r}"
            )
    return list(map(int, flat))


def _vertex(vertex: Any, name: str, layers: int, rows: int) -> tuple[int, int]:
    try:
        layer, row = vertex
    except (TypeError, ValueError):
        layer = row = None
    if not all(isinstance(x, Integral) for x in (layer, row)):
        raise InputError(f"the {name} must be a layer and a row, not {vertex!r}")
    if not (0 <= layer <= layers and 0 <= row < rows):
        raise InputError(
            f"the {name} ({layer}, {row}) is outside the grid, which has layers 0 to {layers} and"
            f" rows 0 to {rows - 1}"
        )
    return int(layer), int(row)


def _encode(
    weights: Any, source: Vertex, target: Vertex, *, modulus: int = DEFAULT_MODULUS, **classes: Any
) -> Encoding:
    oracle: Routine | int
    if isinstance(weights, Oracle):
        oracle, inputs = weights.weight, dict(weights.inputs)
        layers, rows = whole_number(weights.layers, "layers"), whole_number(weights.rows, "rows")
    else:
        flat = _flattened(weights)
        oracle, inputs = max(_SAMPLE_BITS, max(flat).bit_length()), {"weights": flat}
        layers, rows = len(weights), len(weights[0])
    modulus_bits = _modulus_bits(modulus)
    if modulus > LARGEST_MODULUS:
        raise InputError(f"the modulus can be at most 2^31, not {modulus}")
    u, v = _vertex(source, "source", layers, rows), _vertex(target, "target", layers, rows)
    inputs |= {"grid_modulus": modulus, "grid_layers": [u[0], v[0]], "grid_rows": [u[1], v[1]]}
    shape = choose_shape(layers, rows, **classes)
    plan = _planned(shape, modulus_bits, oracle)
    facts = partial(any_grid, shape, v[0] - u[0], u[1], v[1], modulus)
    return Encoding(plan, inputs, lambda out: (out[0], {"modulus": modulus}), facts)


def _solve(
    weights: Any, source: Vertex, target: Vertex, *, modulus: int = DEFAULT_MODULUS, **_: Any
) -> int:
    rows = range(len(weights[0]))
    flow = [int(row == source[1] and source[0] <= target[0]) for row in rows]
    for layer in weights[source[0] : target[0]]:
        flow = [
            sum(flow[row - s] * layer[row - s][s + 1] for s in (-1, 0, 1) if row - s in rows)
            % modulus
            for row in rows
        ]
    return flow[target[1]]


def _sample(n: int, generator: random.Random, family: str) -> tuple[Any, ...]:
    values = bits(_SAMPLE_BITS) if one_of(family, "the family", FAMILIES) == "random" else [1]
    weights = [[generator.choices(values, k=3) for _ in range(n + 1)] for _ in range(n)]
    return weights, [0, n // 2], [n, n // 2]


def _assumes(n: int, **_: Any) -> str:
    return (
        f"The grid has n layers, n + 1 rows and a table of weights below {1 << _SAMPLE_BITS}. It is"
        " crossed from end to end, from the middle row to the middle row."
    )


GRID = Problem("grid", _plan, _encode, _solve, _sample, FAMILIES, assumes=_assumes)
