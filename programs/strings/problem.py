"""Edit distance and LCS as problems: their options, encoding and plain solutions."""

import random
import re
from collections.abc import Hashable, Mapping, Sequence, Set
from functools import lru_cache, partial
from typing import Any

from attrs import evolve

from ...machine import InputError
from ..grids.alignment_program import count_bits
from ..grids.baselines import BASELINES, HELP
from ..grids.shape import FEWER_PRIMES, SHAPE_OPTIONS, choose_shape
from ..problem import (
    FRONTIER,
    AllInputs,
    Decoded,
    Encoding,
    Option,
    Plan,
    Problem,
    Slot,
    algorithm_named,
    algorithm_option,
    one_of,
    whole_number,
)
from . import bounds
from .frontier_program import Strings, by_baseline, by_crr, by_interpolation
from .scoring_program import MATCHES, Scoring, edit_scoring

Symbols = Sequence[Hashable]
METHODS = ("interpolation", "crr")
ALGORITHMS = (FRONTIER, *BASELINES)
FAMILIES = ("random", "equal", "disjoint")


@lru_cache(maxsize=32)
def _planned(planner: Any, *sizes: Hashable) -> Plan:
    plan: Plan = planner(*sizes)
    return plan


def _plan(
    scoring: Scoring,
    m: int,
    n: int | None = None,
    *,
    algorithm: str = "frontier",
    method: str = "interpolation",
    counts: bool = False,
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    fewer_primes: bool = False,
    packing: str = "standard",
) -> Plan:
    m, n = (whole_number(length, "a length", 0) for length in (m, m if n is None else n))
    strings = Strings(m, n, scoring)
    chosen = algorithm_named(algorithm, ALGORITHMS)
    one_of(method, "the method", METHODS)
    if counts and (algorithm, method) != ("frontier", "interpolation"):
        raise InputError("only the frontier algorithm, by interpolation, gives the counts")
    shape = choose_shape(m + n, m + n + 1, classes, epsilon, paper, prune, packing)
    if algorithm != "frontier":
        return _planned(by_baseline, strings, chosen.planned(m, n, classes, epsilon))
    if method == "crr":
        return _planned(by_crr, strings, shape, bool(fewer_primes))
    return _planned(by_interpolation, strings, shape, bool(fewer_primes), bool(counts))


def _plan_edit(m: int, n: int | None = None, *, weights: Any = (1, 1, 1), **options: Any) -> Plan:
    return _plan(edit_scoring(weights), m, n, **options)


def _encode(scoring: Scoring, x: Symbols, y: Symbols, **options: Any) -> Encoding:
    # Symbols are numbered as they first appear, so that any alphabet takes O(log n) bits a letter.
    numbers: dict[Hashable, int] = {}
    if any(isinstance(seq, Set | Mapping) for seq in (x, y)):
        raise InputError("a set or a dictionary is no sequence: give a string or a list")
    try:
        first, second = ([numbers.setdefault(s, len(numbers)) for s in seq] for seq in (x, y))
    except TypeError:
        raise InputError("give two strings, or two sequences of hashable items") from None
    m, n = len(first), len(second)

    def decode(out: Sequence[int]) -> Decoded:
        if len(out) == 1:
            return out[0], {}
        answer, prime, *counts = out
        return answer, {
            "counts": {w * scoring.unit: count for w, count in enumerate(counts) if count},
            "counts_modulus": prime,
            "counts_exact": prime.bit_length() > count_bits(m, n, tight=True),
        }

    return Encoding(_plan(scoring, m, n, **options), {"x": first, "y": second}, decode)


def _encode_edit(x: Symbols, y: Symbols, *, weights: Any = (1, 1, 1), **options: Any) -> Encoding:
    return _encode(edit_scoring(weights), x, y, **options)


def _solve_edit(x: Symbols, y: Symbols, *, weights: Sequence[int] = (1, 1, 1), **_: Any) -> int:
    insert, delete, substitute = weights
    row = [j * insert for j in range(len(y) + 1)]
    for a in x:
        above, row = row, [row[0] + delete]
        for j, b in enumerate(y):
            diagonal = above[j] + (0 if a == b else substitute)
            row.append(min(diagonal, above[j + 1] + delete, row[j] + insert))
    return row[-1]


def _solve_lcs(x: Symbols, y: Symbols, **_: Any) -> int:
    """With a substitution as dear as two other edits, the edits touch all but an LCS."""
    return (len(x) + len(y) - _solve_edit(x, y, weights=(1, 1, 2))) // 2


def _sample(n: int, generator: random.Random, family: str) -> tuple[str, str]:
    x, y = ("".join(generator.choices("acgt", k=n)) for _ in range(2))
    others = {"random": y, "equal": x, "disjoint": y.upper()}
    return x, others[one_of(family, "the family", FAMILIES)]


def _inputs_like(job: Any, x: Symbols, y: Symbols, **_: Any) -> AllInputs:
    """The input tape numbers the letters as they first appear, so only such strings differ."""

    def strings(*picks: int) -> Any:
        letters = [chr(ord("a") + pick) for pick in picks]
        in_order = list(dict.fromkeys(picks)) == list(range(len(set(picks))))
        return job("".join(letters[: len(x)]), "".join(letters[len(x) :])) if in_order else None

    slots = [Slot(range(k + 1)) for k in range(len(x) + len(y))]
    return AllInputs(f"all pairs of strings of {len(x)} and {len(y)} letters", slots, strings)


def _assumes(n: int, **_: Any) -> str:
    return "Both strings have n letters."


def _weights(text: str) -> list[int]:
    if not re.fullmatch(r"\s*\d{1,18}\s*(,\s*\d{1,18}\s*){2}", text):
        raise InputError(
            f"--weights takes three whole numbers from 0 up, as in 1,1,2, not {text!r}."
            " For fractions, scale all three: 1,1,0.5 becomes 2,2,1"
        )
    return [int(part) for part in text.split(",")]


_METHOD = "How the answer is read from the total path weight. crr is the paper's route."
_OPTIONS = (
    algorithm_option(ALGORITHMS, HELP),
    Option("method", METHODS[0], _METHOD, "|".join(METHODS)),
    Option("counts", False, "Also count the alignments of each cost, mod a prime."),
    *SHAPE_OPTIONS,
    FEWER_PRIMES,
)
_WEIGHTS = Option(
    "weights", "1,1,1", "The costs of the three edits.", "INS,DEL,SUB", parse=_weights
)

EDIT_DISTANCE = Problem(
    "edit-distance",
    _plan_edit,
    _encode_edit,
    _solve_edit,
    _sample,
    FAMILIES,
    ALGORITHMS,
    _assumes,
    title="Edit distance",
    summary="The edit distance from A to B.",
    size="two strings of N letters",
    inputs_like=_inputs_like,
    options=(_WEIGHTS, *_OPTIONS),
    theorem=bounds.EDIT,
)
LCS = evolve(
    EDIT_DISTANCE,
    name="lcs",
    plan=partial(_plan, MATCHES),
    encode=partial(_encode, MATCHES),
    solve=_solve_lcs,
    title="LCS",
    summary="The length of a longest common subsequence of A and B.",
    options=_OPTIONS,
    theorem=bounds.LCS,
)
