"""Runs a machine on polynomials. A product of unknowns is one more, with a negative number."""

from collections.abc import Collection, Hashable, Iterable

from ..instructions import Instruction, WordOp
from ..machine import Machine
from ..polynomial.algebra import Monomial as Monomial
from ..polynomial.algebra import lowest_powers
from ..program import Code
from ..words import Interval
from .forms import Forms, Residue, Terms, Varying, bounds

Polynomial = tuple[Terms, int]  # and its value in this run, which gives its constant term


class Products(Forms):
    def __init__(self, machine: Machine, set_ups: Collection[Code] = ()) -> None:
        super().__init__(machine, set_ups)
        self.products: dict[int, Monomial] = {}
        self._unknowns: dict[Hashable, int] = {}

    def monomial(self, unknown: int) -> Monomial:
        return self.products.get(unknown, (unknown,))

    def cells_in(self, unknowns: Iterable[int]) -> list[int]:
        return [cell for unknown in unknowns for cell in self.monomial(unknown)]

    def constant(self, terms: Terms, value: int) -> int:
        """What is left of a value when all unknowns are 0."""
        ring = self.ring
        for unknown, factor in terms.items():
            value = ring.minus(value, ring.times(factor, self._start(unknown)))
        return value % ring.order

    def product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        self._spend(len(a[0]) * len(b[0]))
        parts = [(a[0], self.constant(*b)), (b[0], self.constant(*a))]
        for u, factor in a[0].items():
            parts += (({self._times(u, v): k}, factor) for v, k in b[0].items())
        return self._sum(parts), self.ring.times(a[1], b[1])

    def _start(self, unknown: int) -> int:
        """What an unknown is in this run."""
        if unknown not in self.first:
            if unknown >= 0:
                return self.value(unknown)
            self.first[unknown] = 1
            for cell in self.products[unknown]:
                factors = self.first[unknown], self._start(cell)
                self.first[unknown] = self.ring.times(*factors)
        return self.first[unknown]

    def _times(self, u: int, v: int) -> int:
        cells = lowest_powers(sorted(self.monomial(u) + self.monomial(v)), self.ring)
        if not cells[1:]:
            return cells[0]
        number = self._unknown(cells)
        self.products[number] = cells
        return number

    def _unknown(self, origin: Hashable) -> int:
        return self._unknowns.setdefault(origin, -1 - len(self._unknowns))

    def _multiplied(self, i: Instruction, x: int, a: Varying, y: int, b: Varying) -> Varying:
        terms, value = self.product((self.terms_of(a), x), (self.terms_of(b), y))
        if i.op is WordOp.FMUL:
            return self._residue(terms, value)
        # Until it is reduced, a product is equal only to the product of the same two words.
        corners = [j * k for j in bounds(x, a) for k in bounds(y, b)]
        origin = x, frozenset(a.items()), y, frozenset(b.items())
        place = Interval(min(corners), max(corners)), origin
        return {Residue(frozenset(terms.items()), x * y, self.modulus, self.epoch, *place): 1}
