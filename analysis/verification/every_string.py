"""Goes through all the random strings that a job can draw."""

import random
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TypeVar

from ...machine import OverBudget
from ..plain import beyond_bad_luck
from .clock import Clock
from .report import Unproved
from .runs import Refuted, Runs

LONGEST_STRING = 64
_GRACE = 0.05  # of the time left, before a pace is judged
_Item = TypeVar("_Item")


def chance_of_error(first: Runs, cover: Callable[[Runs], object]) -> Fraction:
    """The exact chance of a wrong answer. `cover` gets the runs of each string.

    A string is as long as the bits that are drawn from it, so together they form a tree.
    """
    chance, worst = Fraction(0), None
    for runs in paced(_leaves(first), first.clock, "random strings"):
        cover(runs)
        if runs.excuse is not None:
            chance, worst = chance + Fraction(1, 1 << runs.drawn), worst or runs
    if worst and worst.excuse is not None and chance > worst.excuse:
        error = f"{worst.complaint}, with a chance of {chance} where {worst.excuse:g} is allowed"
        raise Refuted(worst.job, worst.example(worst.zeros, error))
    return chance


def _leaves(first: Runs) -> Iterator[tuple[Runs, float]]:
    """Each with the share of all strings that come before it."""
    string = ""
    while True:
        runs = first.like(random_string=string.ljust(LONGEST_STRING, "0"))
        try:
            runs.check()
        except OverBudget:
            first.clock.pulse()
            raise Unproved(f"a run draws more than {LONGEST_STRING} random bits") from None
        yield runs, int("0" + string, 2) / (1 << len(string))
        if not (rest := string.ljust(runs.drawn, "0")[: runs.drawn].rstrip("1")):
            return
        string = rest[:-1] + "1"


def paced(items: Iterable[tuple[_Item, float]], clock: Clock, what: str) -> Iterator[_Item]:
    """The items, each given with the share done so far. It gives up once the time cannot do."""
    began, grace = clock.recurring_time, _GRACE * clock.left
    for item, done in items:
        spent = clock.recurring_time - began
        if spent > grace and done and (needed := spent / done - spent) > 1.5 * clock.left:
            more = f"about {needed:,.0f}" if needed < 10**6 else "far too many"
            raise Unproved(f"going through all {what} would take {more} seconds")
        yield item


def check_luck(first: Runs) -> None:
    """Where this seed's answer is wrong and the exact chance is out of reach."""

    def is_wrong(seed: int) -> bool:
        string = f"{random.Random(seed).getrandbits(2 * first.drawn + 999):b}"[1:]
        (runs := first.like(random_string=string)).check()
        return runs.excuse is not None

    if first.excuse is not None and (often := beyond_bad_luck(is_wrong, first.excuse)):
        raise Refuted(first.job, first.example(first.zeros, first.complaint + often))
