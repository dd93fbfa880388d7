"""Curves, distance matrices and grids' edges, as rectangles of exact numbers."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from numbers import Rational, Real
from typing import Any, NamedTuple

from catalytic.machine.errors import InputError
from catalytic.readers.curves.axes import axis_order, doubt_coordinates, matching_order
from catalytic.readers.curves.columns import value_columns, value_rows
from catalytic.readers.shared.arrays import is_array, load_array
from catalytic.readers.shared.decimals import (
    decimal_mark,
    is_label,
    is_number,
    is_value,
    parse_number,
)
from catalytic.readers.shared.formats import refuse_other_formats
from catalytic.readers.shared.source import MAX_ITEMS, Source, listed, shown
from catalytic.readers.shared.table import Row, read_table
from catalytic.readers.shared.titles import Columns, is_numbering, positions, titles_of, wanted
from catalytic.text import printable

Points = tuple[tuple[Fraction, ...], ...]


class Numbers(NamedTuple):
    source: Source
    titles: Sequence[str]  # of all the table's columns, if it has a header
    columns: Sequence[int]  # where in the table each number of a row stood
    rows: Points

    @property
    def names(self) -> list[str]:
        return [self.titles[at] for at in self.columns] if self.titles else []

    @property
    def origin(self) -> str:
        numbers = [str(at + 1) for at in self.columns]
        if len(numbers) > 6:
            return f"{len(numbers):,} columns"
        titled = f" ({printable(', '.join(name[:40] for name in self.names))})"
        listed = ", ".join(numbers) + (titled if any(self.names) else "")
        return f"columns {listed}" if len(numbers) > 1 else f"column {listed}"

    def picked(self, order: Sequence[int]) -> "Numbers":
        rows = tuple(tuple(row[at] for at in order) for row in self.rows)
        return self._replace(columns=[self.columns[at] for at in order], rows=rows)


def read_numbers(
    obj: object,
    kind: str,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    columns: Columns = None,
) -> Numbers:
    """The "curve", "matrix" or "grid" in a table, a .npy file, an array or nested lists."""
    asked = wanted(columns)
    if not isinstance(obj, str | os.PathLike | Source):
        found = _from_python(Source(f"the {kind}", b""), obj, kind, asked)
    elif is_array(source := obj if isinstance(obj, Source) else Source.read(obj)):
        array = load_array(source)
        with source.blamed():
            found = _from_python(Source(f"the {kind}", b""), array, kind, asked)
        found = found._replace(source=source)
    else:
        found = _from_text(source, kind, encoding, header, decimal, asked)
    if kind == "grid" or asked:
        return found
    firsts = [str(row[0]) for row in found.rows] if kind == "curve" else []
    doubt_coordinates(found.source, found.titles, found.columns, firsts)
    return found.picked(axis_order(found.names)) if kind == "curve" and found.titles else found


def read_curves(p: object, q: object, **options: Any) -> list[Numbers]:
    """Two curves whose coordinates are in the same order."""
    curves = [read_numbers(curve, "curve", **options) for curve in (p, q)]
    numbered = [bool(curve.titles) and is_numbering(curve.titles, 0) for curve in curves]
    if options.get("header") and sum(numbered) == 1:
        # The option was for pandas' 0,1 in one file, and must not cost the other its first point.
        other = curves[at := numbered.index(False)]
        if other.source.data and other.titles and all(map(is_number, other.titles)):
            options["header"] = False
            curves[at] = read_numbers(other.source, "curve", **options)
    first, second = curves
    order = matching_order(second.source, first.names, second.names)
    return [first, second.picked(order) if order else second]


def _from_text(
    source: Source,
    kind: str,
    encoding: str | None,
    header: bool | None,
    decimal: str | None,
    asked: list[str],
) -> Numbers:
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal takes , or . and not {shown(decimal)}")
    text = source.text(encoding, guess=True)
    if not asked:
        refuse_other_formats(source, text, kind)
    table = read_table(source, text, decimal_comma=decimal == ",")
    header = True if header is None and table.headed else header
    titles, kept, rows = value_rows(source, table, header, decimal, asked)
    if not rows:
        raise source.error(f"the {kind} is empty: no line holds only numbers")
    mark = decimal or decimal_mark(source, rows, table.delimiter)
    points: list[tuple[Fraction, ...]] = []
    for line, cells in rows:
        try:
            points.append(tuple(parse_number(cell, mark) for cell in cells))
            _check_last(points, kind, f"line {rows[0].line}")
        except InputError as error:
            fix, filled = "", filter(None, cells)
            if start := _start_below(table.rows, line):
                fix = f"; if the table starts at line {start}, start each line above it with '# '"
            elif header is None and line == table.rows[0].line and any(map(is_label, cells)):
                fix = "; if this line is a header, give --header"
            elif table.delimiter == "," and not decimal and len(cells) + len(rows[0].cells) == 3:
                fix = "; if the commas are decimal marks, give --decimal ,"
            elif not asked and not points and cells[1:] and not all(map(is_value, filled)):
                fix = "; --columns picks the columns to read"
            raise source.error(f"{error}{fix}", line) from None
    return Numbers(source, titles, kept, tuple(points))


def _start_below(rows: list[Row], line: int) -> int | None:
    """Where rows of one width begin, if several others stand above them, and `line` is there."""
    body = [*takewhile(lambda row: len(row.cells) == len(rows[-1].cells), reversed(rows))]
    above = len(rows) - len(body)
    return body[-1].line if body[1:] and 1 < above < 50 and line < body[-1].line else None


def _check_last(points: list[tuple[Fraction, ...]], kind: str, first: str) -> None:
    if len(points[-1]) != len(points[0]):
        raise InputError(f"this row has length {len(points[-1])}, but {first} has {len(points[0])}")
    if kind == "matrix" and min(points[-1]) < 0:
        raise InputError("a distance cannot be negative")


def _is_sequence(obj: Any) -> bool:
    ordered = isinstance(obj, Iterable) and not isinstance(obj, str | bytes | Mapping | Set)
    return ordered and getattr(obj, "ndim", 1) > 0


def _from_python(source: Source, obj: Any, kind: str, asked: list[str]) -> Numbers:
    titles = titles_of(obj)
    if hasattr(obj, "to_numpy"):
        obj = obj.to_numpy()
    elif hasattr(obj, "A"):  # the rows of a numpy.matrix are matrices again
        obj = obj.A
    if not _is_sequence(obj):
        raise InputError(f"a {kind} is a path, an array or a list of rows, not {shown(obj)}")
    points: list[tuple[Fraction, ...]] = []
    kept: Sequence[int] = []
    if titles and not asked:
        sample = [[*map(str, row)] for row in obj[:100]]
        kept = value_columns(titles, sample) if sample else []
    for at, row in enumerate(obj):
        if titles:
            row = [row[column] for column in range(len(titles))]
        if asked and not kept:
            row = listed(row, "the row") if _is_sequence(row) else [row]
            kept = positions(source, asked, titles, len(row))
        try:
            if kind == "matrix" and not _is_sequence(row):
                raise InputError(f"expected a row of distances, not {shown(row)}")
            values = listed(row, "the row") if _is_sequence(row) else [row]
            if not values:
                raise InputError("the row is empty")
            if kept:
                values = [values[column] if column < len(values) else None for column in kept]
            points.append(tuple(map(_exact, values)))
            _check_last(points, kind, "the first")
        except InputError as error:
            raise InputError(f"the {kind} at index {at}: {error}") from None
        if len(points) * len(values) > MAX_ITEMS:
            raise InputError(f"the {kind} has more than the limit of {MAX_ITEMS:,} numbers")
    if not points:
        raise InputError(f"the {kind} is empty")
    return Numbers(source, titles, kept or range(len(points[0])), tuple(points))


def _exact(value: Any) -> Fraction:
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    # A float counts as the decimal that it prints as, so 0.1 is the same here as in a file.
    if isinstance(value, Real | Decimal):
        return parse_number(str(value))
    raise InputError(f"{shown(value)} is not a real number")
