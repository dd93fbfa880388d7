"""Follows a polynomial program call by call, so that its polynomials stay small.

A call is followed once on unknowns of its own, which gives what it does to all contents. That is
then applied to what the registers hold, there and wherever the same call is made again.
"""

from collections.abc import Collection, Hashable
from functools import reduce

from .. import Machine
from ..blocks.effects import CONTENTS, VALIDITY
from ..instructions import Instruction, WordOp
from ..program import Code
from ..tapes import read_bits
from ..words import cell_width
from .bitwise import BITWISE, bits_of, bitwise, is_bits
from .forms import Terms, Varying
from .products import Polynomial, Products

_DEEPEST = 100  # frames; each takes a few of Python's own
_A_PRODUCT = 6  # of two terms, in steps of the reference engine


class Prover(Products):
    def __init__(self, machine: Machine, set_ups: Collection[Code] = ()) -> None:
        super().__init__(machine, set_ups)
        self._effects: dict[Hashable, dict[int, Terms]] = {}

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
        if not self.products or (key := self._key(code)) is None:
            return False
        tape, width = bytes(self.machine.state.tape), cell_width(self.modulus)
        if key not in self._effects:
            self._effects[key] = self._on_new_unknowns(code)
        held: dict[int, Polynomial] = {}
        for cell in self._effects[key]:
            value = read_bits(tape, cell * width, width)
            held[cell] = self.cells.setdefault(cell, {cell: 1}), value
            self.first.setdefault(cell, value)
        for cell, terms in self._effects[key].items():
            self.cells[cell] = self._sum(
                (reduce(self.product, map(held.__getitem__, self.monomial(u)))[0], factor)
                for u, factor in terms.items()
            )
        return True

    def _key(self, code: Code) -> Hashable:
        """All that the call depends on beside the registers. None unless it changes only those."""
        state, effects = self.machine.state, code.procedure.effects
        used = effects.reads | effects.writes
        moves = VALIDITY in effects.writes or self._program.modulus in effects.writes
        alone = code.procedure.kind == "subroutine" and effects.changes == {CONTENTS}
        if moves or not alone or len(state.frames) > _DEEPEST:
            return None
        return (
            code,
            self.epoch,
            *(state.frames[-1].values.get(word) for word in code.procedure.parameters),
            *(value for word, value in state.shared.items() if word in used),
            *(words.tobytes() for word, words in state.arrays.items() if word in used),
        )

    def _on_new_unknowns(self, code: Code) -> dict[int, Terms]:
        outer, depth = (self.cells, self.first), len(self.machine.state.frames)
        self.cells, self.first = {}, {}
        try:
            self._advance(passing=False)
            self.run(depth, self._pulse)
            return self.cells
        finally:
            self.cells, self.first = outer
