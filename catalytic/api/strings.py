"""Distances between strings."""

from typing import Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..programs.strings import EDIT_DISTANCE, Symbols


def edit_distance(
    x: Symbols,
    y: Symbols,
    *,
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    fewer_primes: bool = False,
    **options: Unpack[RunOptions],
) -> Result:
    """The least number of insertions, deletions and substitutions that turn x into y."""
    job = EDIT_DISTANCE.job(
        x, y, classes=classes, epsilon=epsilon, paper=paper, prune=prune, fewer_primes=fewer_primes
    )
    return measure(job, **options)
