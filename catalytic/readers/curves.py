"""Curves and distance matrices, as rectangles of exact numbers."""

import io
import math
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from numbers import Rational, Real
from typing import Any

from catalytic.machine.errors import InputError
from catalytic.readers.decimals import decimal_mark, is_label, is_number, parse_number
from catalytic.readers.source import MAX_ITEMS, FilePath, Source, listed, shown
from catalytic.readers.table import Row, read_table

Points = tuple[tuple[Fraction, ...], ...]


def read_curve(
    path: FilePath,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> Points:
    """The points in a text or .npy file, one to a row."""
    return _read(Source.read(path), "curve", encoding, header, decimal)


def as_curve(
    obj: object,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> Points:
    """The points in a file, an array or nested lists. A flat list is a curve on a line."""
    if isinstance(obj, str | os.PathLike):
        return read_curve(obj, encoding=encoding, header=header, decimal=decimal)
    return _from_python(obj, "curve")


def read_matrix(
    path: FilePath,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> Points:
    """The distances in a file: a row for each point of one curve, a column for the other's."""
    return _read(Source.read(path), "matrix", encoding, header, decimal)


def as_matrix(
    obj: object,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> Points:
    """The distances in a file, an array or nested lists."""
    if isinstance(obj, str | os.PathLike):
        return read_matrix(obj, encoding=encoding, header=header, decimal=decimal)
    return _from_python(obj, "matrix")


def _read(
    source: Source, kind: str, encoding: str | None, header: bool | None, decimal: str | None
) -> Points:
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal takes , or . and not {shown(decimal)}")
    if source.data.startswith(b"\x93NUMPY"):
        array = _load_array(source)
        try:
            return _from_python(array, kind)
        except InputError as error:
            raise source.error(str(error)) from None
    table = read_table(source, source.text(encoding, guess=True), decimal_comma=decimal == ",")
    names, rows = _split_header(source, table.rows, header)
    if not rows:
        raise source.error(f"the {kind} is empty: no line holds only numbers")
    if table.delimiter == "," and not decimal:
        _refuse_split_decimals(source, names, rows)
    mark = decimal or decimal_mark(source, rows, table.delimiter)
    points: list[tuple[Fraction, ...]] = []
    for line, cells in rows:
        try:
            points.append(tuple(parse_number(cell, mark) for cell in cells))
            _check_last(points, kind, f"line {rows[0].line}")
        except InputError as error:
            first = line == rows[0].line and any(map(is_label, cells))
            fix = "; if this line is a header, give --header" if first and not header else ""
            raise source.error(f"{error}{fix}", line) from None
    return tuple(points)


def _check_last(points: list[tuple[Fraction, ...]], kind: str, first: str) -> None:
    if len(points[-1]) != len(points[0]):
        raise InputError(f"this row has length {len(points[-1])}, but {first} has {len(points[0])}")
    if kind == "matrix" and min(points[-1]) < 0:
        raise InputError("a distance cannot be negative")


def _split_header(
    source: Source, rows: list[Row], header: bool | None
) -> tuple[list[str], list[Row]]:
    """The column names, if any, and the rows of values without titles and row labels."""
    if header is False or not rows:
        return [], rows
    width = len(rows[-1].filled)
    labelled = [is_label(row.filled[0]) for row in rows]
    start = 0
    for at, row in enumerate(takewhile(lambda row: any(map(is_label, row.cells)), rows)):
        # A word among numbers, in a row as wide as the rest, may be a slip in the first point.
        if not any(map(is_number, row.cells)) or (labelled[at] and len(row.filled) != width):
            start = at + 1
    if not start and (header or _has_numbered_columns(source, rows)):
        start = 1
    elif header and start < len(rows) - 1 and len(rows[start - 1].filled) == 1 < width - 0:
        start += 1
    if not start:
        return [], rows
    names, body = rows[start - 1].cells, rows[start:]
    body = [row for row in body if row.cells != names or not any(map(is_label, names))]
    # pandas and R leave the column of row labels unnamed.
    if len(names) > 1 and not names[0] and all(names[1:]):
        return names[1:], [Row(line, cells[1:]) for line, cells in body]
    # A title may have been padded to a greater width than the values have.
    end = max((at + 1 for row in body for at, cell in enumerate(row.cells) if cell), default=0)
    return names, [Row(line, cells[:end]) for line, cells in body]


def _has_numbered_columns(source: Source, rows: list[Row]) -> bool:
    """Whether the first row is the 0, 1, ... that pandas writes over unnamed columns."""
    first, body = rows[0], rows[1:]
    if first.filled != [str(column) for column in range(len(first.filled))] or not body:
        return False
    if not first.cells[0]:
        return all(row.cells[0] == str(at) for at, row in enumerate(body))
    if len(first.cells) > 1 and len(body) > 2 and all("." in c for r in body for c in r.cells):
        raise source.error(
            "this may be a row of values or the column numbers; give --header or --no-header",
            first.line,
        )
    return False


def _refuse_split_decimals(source: Source, names: list[str], rows: list[Row]) -> None:
    """1,5 is a point in the plane, unless something suggests one column with decimal commas."""
    lines = [",".join(row.cells) for row in rows]
    if all(re.fullmatch(r"[-+]?\d+(,\d+)?", line) for line in lines):
        one_name = len(names) == 1 and " " not in names[0]
        for row, line in zip(rows, lines, strict=True):
            if "," in line and (one_name or re.search(r",0\d|^-0,", line)):
                raise source.error(
                    f"{shown(line)} may be one number or two; give --decimal , for one "
                    "or --decimal . for two",
                    row.line,
                )


def _load_array(source: Source) -> Any:
    import numpy as np

    file = io.BytesIO(source.data)
    # np.load would allocate whatever shape the header claims before it sees the data.
    try:
        with warnings.catch_warnings(action="ignore"):
            old = np.lib.format.read_magic(file) == (1, 0)
            read = (
                np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            )
            shape, fortran, dtype = read(file)
        if dtype.kind in "biuf":
            values = np.frombuffer(source.data, dtype, math.prod(shape), file.tell())
            return values.reshape(shape, order="F" if fortran else "C")
    except Exception:  # numpy parses the header as Python, which fails in many ways
        raise source.error("the .npy file is damaged or cut short") from None
    raise source.error(f"the array holds {shown(dtype.name)} values, not real numbers")


def _is_sequence(obj: Any) -> bool:
    ordered = isinstance(obj, Iterable) and not isinstance(obj, str | bytes | Mapping | Set)
    return ordered and getattr(obj, "ndim", 1) > 0


def _from_python(obj: Any, kind: str) -> Points:
    if hasattr(obj, "to_numpy"):
        obj = obj.to_numpy()
    elif hasattr(obj, "A"):  # the rows of a numpy.matrix are matrices again
        obj = obj.A
    if not _is_sequence(obj):
        raise InputError(f"a {kind} is a path, an array or a list of rows, not {shown(obj)}")
    points: list[tuple[Fraction, ...]] = []
    for at, row in enumerate(obj):
        try:
            if kind == "matrix" and not _is_sequence(row):
                raise InputError(f"expected a row of distances, not {shown(row)}")
            values = listed(row, "the row") if _is_sequence(row) else [row]
            if not values:
                raise InputError("the row is empty")
            points.append(tuple(map(_exact, values)))
            _check_last(points, kind, "the first")
        except InputError as error:
            raise InputError(f"the {kind} at index {at}: {error}") from None
        if len(points) * len(values) > MAX_ITEMS:
            raise InputError(f"the {kind} has more than the limit of {MAX_ITEMS:,} numbers")
    if not points:
        raise InputError(f"the {kind} is empty")
    return tuple(points)


def _exact(value: Any) -> Fraction:
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    # A float counts as the decimal that it prints as, so 0.1 is the same here as in a file.
    if isinstance(value, Real | Decimal):
        return parse_number(str(value))
    raise InputError(f"{shown(value)} is not a real number")
