"""Values, and numbers of any size, as text."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

LONGEST_IN_FULL = 10**12

_INSIDE = r"(?:[^()]|\([^()]*\))*"  # of brackets, which may hold further ones
_EXPONENT = re.compile(rf"\^(?:\(({_INSIDE})\)|(log \w|(?:log|O|Θ)\({_INSIDE}\)|-?[\w.]+))")


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={shown(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(shown, value))}]"
    return printable(str(value))


def padded(
    rows: Sequence[Sequence[str]], numeric: Sequence[bool], narrowest: int = 0
) -> Iterator[list[str]]:
    """The rows with each column at one width. Numbers are set to the right."""
    widths = [max(narrowest, *map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, numeric, strict=True)
        yield [cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells]


def spoken(meter: str) -> str:
    return meter.replace("_", " ")


def raised(formula: str) -> Iterator[tuple[str, str]]:
    """A written formula in pieces: what stands on the line, and the exponent after it, if any."""
    start = 0
    for found in _EXPONENT.finditer(formula):
        yield formula[start : found.start()], found[1] or found[2]
        start = found.end()
    yield formula[start:], ""


def log2(number: int | float | Fraction) -> float:
    """Also of numbers that no float holds."""
    if isinstance(number, Fraction):
        return math.log2(number.numerator) - math.log2(number.denominator)
    return math.log2(number)


def scientific(number: int | Fraction, digits: int = 1) -> str:
    if number == 0:
        return "0"
    power = log2(number) * math.log10(2)
    exponent = math.floor(power)
    mantissa, _, carry = f"{10 ** (power - exponent):.{digits}e}".partition("e")
    return f"{mantissa}e{exponent + int(carry)}"


def figure(number: int | float | Fraction) -> str:
    """In full where that is short."""
    if number >= LONGEST_IN_FULL:
        return scientific(int(number), 2)
    if number >= 100 or number == int(number):
        return f"{round(number):,}"
    return f"{float(number):.3g}"


def size(n: int) -> str:
    """An input's size, as a power of two once it is large."""
    if n < 1 << 16 or (n.bit_count() > 1 and n < 10**12):
        return f"{n:,}"
    return f"2^{n.bit_length() - 1}" if n.bit_count() == 1 else f"2^{math.log2(n):.2f}"


def share(bits: int, n: int) -> str:
    """A number of bits as a multiple or a fraction of n."""
    return f"{figure(Fraction(bits, n))} n" if bits >= n else f"n / {figure(Fraction(n, bits))}"


def duration(seconds: int) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if (count := seconds // length) >= 2:
            return f"{count if count < 10**4 else scientific(count)} {unit}"
    return f"{seconds} seconds"


def briefly(parameters: Mapping[str, Any]) -> str:
    large = {k: size(v) for k, v in parameters.items() if type(v) is int and v >= 10**12}
    return shown({**parameters, **large})


def parameter_notes(parameters: Mapping[str, Any]) -> list[str]:
    return [f"Parameters: {briefly(parameters)}"] if parameters else []
