"""Polynomials over the ring of the registers."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from ..rings import Ring

Monomial = tuple[int, ...]  # the unknowns that it multiplies, in order
Polynomial = Mapping[Monomial, int]  # the factors that are not 0


class Algebra:
    """`spend` hears how many pairs of terms are about to be multiplied, and may raise."""

    def __init__(self, ring: Ring, spend: Callable[[int], None]) -> None:
        self.ring, self._spend = ring, spend
        self._times = lru_cache(1 << 16)(ring.times) if ring.field else ring.times
        self._joined = lru_cache(1 << 16)(self._join)

    def constant(self, value: int) -> Polynomial:
        return {(): rest} if (rest := value % self.ring.order) else {}

    def sum(self, parts: Iterable[tuple[Polynomial, Monomial, int]]) -> Polynomial:
        """Of polynomials, each times a monomial and a factor."""
        total: dict[Monomial, int] = {}
        plus, times, joined = self.ring.plus, self._times, self._joined
        for polynomial, monomial, factor in parts:
            self._spend(len(polynomial))
            for own, k in polynomial.items():
                both = joined(own, monomial) if monomial else own
                total[both] = plus(total.get(both, 0), times(k, factor))
        return {monomial: k for monomial, k in total.items() if k}

    def product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        longer, shorter = (a, b) if len(a) > len(b) else (b, a)
        return self.sum((longer, monomial, k) for monomial, k in shorter.items())

    def substituted(self, polynomial: Polynomial, given: Mapping[int, Polynomial]) -> Polynomial:
        """By Horner's rule, in the first unknown of each monomial."""
        if len(polynomial) == 1 and polynomial.get(only := min(polynomial)) == 1 and len(only) == 1:
            return given[only[0]]
        rests: dict[int, dict[Monomial, int]] = {}
        for monomial, k in polynomial.items():
            if monomial:
                rests.setdefault(monomial[0], {})[monomial[1:]] = k
        parts: list[tuple[Polynomial, Monomial, int]] = [
            (self.constant(polynomial.get((), 0)), (), 1)
        ]
        for unknown, rest in rests.items():
            inner = self.substituted(rest, given) if any(rest) else rest
            parts += ((inner, monomial, k) for monomial, k in given[unknown].items())
        return self.sum(parts)

    def _join(self, a: Monomial, b: Monomial) -> Monomial:
        return lowest_powers(sorted(a + b), self.ring)


def lowest_powers(unknowns: list[int], ring: Ring) -> Monomial:
    """In a field of q elements x^q = x. With that, equal functions have equal polynomials."""
    if len(unknowns) < ring.order or not ring.is_field:
        return tuple(unknowns)
    powers = Counter(unknowns).items()
    return tuple(u for u, power in powers for _ in range((power - 1) % (ring.order - 1) + 1))
