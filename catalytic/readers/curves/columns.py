"""The numbers of a table, told apart from its title, header and row labels."""

import re
from collections.abc import Sequence
from itertools import takewhile

from catalytic.readers.curves.axes import names_axes
from catalytic.readers.shared.decimals import is_label, is_value
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.table import Row, Table
from catalytic.readers.shared.titles import (
    commented_titles,
    header_with,
    is_numbering,
    is_row_label,
    positions,
)

# p1 or St. Gallen, but not N 45.2 or x=1, which hold a value.
_NAME = re.compile(r"[^\W\d][^\d=]*\d*")


def value_rows(
    source: Source, table: Table, header: bool | None, decimal: str | None, asked: list[str]
) -> tuple[list[str], Sequence[int], list[Row]]:
    """Any titles, the columns that should hold numbers, and the rows cut to these."""
    rows, start = table.rows, 0
    if rows and header is not False:
        start = max(header_with(rows, asked), _body_start(source, table, header))
    above, rows = rows[:start], rows[start:]
    names = above[-1] if above else Row(0, [])
    repeats = any(map(is_label, names.cells))
    rows = [row for row in rows if not repeats or row.cells != names.cells]
    if table.delimiter == "," and not decimal:
        _refuse_split_decimals(source, names, rows)
    if not rows:
        return [], [], []
    if not above and header is not False:
        above = [Row(0, commented_titles(table))]
    # A row of units may follow the titles.
    for row in above:
        fits = len(row.cells) == len(rows[0].cells)
        if header_with([row], asked) or (fits and names_axes(row.cells)):
            names = row
    if len(names.filled) < 2 and any(names.cells[:1]) and len(rows[0].cells) > 1:
        names = Row(names.line, [])  # a title, perhaps padded wider than the values
    width = max(at + 1 for row in [names, *rows] for at, cell in enumerate(row.cells) if cell)
    if start:
        rows = [Row(line, cells[:width]) for line, cells in rows]
    titles = names.cells[:width]
    if asked:
        if len(titles) == width - 1:  # R gives the column of row numbers no title
            if not _counts_rows(rows, 1) and not all(map(str.isdecimal, asked)):
                raise _too_few_titles(source, names, rows[0], "give the columns by number")
            titles = ["", *titles]
        kept = positions(source, asked, titles, width)
        return titles if len(titles) == width else [], kept, _cut(rows, kept)
    if len(titles) == width and all(len(row.cells) == width for row in rows):
        kept = value_columns(titles, [row.cells for row in rows])
        if kept[0] and rows[-1].cells[0].lower() in ("total", "sum"):
            raise source.error("this row holds totals; remove it", rows[-1].line)
        # Between spaces, a line with more words than there are columns is a title.
        return titles if len(names.filled) <= width else [], kept, _cut(rows, kept)
    # R writes row numbers that the header does not mention. Between spaces it may be a title.
    suspect = table.delimiter != " " or _counts_rows(rows, 1)
    if header is None and suspect and 1 < len(names.cells) < len(rows[0].cells):
        fix = "give --header if they all hold values, or --columns to pick some"
        raise _too_few_titles(source, names, rows[0], fix)
    return [], range(len(rows[0].cells)), rows


def value_columns(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """Under a header, the columns that are no labels."""

    def holds_labels(at: int) -> bool:
        if is_row_label(titles[at]):
            return at == 0
        cells = (row[at] for row in rows)
        return len(rows) > 1 and all(is_label(cell) and _NAME.fullmatch(cell) for cell in cells)

    every = range(len(titles))
    return [at for at in every if not holds_labels(at)] or list(every)


def _cut(rows: list[Row], kept: Sequence[int]) -> list[Row]:
    return [
        Row(line, [cells[at] if at < len(cells) else "" for at in kept]) for line, cells in rows
    ]


def _too_few_titles(source: Source, names: Row, row: Row, fix: str) -> Exception:
    cause = f"this line names {len(names.cells)} columns, but line {row.line} has {len(row.cells)}"
    return source.error(f"{cause}; {fix}", names.line)


def _body_start(source: Source, table: Table, header: bool | None) -> int:
    """How many rows of title and header come before the values."""
    rows = table.rows
    last = rows[-1].filled

    def is_heading(row: Row) -> bool:
        labels, values = (sum(map(test, row.filled)) for test in (is_label, is_value))
        if not values:
            return labels > 0
        # A word among numbers, in a row shaped like the rest, may be a slip in the first point.
        unlike = len(row.filled) != len(last) and all(map(is_value, last))
        return unlike and is_label(row.filled[0]) and labels >= values

    start = len(list(takewhile(is_heading, rows)))
    return start or int(header or _has_numbered_columns(source, table))


def _counts_rows(rows: list[Row], first: int) -> bool:
    return is_numbering([row.cells[0] for row in rows], first)


def _has_numbered_columns(source: Source, table: Table) -> bool:
    """Whether the first row is the 0, 1, ... that pandas writes over unnamed columns."""
    first, *body = table.rows
    if not is_numbering(first.filled, 0) or not body:
        return False
    if not first.cells[0]:
        return _counts_rows(body, 0)
    decimals = all("." in cell for row in body for cell in row.cells)
    if len(first.cells) > 1 and len(body) > 2 and decimals:
        raise source.error(
            "this may be a row of values or the column numbers; give --header or --no-header",
            first.line,
        )
    # Distances on a line, such as 0,1 over 1,0, begin in the same way.
    square = [row.cells for row in table.rows]
    symmetric = square == [list(column) for column in zip(*square, strict=False)]
    if decimals or (len(first.cells) > 1 and table.delimiter != " " and not symmetric):
        source.note(
            "this row was read as values; give --header if it numbers the columns, as pandas "
            "does, or --no-header to confirm",
            first.line,
        )
    return False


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
