"""The Fréchet distance by a yardstick that finds the best path: in one pass, with no threshold."""

from ...machine import Routine, driver, function, output, variable
from ..grids.alignment_program import DELETE, INSERT
from ..grids.paths import Baseline, PathValues
from ..problem import Plan
from .metrics_program import Curves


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
            """How short can a leash be, if both curves are to be walked from end to end?"""
            pair = best_pair()
            output(distance(pair // n, pair % n))
            output(pair // n)
            output(pair % n)

        return frechet

    parameters = {**baseline.parameters, "metric": curves.metric}
    return Plan(build, parameters, {"oracle_queries": "extend"}, baseline.facts)
