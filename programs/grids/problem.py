"""Theorem 6.7 (grids) as a problem: the total path weight in any layered grid, mod p.

An instance is the weights, a source and a target. The weights are an `Oracle`, or nested lists in
which `weights[layer][row][slope + 1]` is on the edge to (layer + 1, row + slope).
"""

import random
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import chain
from numbers import Integral
from typing import Any

from attrs import field, frozen

from ...machine import InputError, Routine, bits
from ...machine.tapes import Inputs
from ...machine.words import LARGEST_MODULUS, cell_width
from ..problem import (
    AllInputs,
    Encoding,
    Option,
    Plan,
    Problem,
    Slot,
    one_of,
    refilled,
    whole_number,
)
from .bounds import GRID_THEOREM
from .counts import any_grid, distinct_pushes
from .shape import SHAPE_OPTIONS, GridShape, choose_shape, grid_parameters
from .table_program import counters_of, program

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


@lru_cache(maxsize=32)
def _planned(shape: GridShape, moduli: range, weights: Routine | int) -> Plan:
    parameters = grid_parameters(shape, cell_width(moduli[-1]), 1)
    if shape.packing == "dense" and moduli[0] == moduli[-1]:
        parameters["modulus"] = moduli[0]
    middle = shape.layers // 2
    facts = partial(any_grid, shape, shape.layers, middle, middle, moduli[-1])
    build = partial(program, shape, moduli, weights)
    return Plan(build, parameters, counters_of(weights), facts, distinct_pushes)


def _moduli(modulus: int, shape: GridShape) -> range:
    """One program serves all moduli of a width. But dense registers gain from a power of two."""
    top = 1 << cell_width(whole_number(modulus, "the modulus", 2))
    is_constant = shape.packing == "dense" and modulus == top
    return range(top if is_constant else top // 2 + 1, top + 1)


def _plan(n: int, *, modulus: int = DEFAULT_MODULUS, **classes: Any) -> Plan:
    shape = choose_shape(whole_number(n, "the number of layers"), n + 1, **classes)
    return _planned(shape, _moduli(modulus, shape), _SAMPLE_BITS)


def _flattened(weights: Any) -> list[int]:
    try:
        lengths = {len(layer) for layer in weights}
        triples = set(map(len, chain.from_iterable(weights)))
    except TypeError:
        lengths = triples = set()
    if len(lengths) != 1 or triples != {3}:
        raise InputError(
            "the weights must have the shape (layers, rows, 3), with at least one layer and row"
        )
    flat = list(chain.from_iterable(chain.from_iterable(weights)))
    # Millions of weights are mostly a few numbers, over and over.
    are_ints = set(map(type, flat)) == {int}
    for weight in dict.fromkeys(flat) if are_ints else flat:
        whole = isinstance(weight, int | Integral) or (
            isinstance(weight, float) and weight.is_integer()
        )
        if not whole or not 0 <= weight < 1 << WEIGHT_BITS:
            raise InputError(
                f"a weight must be a whole number from 0 to 2^{WEIGHT_BITS} - 1, not {weight!r}"
            )
    return flat if are_ints else list(map(int, flat))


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
    if whole_number(modulus, "the modulus", 2) > LARGEST_MODULUS:
        raise InputError(f"the modulus can be at most 2^31, not {modulus}")
    u, v = _vertex(source, "source", layers, rows), _vertex(target, "target", layers, rows)
    inputs |= {"grid_modulus": modulus, "grid_layers": [u[0], v[0]], "grid_rows": [u[1], v[1]]}
    shape = choose_shape(layers, rows, **classes)
    plan = _planned(shape, _moduli(modulus, shape), oracle)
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
    layers = (generator.choices([*values], k=3 * (n + 1)) for _ in range(n))
    weights = [[layer[k : k + 3] for k in range(0, len(layer), 3)] for layer in layers]
    return weights, [0, n // 2], [n, n // 2]


def _inputs_like(job: Any, weights: Any, *ends: Vertex, **_: Any) -> AllInputs:
    if isinstance(weights, Oracle):
        raise InputError("all inputs can be covered only where the weights are a table")
    flat = _flattened(weights)
    text = f"all weights from 0 to {max(1, *flat):,} in this grid, between these ends"
    slots = [Slot(range(max(1, *flat) + 1))] * len(flat)
    return AllInputs(text, slots, lambda *picks: job(refilled(weights, iter(picks)), *ends))


def _assumes(n: int, **_: Any) -> str:
    return (
        f"The grid has n layers, n + 1 rows and a table of weights below {1 << _SAMPLE_BITS}. It is"
        " crossed from end to end, from the middle row to the middle row."
    )


GRID = Problem(
    "grid",
    _plan,
    _encode,
    _solve,
    _sample,
    FAMILIES,
    assumes=_assumes,
    size="N layers and N + 1 rows",
    inputs_like=_inputs_like,
    options=(Option("modulus", DEFAULT_MODULUS, "The sum is taken mod P.", "P"), *SHAPE_OPTIONS),
    theorem=GRID_THEOREM,
    title="Grid paths",
    summary="The total weight of the paths from SOURCE to TARGET in a layered grid.",
)
