"""Edit distance as a problem: its program, encoding and plain solution."""

import random
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

from ..machine import Array, Input, InputError, Routine, Shared, driver, function, output
from .alignment import COUNTERS, DIAGONAL, alignments, count_bits
from .grid_shape import GridShape, choose_shape
from .interpolation import Interpolation, cost_test, least_cost
from .problem import Encoding, Plan, Problem

Symbols = Sequence[Hashable]


def edit_distance_program(m: int, n: int, shape: GridShape, sizes: Interpolation) -> Routine:
    alphabet = range(max(1, m + n))
    given = Input(x=Array(m, alphabet), y=Array(n, alphabet))
    work = Shared(p=sizes.moduli, z=range(sizes.moduli.stop))

    @function
    def edit_edge(i: int, j: int, slope: int) -> int:
        if slope == DIAGONAL and given.x[i] == given.y[j]:
            return 1
        return int(work.z)

    @function
    def set_base(z: int) -> None:
        work.z = z

    paths = alignments(m, n, shape, edit_edge, work.p)
    search = least_cost(sizes.order, cost_test(sizes, work, paths, set_base))

    @driver
    def edit_distance() -> None:
        output(search())

    return edit_distance


def _plan(m: int, n: int | None = None, *, fewer_primes: bool = False, **classes: Any) -> Plan:
    n = m if n is None else n
    shape = choose_shape(m + n, m + n + 1, **classes)
    return _planned(m, n, shape, Interpolation(m + n + 1, count_bits(m, n, fewer_primes)))


@lru_cache(maxsize=32)
def _planned(m: int, n: int, shape: GridShape, sizes: Interpolation) -> Plan:
    parameters = {
        "method": "interpolation",
        "classes": shape.classes,
        "layers": shape.layers,
        "registers": shape.registers,
        "prime_bits": sizes.prime_bits,
        "primes": sizes.primes,
    }
    evaluations = (sizes.order - 1).bit_length() * sizes.order * (sizes.primes + 1) // 2
    estimate = evaluations * shape.estimated_steps()
    return Plan(lambda: edit_distance_program(m, n, shape, sizes), parameters, COUNTERS, estimate)


def _encode(x: Symbols, y: Symbols, **options: Any) -> Encoding:
    # Symbols are numbered as they first appear, so that any alphabet takes O(log n) bits a letter.
    numbers: dict[Hashable, int] = {}
    try:
        first, second = ([numbers.setdefault(s, len(numbers)) for s in seq] for seq in (x, y))
    except TypeError:
        raise InputError("give two strings, or two sequences of hashable items") from None
    plan = _plan(len(first), len(second), **options)
    return Encoding(plan, {"x": first, "y": second}, lambda out: (out[0], {}))


def _solve(x: Symbols, y: Symbols, **_: Any) -> int:
    row = list(range(len(y) + 1))
    for i, a in enumerate(x, 1):
        above, row = row, [i]
        for j, b in enumerate(y):
            row.append(min(above[j] + (a != b), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def _sample(n: int, generator: random.Random, family: str) -> tuple[str, str]:
    x, y = ("".join(generator.choices("acgt", k=n)) for _ in range(2))
    return x, {"random": y, "equal": x, "disjoint": y.upper()}[family]


EDIT_DISTANCE = Problem(
    "edit-distance", _plan, _encode, _solve, _sample, ("random", "equal", "disjoint")
)
