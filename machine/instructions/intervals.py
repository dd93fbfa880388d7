"""The values an arithmetic instruction can produce. This gives undeclared words their widths."""

from collections.abc import Sequence

from ..words import Interval, Operand, interval_of
from .operations import Arithmetic, Comparison, WordOp

LONGEST_SHIFT = 1 << 20


def result_of(op: Arithmetic, operands: Sequence[Operand]) -> Interval:
    """An interval that holds every result of `op` that is not a fault."""
    a, b = interval_of(operands[0]), interval_of(operands[-1])
    match op:
        case Comparison():
            return Interval(0, 1)
        case WordOp.MOV | WordOp.CLAIM:
            return a
        case WordOp.ADD | WordOp.SUB | WordOp.MUL | WordOp.MIN | WordOp.MAX:
            return _extremes(op, a, b)
        case WordOp.BITLEN:
            return Interval(0, max(a.high, -a.low).bit_length())
        case WordOp.FMUL | WordOp.FDIV:
            return Interval(0, b.high - 1)
        case WordOp.SCALE:
            return _extremes(WordOp.MUL, a, b)
        case WordOp.DIV | WordOp.UNSCALE:
            divisors = [d for d in (*b, -1, 1) if d and b.low <= d <= b.high]
            return _extremes(WordOp.DIV, a, divisors or [1])
        case WordOp.MOD:
            high = max(0, b.high - 1)
            if a.low >= 0:
                high = min(high, a.high)
            return Interval(min(0, b.low + 1), high)
        case WordOp.SHL | WordOp.SHR:
            if op is WordOp.SHL and b.high > LONGEST_SHIFT:
                raise OverflowError("this shift can be enormous: bound it with variable(range(…))")
            return _extremes(op, a, [max(0, amount) for amount in b])
        case WordOp.AND if max(a.low, b.low) >= 0:
            return Interval(0, min(side.high for side in (a, b) if side.low >= 0))
        case WordOp.AND | WordOp.OR | WordOp.XOR:
            return Interval(*rounded(a.joined(b)))


def rounded(values: Interval) -> Interval:
    """Every value of the same width."""
    if values.low >= 0:
        return type(values)(0, (1 << values.width) - 1)
    half = 1 << values.width - 1
    return Interval(-half, half - 1)


def _extremes(op: WordOp, left: Sequence[int], right: Sequence[int]) -> Interval:
    corners = [op.compute(a, b) for a in left for b in right]
    return Interval(min(corners), max(corners))
