"""Follows a polynomial program call by call, so that its polynomials stay small.

A call is followed once on unknowns of its own, which gives what it does to all contents. That is
then applied to what the registers hold, there and wherever the same call is made again.
"""

from collections.abc import Collection
from functools import reduce

from .. import Machine
from ..instructions import Instruction, WordOp
from ..polynomial.calls import Calls, Word
from ..program import Code
from .bitwise import BITWISE, bits_of, bitwise, is_bits
from .forms import Terms, Varying
from .products import Polynomial, Products

_A_PRODUCT = 6  # of two terms, in steps of the reference engine


class Prover(Products):
    def __init__(self, machine: Machine, set_ups: Collection[Code] = ()) -> None:
        super().__init__(machine, set_ups)
        self._calls = Calls(machine.setup)
        self._calls.spend = self._spend

    def product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        degree = sum(max(map(len, map(self.monomial, terms)), default=0) for terms, _ in (a, b))
        self._spend(len(a[0]) * len(b[0]) * (_A_PRODUCT + degree // 8))
        return super().product(a, b)

    def terms_of(self, word: Varying) -> Terms:
        if is_bits(word):
            raise self._obstacle("is taken apart into bits, which is no polynomial", word)
        return super().terms_of(word)

    def _computed(
        self, i: Instruction, values: tuple[int, ...], words: tuple[Varying, ...]
    ) -> Varying:
        in_field = i.op is WordOp.XOR and not any(map(is_bits, words))
        if isinstance(i.op, WordOp) and i.op in BITWISE and self.ring.field and not in_field:
            a, b = (bits_of(word, lambda t, v: v ^ self.constant(t, v)) for word in words)
            if (result := bitwise(i.op, values[0], a, values[1], b)) is not None:
                return result
        return super()._computed(i, values, words)

    def _by_summary(self, code: Code) -> bool:
        if super()._by_summary(code):
            return True
        state = self.machine.state
        summary = self._calls.summary(state) if self.products or self.ring.field else None
        if (
            not summary
            or isinstance(summary.result, Word)
            or state.steps + summary.end.steps > self._until
        ):
            return False
        held = {cell: (self._register(cell), self.value(cell)) for cell in summary.cells}
        for cell, polynomial in summary.cells.items():
            self.cells[cell] = self._sum(
                (reduce(self.product, map(held.__getitem__, monomial))[0], factor)
                for monomial, factor in polynomial.items()
                if monomial
            )
        self._calls.take(summary, state)
        return True
