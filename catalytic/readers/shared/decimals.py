"""Exact numbers from the way people write them."""

import re
from fractions import Fraction
from itertools import filterfalse

from catalytic.machine.errors import InputError
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.table import Row

# Wide enough for every float, and a bar to 1e999999999, whose digits would fill the memory.
MAX_DIGITS = 400

_NUMBER = {
    mark: re.compile(
        rf"(?P<sign>[-+−–]?)(?=[{mark}]?\d)"
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?:[{other}'’\s]\d{{3}})+)"
        rf"(?:[{mark}](?P<part>\d*))?(?:[eE](?P<exponent>[-+]?\d+))?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_RATIO = re.compile(r"(-?\d+)/([1-9]\d{0,399})|(-?\d+(?:[.,]\d+)?) ?%")
_MISSING = re.compile(r"[-+−]?(nan|inf|infinity|∞)|n/?a|null|none|#\S+", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return cell.isdecimal() or any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def is_weight(cell: str) -> bool:
    return is_number(cell) or bool(_RATIO.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether a cell is a number, or stands where one is missing."""
    return is_number(cell) or bool(_MISSING.fullmatch(cell))


def is_label(cell: str) -> bool:
    """Whether a cell is a word, as opposed to a number, a mistyped one or a missing one."""
    return (
        any(map(str.isalpha, cell))
        and not _MISSING.fullmatch(cell)
        and not re.fullmatch(r"[-+−.,]*\d\S*", cell)
    )


def parse_number(cell: str, mark: str = ".") -> Fraction:
    """The value of `cell`. The caller adds the place to an error's message."""
    if cell.isdecimal() and len(cell) <= MAX_DIGITS:
        return Fraction(int(cell))
    match = _NUMBER[mark].fullmatch(cell)
    if not match:
        if is_number(cell):
            raise InputError(f"{shown(cell)} is not a number with {mark!r} as the decimal mark")
        kind = "a finite number" if _MISSING.fullmatch(cell) else "a number"
        raise InputError(f"{shown(cell)} is not {kind}" if cell else "a value is missing")
    if len(cell) > MAX_DIGITS or abs(exponent := int(match["exponent"] or 0)) > MAX_DIGITS:
        raise InputError(f"{shown(cell)} is past the limit of {MAX_DIGITS} on digits and exponent")
    part = match["part"] or ""
    digits = int(re.sub(r"\D", "", match["whole"]) + part) * (1 if match["sign"] in "+" else -1)
    shift = exponent - len(part)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def parse_weight(cell: str, mark: str = ".") -> Fraction:
    """Also 1/3 and 25%."""
    if ratio := _RATIO.fullmatch(cell):
        return parse_number(ratio[1] or ratio[3], mark) / int(ratio[2] or 100)
    return parse_number(cell, mark)


def decimal_mark(source: Source, rows: list[Row], delimiter: str) -> str:
    """The decimal mark that the cells show. 1,234 and 1.234 alone show nothing."""
    usual, unusual = (",", ".") if delimiter == ";" else (".", ",")
    doubtful = None
    for row in rows:
        for cell in filterfalse(str.isdecimal, row.cells):
            marks = [mark for mark in ".," if _NUMBER[mark].fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            if marks and not doubtful and unusual in cell:
                doubtful = row.line, cell
    if doubtful:
        raise source.error(
            f"the mark in {shown(doubtful[1])} may start decimals or group thousands; "
            "name the decimal mark with --decimal , or --decimal .",
            doubtful[0],
        )
    return usual
