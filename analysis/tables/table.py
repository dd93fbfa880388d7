"""A table's contents, apart from any format."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from attrs import frozen

from ..number_text import printable, scientific, shown

Number = int | float | Fraction

_LONGEST_IN_FULL = 10**21  # about what a column of a page holds


class Formula(str):
    """Our own text, in which ^ raises what follows it. A plain string is never interpreted."""


class Mathematics(Formula):
    """An order of growth, which LaTeX sets as mathematics."""


@frozen
class Shown:
    """A `value` for programs, which people read as `text`."""

    value: Any
    text: str


@frozen
class Table:
    """A cell is None, a number, a `Formula`, a `Shown`, or anything else, which is text.

    The title and the notes stand beside the table, so no cell may need them to be understood.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    notes: Sequence[str] = ()
    for_programs: Collection[str] = ()  # columns that would make it too wide for a page

    def for_people(self) -> tuple[list[str], list[list[str]], list[bool]]:
        """The header, the cells as text, and whether each column holds numbers."""
        kept = [
            k
            for k, name in enumerate(self.header)
            if name not in self.for_programs and any(row[k] not in (None, "") for row in self.rows)
        ]
        rows = [[row[k] for k in kept] for row in self.rows]
        numeric = [any(is_number(value_of(c)) for c in cells) for cells in zip(*rows, strict=True)]
        return [self.header[k] for k in kept], [[_text(c) for c in row] for row in rows], numeric


def value_of(cell: Any) -> Any:
    return cell.value if isinstance(cell, Shown) else cell


def is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def one_line(value: Any) -> str:
    return printable(" ".join(value.splitlines())) if isinstance(value, str) else shown(value)


def rounded(number: float | None, places: int) -> Shown | None:
    return None if number is None else Shown(number, f"{number:,.{places}f}")


def alike(*numbers: Number | None) -> list[Any]:
    """Cells in one notation: in full, or if one is too long for that, all marked as rounded."""
    if all(-_LONGEST_IN_FULL < (number or 0) < _LONGEST_IN_FULL for number in numbers):
        return [Shown(x, _in_short(x)) if isinstance(x, float | Fraction) else x for x in numbers]
    return [x and Shown(x, _power_of_ten(x)) for x in numbers]


def _in_short(number: float | Fraction) -> str:
    text = f"{float(number):,.2f}" if abs(float(number)) >= 100 else f"{float(number):.4g}"
    exact = float(text.replace(",", "")) == number
    return text.removesuffix(".00") if exact else f"≈ {text}"


def _power_of_ten(number: Number) -> Formula:
    mantissa, _, exponent = scientific(abs(Fraction(number)), 2).partition("e")
    return Formula(f"≈ {'-' if number < 0 else ''}{mantissa}×10^{exponent}")


def _text(cell: Any) -> str:
    if isinstance(cell, Shown):
        return _text(cell.text)
    if type(cell) is int and cell >= _LONGEST_IN_FULL and cell.bit_count() == 1:
        return Formula(f"2^{cell.bit_length() - 1}")
    if type(cell) is int:
        return f"{Decimal(cell):,}"  # int's own conversion refuses thousands of digits
    return cell if isinstance(cell, Formula) else "" if cell is None else one_line(cell)
