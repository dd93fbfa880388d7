"""Theorem 6.1 (edit distance and LCS): the programs, and the sizes that each is built from."""

from functools import partial

from attrs import frozen

from ...machine import Array, Input, Routine, Shared, driver, output, variable
from ..grids.alignment_program import COUNTERS, alignments, count_bits
from ..grids.counts import distinct_pushes, of_alignments
from ..grids.paths import Baseline
from ..grids.shape import GridShape, grid_parameters
from ..problem import Plan
from ..shared.arithmetic_program import power_function
from ..shared.crr_program import Digits, highest_digit, lowest_digit
from .interpolation_program import Interpolation, cost_queries, greatest_cost, least_cost
from .scoring_program import Scoring, path_costs, weight_oracle

WIDEST_PRIME = 31


@frozen
class Strings:
    """Two strings' lengths, and the costs of aligning them."""

    m: int
    n: int
    scoring: Scoring

    @property
    def costs(self) -> int:
        """Every alignment costs less than this."""
        return self.scoring.largest(self.m, self.n) + 1

    def input(self) -> Input:
        alphabet = range(max(1, self.m + self.n))
        return Input(x=Array(self.m, alphabet), y=Array(self.n, alphabet))

    def main(self, search: Routine, afterwards: Routine | None = None) -> Routine:
        unit = self.scoring.unit

        @driver(name="lcs" if self.scoring.match else "edit_distance")
        def main() -> None:
            """How well can {x} be aligned with {y}? Each alignment is a path in this grid."""
            #: So the best alignment has the value {result}, which is written out.
            output(search() if unit == 1 else search() * unit)
            if afterwards is not None:
                afterwards()

        return main

    def parameters(self) -> dict[str, object]:
        weighted = not self.scoring.match and self.scoring.weights != [1, 1, 1]
        return {"weights": self.scoring.weights} if weighted else {}

    def interpolation(self, fewer_primes: bool, counts: bool) -> Interpolation:
        """For the counts, the primes are wide enough to show them whole, where one can be."""
        bits = count_bits(self.m, self.n, fewer_primes)
        return Interpolation(bits, self.costs, min(bits + 1, WIDEST_PRIME) if counts else 0)

    def digits(self, fewer_primes: bool) -> Digits:
        """The paper's base is 16^n for two strings of n letters. Each digit holds a count."""
        if fewer_primes:
            return Digits(self.costs, count_bits(self.m, self.n, tight=True) + 1)
        return Digits(self.costs, 2 * max(1, self.m + self.n))


def by_interpolation(
    strings: Strings, shape: GridShape, fewer_primes: bool, counts: bool = False
) -> Plan:
    sizes = strings.interpolation(fewer_primes, counts)

    def build() -> Routine:
        work = Shared(p=sizes.moduli)
        edge, set_base = weight_oracle(strings.scoring, strings.input(), work, sizes.moduli.stop)
        paths = alignments(strings.m, strings.n, shape, edge, work.p)
        queries = cost_queries(sizes, work, paths, set_base)
        search = greatest_cost if strings.scoring.match else least_cost
        afterwards = queries.output_counts if counts else None
        return strings.main(search(sizes.order, queries.has_cost), afterwards)

    parameters = {
        "method": "interpolation",
        **strings.parameters(),
        **grid_parameters(shape, sizes.prime_bits, sizes.primes, fewer_primes),
    }
    own = {"primes in a row": {sizes.order: sizes.primes}}
    facts = partial(of_alignments, strings.m, strings.n, shape, own)
    return Plan(build, parameters, COUNTERS, facts, distinct_pushes)


def by_crr(strings: Strings, shape: GridShape, fewer_primes: bool) -> Plan:
    sizes = strings.digits(fewer_primes)
    basis, digit_bits = sizes.basis, sizes.digit_bits

    def build() -> Routine:
        work = Shared(p=basis.moduli)
        edge, set_base = weight_oracle(strings.scoring, strings.input(), work, basis.moduli.stop)
        paths = alignments(strings.m, strings.n, shape, edge, work.p)
        power = power_function(basis.moduli.stop, 2 * digit_bits)

        @driver
        def residue(p: int) -> int:
            """Finds the total weight of the alignments, mod the prime {p}."""
            work.p = p
            #: An edge of cost c weighs 2^({digit_bits}·c), so each cost has its own digit.
            set_base(power(2, digit_bits, p))
            total = variable(range(basis.moduli.stop))
            with paths.registers.prepared():
                total = paths.total()
            return int(total)

        search = highest_digit if strings.scoring.match else lowest_digit
        return strings.main(search(sizes, residue))

    parameters = {
        "method": "crr",
        **strings.parameters(),
        **grid_parameters(shape, basis.prime_bits, basis.primes, fewer_primes),
        "digit_bits": digit_bits,
    }
    least = min(strings.scoring.extremes(strings.m, strings.n))
    facts = partial(of_alignments, strings.m, strings.n, shape, sizes.quantities(least))
    return Plan(build, parameters, COUNTERS, facts, distinct_pushes)


def by_baseline(strings: Strings, baseline: Baseline) -> Plan:
    def build() -> Routine:
        paths = path_costs(strings.scoring, strings.input(), strings.costs - 1)
        return strings.main(baseline.best_value(paths))

    parameters = {**baseline.parameters, **strings.parameters()}
    return Plan(build, parameters, {"oracle_queries": "extend"}, baseline.facts)
