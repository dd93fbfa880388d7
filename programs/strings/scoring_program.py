"""What the edges of two strings' alignment graph cost, and the oracles that say so."""

import math
from collections.abc import Sequence
from numbers import Integral

from attrs import frozen

from ...machine import Input, InputError, Routine, Shared, function
from ..grids.alignment_program import DIAGONAL, INSERT
from ..grids.paths import PathValues
from ..problem import whole_number
from ..shared.arithmetic_program import power_function


@frozen
class Scoring:
    """Costs, in multiples of `unit`. Where a match counts, the greatest cost is the one sought."""

    insert: int
    delete: int
    substitute: int
    match: int = 0
    unit: int = 1

    def extremes(self, m: int, n: int) -> list[int]:
        """The most that the alignments with no diagonal, and with the most diagonals, can cost."""
        diagonal = max(self.substitute, self.match)
        return [
            k * diagonal + (m - k) * self.delete + (n - k) * self.insert for k in (0, min(m, n))
        ]

    def largest(self, m: int, n: int) -> int:
        """No alignment costs more. The cost is linear in the diagonals, so an extreme has it."""
        return max(self.extremes(m, n))

    @property
    def weights(self) -> list[int]:
        return [cost * self.unit for cost in (self.insert, self.delete, self.substitute)]


MATCHES = Scoring(0, 0, 0, match=1)


def edit_scoring(weights: object) -> Scoring:
    """A common factor is taken out, as the time grows with the largest cost."""
    if hasattr(weights, "tolist"):
        weights = weights.tolist()
    if not isinstance(weights, Sequence) or isinstance(weights, str | bytes) or len(weights) != 3:
        raise InputError(
            f"give three weights, for insertion, deletion and substitution, not {weights!r}"
        )
    plain = (int(weight) if isinstance(weight, Integral) else weight for weight in weights)
    insert, delete, substitute = (whole_number(weight, "a weight", 0) for weight in plain)
    unit = math.gcd(insert, delete, substitute) or 1
    return Scoring(insert // unit, delete // unit, substitute // unit, unit=unit)


def weight_oracle(scoring: Scoring, given: Input, work: Shared, stop: int) -> tuple[Routine, ...]:
    """`edge(i, j, slope)`, and `set_base(z)`, after which an edge of cost c weighs z^c.

    The modulus is `work.p`, and is below `stop`.
    """
    base = Shared(z=range(stop), z_insert=range(stop), z_delete=range(stop))
    costs = scoring.insert, scoring.delete, scoring.substitute
    weighted = not scoring.match and costs != (1, 1, 1)
    power = power_function(stop, max(costs))

    @function
    def edit_edge(i: int, j: int, slope: int) -> int:
        if slope == DIAGONAL and given.x[i] == given.y[j]:
            return 1
        if weighted and slope != DIAGONAL:
            return int(base.z_insert if slope == INSERT else base.z_delete)
        return int(base.z)

    @function
    def lcs_edge(i: int, j: int, slope: int) -> int:
        if slope == DIAGONAL and given.x[i] == given.y[j]:
            return int(base.z)
        return 1

    @function
    def set_base(z: int) -> None:
        if weighted:
            base.z = power(z, scoring.substitute, work.p)
            base.z_insert = power(z, scoring.insert, work.p)
            base.z_delete = power(z, scoring.delete, work.p)
        else:
            base.z = z

    return lcs_edge if scoring.match else edit_edge, set_base


def path_costs(scoring: Scoring, given: Input, largest: int) -> PathValues:
    @function
    def extend(cost: int, i: int, j: int, slope: int) -> int:
        if slope == DIAGONAL:
            return cost + (scoring.match if given.x[i] == given.y[j] else scoring.substitute)
        return cost + (scoring.insert if slope == INSERT else scoring.delete)

    @function
    def better(a: int, b: int) -> int:
        return max(a, b) if scoring.match else min(a, b)

    return PathValues(largest, extend, better)
