"""Curves and distance matrices, as rectangles of exact numbers."""

import io
import math
import os
import warnings
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from catalytic.machine.errors import InputError
from catalytic.readers.columns import value_rows
from catalytic.readers.decimals import decimal_mark, is_label, parse_number
from catalytic.readers.source import MAX_ITEMS, FilePath, Source, listed, shown
from catalytic.readers.table import read_table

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
    rows = value_rows(source, table, header, decimal)
    if not rows:
        raise source.error(f"the {kind} is empty: no line holds only numbers")
    mark = decimal or decimal_mark(source, rows, table.delimiter)
    points: list[tuple[Fraction, ...]] = []
    for line, cells in rows:
        try:
            points.append(tuple(parse_number(cell, mark) for cell in cells))
            _check_last(points, kind, f"line {rows[0].line}")
        except InputError as error:
            fix = ""
            if header is None and line == table.rows[0].line and any(map(is_label, cells)):
                fix = "; if this line is a header, give --header"
            elif table.delimiter == "," and not decimal and len(cells) + len(rows[0].cells) == 3:
                fix = "; if the commas are decimal marks, give --decimal ,"
            raise source.error(f"{error}{fix}", line) from None
    return tuple(points)


def _check_last(points: list[tuple[Fraction, ...]], kind: str, first: str) -> None:
    if len(points[-1]) != len(points[0]):
        raise InputError(f"this row has length {len(points[-1])}, but {first} has {len(points[0])}")
    if kind == "matrix" and min(points[-1]) < 0:
        raise InputError("a distance cannot be negative")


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
        if dtype.kind in "iuf":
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
