"""Distances between strings."""

from collections.abc import Sequence
from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..programs.problem import Job, Problem
from ..programs.strings import EDIT_DISTANCE, LCS, Symbols
from ..readers.shared.notes import note


def job_of(problem: Problem, x: Symbols, y: Symbols, **options: Any) -> Job:
    if all(any(isinstance(s, kind) for s in (x, y)) for kind in (str, bytes | bytearray)):
        note(
            "one sequence is a str and the other is bytes, and no character equals a byte; "
            "decode the bytes, or encode the str"
        )
    return problem.job(x, y, **options)


def edit_distance(
    x: Symbols,
    y: Symbols,
    *,
    weights: Sequence[int] = (1, 1, 1),
    algorithm: str = "frontier",
    method: str = "interpolation",
    counts: bool = False,
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    fewer_primes: bool = False,
    packing: str = "standard",
    **options: Unpack[RunOptions],
) -> Result:
    """The least cost of the edits that turn x into y: strings, or sequences of hashable items.

    `weights` are the costs of an insertion, a deletion and a substitution. `method` is
    "interpolation" or "crr", and `algorithm` is "frontier", "two-row" or "kiyomi". With `counts`,
    `details["counts"]` gives the number of alignments of each cost, mod a prime.
    """
    job = job_of(EDIT_DISTANCE, x, y, **EDIT_DISTANCE.chosen(locals()))
    return measure(job, **options)


def lcs(
    x: Symbols,
    y: Symbols,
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
    **options: Unpack[RunOptions],
) -> Result:
    """The length of a longest common subsequence. The options are those of `edit_distance`."""
    return measure(job_of(LCS, x, y, **LCS.chosen(locals())), **options)
