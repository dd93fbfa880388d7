"""The search for the shortest leash, around any test of whether a leash is long enough.

Pairs of points are ordered by distance, and then by number. Each program finds the least pair
such that some alignment uses no later one, and writes its distance and its two points. As there
are no ties, that pair lies on a best alignment.
"""

from attrs import frozen

from ...machine import Routine, Shared, bits, driver, expect, function, output, variable
from ..shared.amounts import halving_rounds
from .metrics_program import Curves

SEARCHES = ("ranks", "values")


@frozen
class ThresholdSearch:
    """A binary search over the pairs' ranks; or over all distances, and then over the ties."""

    curves: Curves
    search: str = "ranks"
    fewer_primes: bool = False

    def threshold(self, **more: range) -> Shared:
        """The words that name the last pair within the leash, after any others."""
        curves = self.curves
        return Shared(**more, limit=bits(curves.distance_bits), last_tie=range(curves.pairs))


def within(curves: Curves, distance: Routine, work: Shared) -> Routine:
    n = curves.n

    @function
    def is_within(i: int, j: int) -> bool:
        """Does the leash reach from p{i} to q{j}?"""
        gap = distance(i, j)
        return bool(gap < work.limit or (gap == work.limit and i * n + j <= work.last_tie))

    return is_within


def shortest_leash(
    sizes: ThresholdSearch, work: Shared, distance: Routine, is_within: Routine, has_path: Routine
) -> Routine:
    """The whole program. `has_path()` says whether some alignment stays within the threshold."""
    curves, m, n = sizes.curves, sizes.curves.m, sizes.curves.n

    @function
    def rank_of_limit() -> int:
        """The paper's rank reduction: how many pairs come before the threshold pair."""
        before = variable(range(-1, curves.pairs), -1)
        for i in range(m):
            for j in range(n):
                before += is_within(i, j)
        return before

    @function
    def set_rank(rank: int) -> None:
        """Sets the leash to number {rank}. The order is not stored, so it counts shorter ones."""
        for pair in range(curves.pairs):
            work.limit = distance(pair // n, pair % n)
            work.last_tie = pair
            if rank_of_limit() == rank:
                break

    @function
    def set_limit(limit: int) -> None:
        work.limit = limit
        work.last_tie = curves.pairs - 1

    @function
    def set_last_tie(pair: int) -> None:
        work.last_tie = pair

    by_ranks = sizes.search == "ranks"
    lower_rank = _binary_search(curves.pairs, set_rank, has_path)
    lower_limit = _binary_search(1 << curves.distance_bits, set_limit, has_path)
    lower_last_tie = _binary_search(curves.pairs, set_last_tie, has_path)

    @driver
    def frechet() -> None:
        """How short can a leash be, if both curves are to be walked from end to end?"""
        if by_ranks:
            lower_rank()
        else:
            lower_limit()
            lower_last_tie()
        #: The shortest leash joins p{last_tie // n} and q{last_tie % n}. That is written out.
        output(work.limit)
        output(work.last_tie // n)
        output(work.last_tie % n)

    return frechet


def _binary_search(settings: int, set_threshold: Routine, has_path: Routine) -> Routine:
    @driver
    def least_threshold() -> None:
        """A way to walk is a path through the grid of pairs, where no pair is too far apart."""
        # The last setting has a path. The search ends at the least one that has.
        low = variable(range(settings))
        high = variable(range(settings), settings - 1)
        #: Again: We try {more} more leash(es) like this, and then know the shortest.
        while low < high:
            expect(turns=halving_rounds(settings))
            middle = (low + high) // 2
            #: A binary search tries leash number {middle} of {low} to {high}, in order of length.
            set_threshold(middle)
            if has_path():
                high = middle
            else:
                low = middle + 1
        set_threshold(low)

    return least_threshold
