"""Lowers the operators on words: whole numbers, and the elements of a field."""

import ast
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence

from ..instructions import Comparison, WordOp
from ..instructions.intervals import LONGEST_SHIFT
from ..rings import GF
from ..words import Elements, Interval, Operand, Variable, interval_of
from .routine import Routine
from .scope import Scope

Operator = type[ast.operator]
OPERATORS: dict[Operator, WordOp] = {
    ast.Add: WordOp.ADD,
    ast.Sub: WordOp.SUB,
    ast.Mult: WordOp.MUL,
    ast.FloorDiv: WordOp.DIV,
    ast.Mod: WordOp.MOD,
    ast.BitAnd: WordOp.AND,
    ast.BitOr: WordOp.OR,
    ast.BitXor: WordOp.XOR,
    ast.LShift: WordOp.SHL,
    ast.RShift: WordOp.SHR,
}
IN_A_FIELD: dict[Operator, WordOp] = {
    **dict.fromkeys((ast.Add, ast.Sub, ast.BitXor), WordOp.XOR),
    **{ast.Mult: WordOp.FMUL, ast.FloorDiv: WordOp.FDIV, ast.Div: WordOp.FDIV},
}


def field_of(word: Operand) -> GF | None:
    values = interval_of(word)
    return GF(values.high + 1) if isinstance(values, Elements) else None


class Arithmetic(Scope, ABC):
    @abstractmethod
    def invoke(
        self, routine: Routine, arguments: Sequence[object], named: dict[str, object]
    ) -> Variable | None: ...

    def operate(self, op: Operator, a: Operand, b: Operand) -> Operand:
        """What one of Python's operators means for these words."""
        if op is ast.Pow:
            return self._power(a, b)
        if not (field := field_of(a) or field_of(b)):
            if op is ast.Div:
                raise self.refuse_if_known("`/` divides only field elements; `//` rounds down")
            return self.compute(OPERATORS[op], a, b)
        if op is ast.Mod:
            raise self.refuse(f"elements of {field!r} need no `%`; int(x) gives the bits of one")
        if op not in IN_A_FIELD:
            return self.compute(OPERATORS[op], a, b)
        words = self.element(a, field), self.element(b, field), field
        return self.produce(IN_A_FIELD[op], field.elements, *words[: len(IN_A_FIELD[op].operands)])

    def element(self, word: Operand, field: GF) -> Operand:
        """`word`, which faults unless it has the bits of an element."""
        if (own := field_of(word)) and own != field:
            raise self.refuse(f"an element of {own!r} is not one of {field!r}")
        if isinstance(word, int):
            return int(field(word))
        fits = field.elements.covers(word.values)
        return word if fits else self.produce(WordOp.MOV, field.elements, word)

    def modular_power(self, base: Operand, exponent: Operand, p: Operand) -> Operand:
        from .powers import modular_power

        self._check_exponent(exponent)
        if field := field_of(base):
            raise self.refuse(f"a power in {field!r} takes no modulus")
        if isinstance(base, int) and isinstance(exponent, int) and isinstance(p, int):
            try:
                return pow(base, exponent, p)
            except ValueError as error:
                raise self.refuse(str(error)) from None
        moduli = interval_of(p)
        return self._call_for_word(modular_power(interval_of(exponent), moduli), base, exponent, p)

    def _power(self, base: Operand, exponent: Operand) -> Operand:
        from .powers import power

        self._check_exponent(exponent)
        exponents = Interval(*interval_of(exponent))
        if field := field_of(base):
            if exponents.low < 0:
                base, exponent = self._inverted(base, exponent, field)
                exponents = Interval(0, interval_of(exponent).high)
            if isinstance(exponent, int):
                return self._by_squaring(base, exponent and (exponent - 1) % (field - 1) + 1)
            elements = field.elements
            return self._call_for_word(power(elements, elements, exponents), base, exponent)
        low, high = interval_of(base)
        if exponents.high < 0:
            raise self.refuse_if_known("a negative exponent gives no whole number")
        if (max(high, -low).bit_length() - 1) * exponents.high > LONGEST_SHIFT:
            raise self.refuse_if_known("this power can be enormous: pow(a, e, p) reduces it mod p")
        if isinstance(exponent, int):
            return self._by_squaring(base, exponent)
        if base == 2 and exponents.low >= 0:
            return self.compute(WordOp.SHL, 1, exponent)
        sizes = (max(1, high, -low) ** e for e in (exponents.high, exponents.high // 2))
        values, roots = (Interval(-size if low < 0 else 0, size) for size in sizes)
        return self._call_for_word(power(values, roots, exponents), base, exponent)

    def _check_exponent(self, exponent: Operand) -> None:
        if (field := field_of(exponent)) and not self.lowering.trial:
            doubt = (
                f"the exponent is an element of {field!r}, whose bits are read as a number, so"
                " a ** (b * c) is not (a ** b) ** c; if you mean that number, write int(b)"
            )
            warnings.warn(self.line.blame(doubt), stacklevel=1)

    def _by_squaring(self, base: Operand, exponent: int) -> Operand:
        if exponent < 2:
            field = field_of(base)
            return base if exponent else self.produce(WordOp.MOV, field.elements, 1) if field else 1
        root = self._by_squaring(base, exponent // 2)
        square = self.operate(ast.Mult, root, root)
        return self.operate(ast.Mult, square, base) if exponent % 2 else square

    def _inverted(self, base: Operand, exponent: Operand, field: GF) -> tuple[Operand, Operand]:
        """The same power, with an exponent that is not negative."""
        if isinstance(exponent, int):
            return self.operate(ast.Div, 1, base), -exponent
        is_natural = self.compute(Comparison.GE, exponent, 0)
        allowed = self.compute(WordOp.OR, is_natural, self.compute(Comparison.NE, base, 0))
        self.require(Comparison.NE, allowed, 0, f"0 has no inverse in {field!r}")
        # Exponents count mod 2^k - 1. Only 0 itself must stay 0, for the sake of 0 ** 0.
        cycled = self.compute(WordOp.MOD, self.compute(WordOp.SUB, exponent, 1), field - 1)
        reduced = self.compute(WordOp.ADD, cycled, 1)
        return base, self.compute(WordOp.MUL, reduced, self.compute(Comparison.NE, exponent, 0))

    def _call_for_word(self, routine: Routine, *words: Operand) -> Operand:
        result = self.invoke(routine, words, {})
        assert result
        return result
