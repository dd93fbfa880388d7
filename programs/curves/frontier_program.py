"""thm-frechet: the programs for the discrete Fréchet distance.

Pairs of points are ordered by distance, and then by number. Each program finds the least pair
such that some alignment uses no later one, and writes its distance and its two points. As there
are no ties, that pair lies on a best alignment.
"""

from functools import partial

from attrs import frozen

from ...machine import Routine, Shared, bits, driver, expect, function, output, variable
from ..grids.alignment_program import COUNTERS, DELETE, INSERT, alignments, count_bits
from ..grids.counts import distinct_pushes, of_alignments
from ..grids.paths import Baseline, PathValues
from ..grids.shape import GridShape, grid_parameters
from ..problem import Plan
from ..shared.amounts import (
    halving_rounds,
    percent,
)
from ..shared.primes_program import Basis, zero_test
from .metrics_program import Curves

SEARCHES = ("ranks", "values")


@frozen
class ThresholdSearch:
    """A binary search over the pairs' ranks; or over all distances, and then over the ties."""

    curves: Curves
    search: str = "ranks"
    fewer_primes: bool = False

    @property
    def basis(self) -> Basis:
        return Basis(count_bits(self.curves.m, self.curves.n, self.fewer_primes))


def by_thresholds(sizes: ThresholdSearch, shape: GridShape) -> Plan:
    curves, basis = sizes.curves, sizes.basis
    parameters = {
        "metric": curves.metric,
        "search": sizes.search,
        **grid_parameters(shape, basis.prime_bits, basis.primes, sizes.fewer_primes),
    }
    own = {"primes in a row": {1: basis.primes}}
    facts = partial(of_alignments, curves.m, curves.n, shape, own, closed=True)
    return Plan(
        lambda: _threshold_program(sizes, shape), parameters, COUNTERS, facts, distinct_pushes
    )


def _threshold_program(sizes: ThresholdSearch, shape: GridShape) -> Routine:
    curves, basis = sizes.curves, sizes.basis
    m, n, distance = curves.m, curves.n, curves.distance()
    work = Shared(p=basis.moduli, limit=bits(curves.distance_bits), last_tie=range(curves.pairs))

    @function
    def is_within(i: int, j: int) -> bool:
        gap = distance(i, j)
        return bool(gap < work.limit or (gap == work.limit and i * n + j <= work.last_tie))

    @function
    def frechet_edge(i: int, j: int, slope: int) -> int:
        """Vertex (i + 1, j + 1) is the pair (p_i, q_j). Row 0 and column 0 are closed."""
        to_i, to_j = i - (slope == INSERT), j - (slope == DELETE)
        if to_i < 0 or to_j < 0:
            expect(share=percent(5))
            return 0
        return int(is_within(to_i, to_j))

    paths = alignments(m, n, shape, frechet_edge, work.p)

    @driver
    def count_paths(p: int) -> int:
        """The number of ways to walk both curves within the threshold, mod p."""
        work.p = p
        count = variable(range(basis.moduli.stop))
        with paths.registers.prepared():
            count = paths.total()
        return int(count)

    has_path = zero_test(basis, count_paths)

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
        """Searches for the shortest leash with which both curves can be walked."""
        if by_ranks:
            lower_rank()
        else:
            lower_limit()
            lower_last_tie()
        output(work.limit)
        output(work.last_tie // n)
        output(work.last_tie % n)

    return frechet


def _binary_search(settings: int, set_threshold: Routine, has_path: Routine) -> Routine:
    @driver
    def least_threshold() -> None:
        """Leaves the threshold at its least setting with a path. The last one has a path."""
        low = variable(range(settings))
        high = variable(range(settings), settings - 1)
        while low < high:
            expect(turns=halving_rounds(settings))
            middle = (low + high) // 2
            set_threshold(middle)
            if has_path():
                high = middle
            else:
                low = middle + 1
        set_threshold(low)

    return least_threshold


def by_baseline(curves: Curves, baseline: Baseline) -> Plan:
    """`baseline` works on the pairs themselves, with no row 0. A path is valued by its worst."""

    def build() -> Routine:
        n, distance = curves.n, curves.distance()

        @function
        def precedes(a: int, b: int) -> bool:
            gap_a, gap_b = distance(a // n, a % n), distance(b // n, b % n)
            return bool(gap_a < gap_b or (gap_a == gap_b and a < b))

        @function
        def extend(worst: int, i: int, j: int, slope: int) -> int:
            reached = variable(range(curves.pairs), (i + (slope != INSERT)) * n + j)
            reached += slope != DELETE
            return reached if precedes(worst, reached) else worst

        @function
        def better(a: int, b: int) -> int:
            return a if precedes(a, b) else b

        best_pair = baseline.best_value(PathValues(curves.pairs - 1, extend, better))

        @driver
        def frechet() -> None:
            """Searches for the shortest leash with which both curves can be walked."""
            pair = best_pair()
            output(distance(pair // n, pair % n))
            output(pair // n)
            output(pair % n)

        return frechet

    parameters = {**baseline.parameters, "metric": curves.metric}
    return Plan(build, parameters, {"oracle_queries": "extend"}, baseline.facts)
