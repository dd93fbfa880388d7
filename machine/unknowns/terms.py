"""Whole numbers that depend on unknown bits, as terms for a solver.

Each term has a range, which holds wherever the machine really computes it: on a path that is
taken, and before any fault. Equal terms are one object. A truth value is a term from 0 to 1.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import chain, product, starmap
from math import prod
from typing import assert_never
from weakref import WeakValueDictionary

from ..instructions import Arithmetic, Comparison, WordOp
from ..instructions.intervals import result_of
from ..rings import prime_factors, ring_of
from ..words import Interval, Variable

TRUTH = Interval(0, 1)
_MOST_LISTED = 256


class Term:
    """`op` is an operation of the machine, or one of unknown, choice, within, bit and bits."""

    __slots__ = ("__weakref__", "listed", "op", "parts", "values")

    def __init__(self, op: Arithmetic | str, parts: "tuple[Value, ...]", values: Interval) -> None:
        self.op, self.parts, self.values = op, parts, values
        self.listed: frozenset[int] | None = None  # its possible values, where they are few


Value = int | Term
_terms: WeakValueDictionary[object, Term] = WeakValueDictionary()


def range_of(a: Value) -> Interval:
    return a.values if isinstance(a, Term) else Interval(a, a)


def possible(a: Value) -> Sequence[int] | range:
    if isinstance(a, int):
        return [a]
    every = range(a.values.low, a.values.high + 1)
    return sorted(filter(every.__contains__, a.listed)) if a.listed else every


def _term(op: Arithmetic | str, parts: tuple[Value, ...], values: Interval) -> Value:
    if values.low == values.high:
        return values.low
    if (term := _terms.get(key := (op, parts, values))) is None:
        term = _terms[key] = Term(op, parts, Interval(*values))
        # An address is mostly a sum of multiples, which leaves out most of its range.
        if op in (WordOp.ADD, WordOp.SUB, WordOp.MUL, "choice", "within") and 1 < values.width < 32:
            summands = parts[1:] if op == "choice" else parts
            options = [possible(part) if range_of(part).width < 32 else () for part in summands]
            if 0 < prod(map(len, options)) <= _MOST_LISTED:
                found = (
                    starmap(op.compute, product(*options))
                    if isinstance(op, WordOp)
                    else chain(*options)
                )
                term.listed = frozenset(found)
    return term


def unknown(values: Interval) -> Value:
    return values.low if values.low == values.high else Term("unknown", (), values)


def within(a: Value, values: Interval) -> Value:
    """`a`, once the machine has checked that it lies there."""
    low, high = range_of(a)
    if values.covers(Interval(low, high)):
        return a
    low = min(max(low, values.low), values.high)
    return _term("within", (a,), Interval(low, max(low, min(high, values.high))))


def fits(a: Value, values: Interval) -> Value:
    return both(no(less(a, values.low)), no(less(values.high, a)))


def choice(test: Value, a: Value, b: Value) -> Value:
    if isinstance(test, int) or a == b:
        return a if test else b
    if (a, b) in ((1, 0), (0, 1)):
        return test if a else no(test)
    return _term("choice", (test, a, b), range_of(a).joined(range_of(b)))


def no(a: Value) -> Value:
    return xor(a, 1)


def both(a: Value, b: Value) -> Value:
    if isinstance(a, int) or isinstance(b, int) or a is b:
        return 0 if 0 in (a, b) else b if a == 1 else a
    return 0 if a is no(b) else _term(WordOp.AND, (a, b), TRUTH)


def either(a: Value, b: Value) -> Value:
    # The two sides of a test meet again under the condition that they parted from.
    if isinstance(a, Term) and isinstance(b, Term) and a.op is b.op is WordOp.AND:
        (common, x), (other, y) = a.parts, b.parts
        if (
            common is other
            and TRUTH.covers(range_of(x))
            and x is no(y)
            and range_of(common) == TRUTH
        ):
            return common
    return no(both(no(a), no(b)))


def any_of(tests: Iterable[Value]) -> Value:
    never: Value = 0
    return reduce(either, tests, never)


def xor(a: Value, b: Value) -> Value:
    if isinstance(a, int):
        if isinstance(b, int):
            return a ^ b
        a, b = b, a
    if b == 0 or a is b:
        return 0 if a is b else a
    assert isinstance(a, Term)
    if a.op is WordOp.XOR and b in a.parts:
        return a.parts[0] if a.parts[1] == b else a.parts[1]
    return _computed(WordOp.XOR, a, b)


def less(a: Value, b: Value) -> Value:
    (low, high), (least, most) = range_of(a), range_of(b)
    if high < least or low >= most or a is b:
        return int(high < least)
    return _term(Comparison.LT, (a, b), TRUTH)


def equal(a: Value, b: Value) -> Value:
    (low, high), (least, most) = range_of(a), range_of(b)
    if a == b or high < least or most < low:
        return int(a == b)
    if (low, high) == TRUTH and isinstance(b, int):
        return a if b else no(a)
    return _term(Comparison.EQ, (a, b), TRUTH)


def bit(a: Value, place: int) -> Value:
    if isinstance(a, int):
        return a >> place & 1
    if a.op == "bits":
        return a.parts[place] if place < len(a.parts) else 0
    if a.values.low >= 0 and a.values.high >> place <= int(place == 0):
        return 0 if place else a
    return _term("bit", (a, place), TRUTH)


def number(bits: Sequence[Value]) -> Value:
    """From its bits, the lowest first."""
    if len(bits) == 1 or all(isinstance(each, int) for each in bits):
        return bits[0] if len(bits) == 1 else sum(range_of(b).low << k for k, b in enumerate(bits))
    whole = bits[0].parts[0] if isinstance(bits[0], Term) and bits[0].op == "bit" else None
    full = Interval(0, (1 << len(bits)) - 1)
    if (
        whole
        and full.covers(range_of(whole))
        and all(bit(whole, k) == b for k, b in enumerate(bits))
    ):
        return whole
    return _term("bits", tuple(bits), full)


def _computed(op: WordOp, *parts: Value) -> Value:
    return _term(op, parts, result_of(op, [Variable("", range_of(part)) for part in parts]))


def defined(op: Arithmetic, *parts: Value) -> Value:
    """Whether the operation takes these operands without a fault."""
    if op in (WordOp.SHL, WordOp.SHR):
        return no(less(parts[1], 0))
    if op not in (WordOp.DIV, WordOp.MOD, WordOp.SCALE, WordOp.UNSCALE, WordOp.FDIV):
        return 1
    if (divisor := no(equal(parts[1], 0))) and op is WordOp.UNSCALE:
        return both(divisor, equal(compute(WordOp.MOD, *parts), 0))
    return divisor


def compute(op: Arithmetic, *parts: Value) -> Value:
    """The result, where the operation is `defined`."""
    if all(isinstance(part, int) for part in parts):
        return int(op.compute(*parts))
    a, b = parts[0], parts[:2][-1]
    match op:
        case WordOp.MOV | WordOp.CLAIM:
            return a
        case Comparison.EQ | Comparison.LT | Comparison.GT:
            return (
                equal(a, b)
                if op is Comparison.EQ
                else less(a, b)
                if op is Comparison.LT
                else less(b, a)
            )
        case Comparison.NE | Comparison.GE | Comparison.LE:
            return no(compute(op.opposite, a, b))
        case WordOp.XOR:
            return xor(a, b)
        case WordOp.MIN | WordOp.MAX:
            chosen = choice(less(a, b), a, b) if op is WordOp.MIN else choice(less(a, b), b, a)
            return within(chosen, result_of(op, [Variable("", range_of(x)) for x in parts]))
        case WordOp.BITLEN:
            size = compute(WordOp.MAX, a, compute(WordOp.SUB, 0, a))
            length: Value = 0
            for k in range(range_of(size).high.bit_length()):
                length = choice(less(size, 1 << k), length, k + 1)
            return length
        case WordOp.FMUL | WordOp.FDIV:
            p = range_of(parts[2]).low
            return times(a, b if op is WordOp.FMUL else reciprocal(b, p), p)
        case WordOp.SCALE | WordOp.UNSCALE:
            return compute(WordOp.MUL if op is WordOp.SCALE else WordOp.DIV, a, b)
        case WordOp.ADD | WordOp.SUB | WordOp.OR | WordOp.SHL | WordOp.SHR:
            return a if b == 0 else _computed(op, a, b)
        case WordOp.MUL | WordOp.DIV:
            return a if b == 1 else _computed(op, a, b)
        case WordOp.AND:
            return bit(a, 0) if b == 1 else _computed(op, a, b)
        case WordOp.MOD:
            return (
                a
                if 0 <= range_of(a).low <= range_of(a).high < range_of(b).low
                else _computed(op, a, b)
            )
        case _:
            assert_never(op)


def times(a: Value, b: Value, p: int) -> Value:
    """The product in the ring of `p`."""
    if not (field := ring_of(p).field):
        return compute(WordOp.MOD, compute(WordOp.MUL, a, compute(WordOp.MOD, b, p)), p)
    total: Value = 0
    top = field.bit_length() - 2
    for place in reversed(range(top + 1)):
        doubled = xor(compute(WordOp.SHL, total, 1), choice(bit(total, top), field.polynomial, 0))
        total = xor(within(doubled, field.elements), choice(bit(b, place), a, 0))
    return total


def is_unit(a: Value, p: int) -> Value:
    factors = [p] if ring_of(p).field else set(prime_factors(p))
    return no(any_of(equal(compute(WordOp.MOD, a, int(factor)), 0) for factor in factors))


def reciprocal(a: Value, p: int) -> Value:
    """Of a unit: its power by one less than the number of units."""
    units = p - 1 if ring_of(p).field else reduce(lambda n, f: n - n // f, set(prime_factors(p)), p)
    power: Value = 1
    for digit in f"{units - 1:b}":
        power = times(times(power, power, p), a if digit == "1" else 1, p)
    return power
