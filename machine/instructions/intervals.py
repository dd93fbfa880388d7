"""The values an arithmetic instruction can produce. This gives undeclared words their widths."""

from collections.abc import Sequence

from ..words import Interval, Operand, interval_of
from . import ARITHMETIC, COMPARISONS

LONGEST_SHIFT = 1 << 20


def result_of(op: str, operands: Sequence[Operand]) -> Interval:
    """An interval that holds every result of `op` that is not a fault."""
    a, b = interval_of(operands[0]), interval_of(operands[-1])
    if op in COMPARISONS:
        return Interval(0, 1)
    match op:
        case "mov" | "claim":
            return a
        case "bitlen":
            return Interval(0, max(a.high, -a.low).bit_length())
        case "fmul" | "fdiv":
            return Interval(0, b.high - 1)
        case "scale":
            return _extremes("mul", a, b)
        case "div" | "unscale":
            divisors = [d for d in (*b, -1, 1) if d and b.low <= d <= b.high]
            return _extremes("div", a, divisors or [1])
        case "mod":
            high = max(0, b.high - 1)
            if a.low >= 0:
                high = min(high, a.high)
            return Interval(min(0, b.low + 1), high)
        case "shl" | "shr":
            if op == "shl" and b.high > LONGEST_SHIFT:
                raise OverflowError("this shift can be enormous: bound it with variable(range(…))")
            return _extremes(op, a, [max(0, amount) for amount in b])
        case "and" if max(a.low, b.low) >= 0:
            return Interval(0, min(side.high for side in (a, b) if side.low >= 0))
        case "and" | "or" | "xor":
            return Interval(*rounded(a.joined(b)))
    return _extremes(op, a, b)


def rounded(values: Interval) -> Interval:
    """Every value of the same width."""
    if values.low >= 0:
        return type(values)(0, (1 << values.width) - 1)
    half = 1 << values.width - 1
    return Interval(-half, half - 1)


def _extremes(op: str, left: Sequence[int], right: Sequence[int]) -> Interval:
    corners = [ARITHMETIC[op](a, b) for a in left for b in right]
    return Interval(min(corners), max(corners))
