"""Theorem 6.2 (Fréchet distance): a leash is long enough if some path stays within it."""

from functools import partial

from ...machine import Routine, driver, expect, function, variable
from ..grids.alignment_program import COUNTERS, DELETE, INSERT, alignments, count_bits
from ..grids.counts import distinct_pushes, of_alignments
from ..grids.shape import GridShape, grid_parameters
from ..problem import Plan
from ..shared.amounts import percent
from ..shared.primes_program import Basis, zero_test
from .threshold_program import ThresholdSearch, shortest_leash, within


def by_thresholds(sizes: ThresholdSearch, shape: GridShape) -> Plan:
    curves = sizes.curves
    basis = Basis(count_bits(curves.m, curves.n, sizes.fewer_primes))
    parameters = {
        "metric": curves.metric,
        "search": sizes.search,
        **grid_parameters(shape, basis.prime_bits, basis.primes, sizes.fewer_primes),
    }
    own = {"primes in a row": {1: basis.primes}}
    facts = partial(of_alignments, curves.m, curves.n, shape, own, closed=True)
    build = partial(_threshold_program, sizes, shape, basis)
    return Plan(build, parameters, COUNTERS, facts, distinct_pushes)


def _threshold_program(sizes: ThresholdSearch, shape: GridShape, basis: Basis) -> Routine:
    curves = sizes.curves
    m, n, distance = curves.m, curves.n, curves.distance()
    work = sizes.threshold(p=basis.moduli)
    is_within = within(curves, distance, work)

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
        """Counts the ways to walk both curves on this leash, mod the prime {p}."""
        work.p = p
        count = variable(range(basis.moduli.stop))
        with paths.registers.prepared():
            count = paths.total()
        #: So {count} way(s) stay within this leash, mod {p}.
        return int(count)

    return shortest_leash(sizes, work, distance, is_within, zero_test(basis, count_paths))
