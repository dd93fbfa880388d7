"""The numbers of a table, told apart from its title, header and row labels."""

import re
from itertools import takewhile

from catalytic.readers.decimals import is_label, is_value
from catalytic.readers.source import Source, shown
from catalytic.readers.table import Row, Table

# p1 or St. Gallen, but not N 45.2 or x=1, which hold a value.
_NAME = re.compile(r"[^\W\d][^\d=]*\d*")


def value_rows(source: Source, table: Table, header: bool | None, decimal: str | None) -> list[Row]:
    """The rows that should hold only numbers, cut to the columns that do."""
    rows = table.rows
    start = 0 if header is False or not rows else _body_start(source, rows, header)
    names = rows[start - 1] if start else Row(0, [])
    repeats = any(map(is_label, names.cells))
    rows = [row for row in rows[start:] if not repeats or row.cells != names.cells]
    if table.delimiter == "," and not decimal:
        _refuse_split_decimals(source, names, rows)
    if not start or not rows:
        return rows
    if len(names.filled) < 2 and names.cells[0]:  # a title, perhaps padded wider than the values
        names = Row(names.line, [])
    width = max(at + 1 for row in [names, *rows] for at, cell in enumerate(row.cells) if cell)
    rows = [Row(line, cells[:width]) for line, cells in rows]
    if len(names.cells) >= width and all(len(row.cells) == width for row in rows):
        return _without_labels(source, names.cells, rows)
    # R writes row numbers that the header does not mention. Between spaces it may be a title.
    suspect = table.delimiter != " " or _counts_rows(rows, 1)
    if header is None and suspect and 1 < len(names.cells) < len(rows[0].cells):
        raise source.error(
            f"this line names {len(names.cells)} columns, but line {rows[0].line} has "
            f"{len(rows[0].cells)}; give --header if they all hold values",
            names.line,
        )
    return rows


def _body_start(source: Source, rows: list[Row], header: bool | None) -> int:
    """How many rows of title and header come before the values."""
    last = rows[-1].filled

    def is_heading(row: Row) -> bool:
        labels, values = (sum(map(test, row.filled)) for test in (is_label, is_value))
        if not values:
            return labels > 0
        # A word among numbers, in a row shaped like the rest, may be a slip in the first point.
        unlike = len(row.filled) != len(last) and all(map(is_value, last))
        return unlike and is_label(row.filled[0]) and labels >= values

    start = len(list(takewhile(is_heading, rows)))
    return start or int(header or _has_numbered_columns(source, rows))


def _counts_rows(rows: list[Row], first: int) -> bool:
    return all(row.cells[0] == str(at) for at, row in enumerate(rows, first))


def _has_numbered_columns(source: Source, rows: list[Row]) -> bool:
    """Whether the first row is the 0, 1, ... that pandas writes over unnamed columns."""
    first, body = rows[0], rows[1:]
    if first.filled != [str(column) for column in range(len(first.filled))] or not body:
        return False
    if not first.cells[0]:
        return _counts_rows(body, 0)
    if len(first.cells) > 1 and len(body) > 2 and all("." in c for r in body for c in r.cells):
        raise source.error(
            "this may be a row of values or the column numbers; give --header or --no-header",
            first.line,
        )
    return False


def _without_labels(source: Source, names: list[str], rows: list[Row]) -> list[Row]:
    def holds_labels(at: int) -> bool:
        cells = (row.cells[at] for row in rows)
        if not names[at]:  # pandas and R leave the column of row labels unnamed
            return at == 0
        return len(rows) > 1 and all(is_label(cell) and _NAME.fullmatch(cell) for cell in cells)

    every = range(len(rows[0].cells))
    kept = [at for at in every if not holds_labels(at)] or list(every)
    if kept[0] and rows[-1].cells[0].lower() in ("total", "sum"):
        raise source.error("this row holds totals; remove it", rows[-1].line)
    # Two curves must agree on which axis comes first.
    if sorted(names[at].lower() for at in kept) in (["x", "y"], ["x", "y", "z"]):
        kept.sort(key=lambda at: names[at].lower())
    return [Row(line, [cells[at] for at in kept]) for line, cells in rows]


def _refuse_split_decimals(source: Source, names: Row, rows: list[Row]) -> None:
    """1,5 is a point in the plane, unless something suggests one column with decimal commas."""
    lines = [",".join(row.cells) for row in rows]
    if all(re.fullmatch(r"[-+]?\d+(,\d+)?", line) for line in lines):
        one_name = len(names.cells) == 1 and " " not in names.cells[0]
        for row, line in zip(rows, lines, strict=True):
            if "," in line and (one_name or re.search(r",0\d|^-0,", line)):
                raise source.error(
                    f"{shown(line)} may be one number or two; give --decimal , for one "
                    "or --decimal . for two",
                    row.line,
                )
