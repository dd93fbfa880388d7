"""The titles in a table's header, and the columns that `--columns` picks."""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from catalytic.machine.errors import InputError
from catalytic.readers.shared.source import Source, listed, shown
from catalytic.readers.shared.table import Row, Table, split_line
from catalytic.text import printable

Columns = str | Sequence[str | int] | None

TIMES = {"time", "timestamp", "date", "datetime", "year", "month", "day", "hour", "zeit"}
COUNTERS = {"id", "index", "idx", "no", "nr", "number", "row", "unnamed", "seq", "step", "frame"}


def words(title: str) -> set[str]:
    """The words of `from_node`, `FromNode` or `fromnode`."""
    title = re.sub(r"(?<=[a-z])(node|vertex)", r" \1", title)
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title)}


def is_row_label(title: str) -> bool:
    """pandas and R leave the column of row labels unnamed, and pandas reads that back so."""
    return title in ("", "Unnamed: 0")


def is_numbering(cells: Sequence[str], first: int) -> bool:
    return all(cell == str(at) for at, cell in enumerate(cells, first))


def counts_up(cells: Sequence[str]) -> bool:
    return is_numbering(cells, 0) or is_numbering(cells, 1)


def titles_of(obj: Any) -> list[str]:
    """The titles of a data frame or a structured array."""
    fields = getattr(getattr(obj, "dtype", None), "names", None)
    return [str(title).strip() for title in fields or getattr(obj, "columns", ())]


def commented_titles(table: Table) -> list[str]:
    """The last comment above the rows, if it has a cell for each column, as numpy writes one."""
    above = [text for line, text in table.comments.items() if line < table.rows[0].line]
    cells = split_line(above[-1].lstrip("#%/ \t")[:4096], table.delimiter) if above else []
    return [cell.strip() for cell in cells] if len(cells) == len(table.rows[0].cells) else []


def wanted(columns: Any) -> list[str]:
    """The titles or numbers that were asked for."""
    if columns is None:
        return []
    given = columns.split(",") if isinstance(columns, str) else columns
    items = listed(given, "--columns") if isinstance(given, Iterable) else []
    names = [str(item).strip() for item in items if isinstance(item, str | Integral)]
    if not names or len(names) < len(items) or "" in names or len(set(names)) < len(names):
        raise InputError(
            "--columns takes different titles or numbers, as in from,to or 2,3, and not "
            + shown(columns)
        )
    return names


def header_with(rows: Sequence[Row], names: Sequence[str]) -> int:
    """How many rows lie up to the one that has all these titles. 0 if none has."""
    folded = {name.casefold() for name in names if not name.isdecimal()}
    found = (at for at, row in enumerate(rows[:20], 1) if folded <= {*map(str.casefold, row.cells)})
    return next(found, 0) if folded else 0


def positions(source: Source, names: Sequence[str], titles: Sequence[str], width: int) -> list[int]:
    """Numbers count from 1, unless they are all titles."""
    folded = [title.casefold() for title in titles]
    all_titles = all(name.casefold() in folded for name in names)
    found = []
    for name in names:
        same = [at for at, title in enumerate(titles) if title == name]
        same = same or [at for at, title in enumerate(folded) if title == name.casefold()]
        if not all_titles and re.fullmatch("[0-9]{1,9}", name):
            if not 1 <= int(name) <= width:
                raise source.error(f"there is no column {name}; they count from 1 to {width}")
            same = [int(name) - 1]
        if len(same) > 1:
            raise source.error(f"several columns are titled {shown(name)}; give their numbers")
        if not same:
            known = f"the titles are {shown(', '.join(titles))}" if titles else "give numbers"
            raise source.error(f"no column is titled {shown(name)}; {known}")
        found += same
    if len(set(found)) < len(found):
        raise source.error("--columns names one column twice")
    return found


def option_for(titles: Sequence[str], columns: Sequence[int]) -> str:
    """The option that picks these columns, in a form that any shell passes on."""
    names = [titles[at] if at < len(titles) else "" for at in columns]
    if not all(re.fullmatch(r"\w{1,40}", name) and titles.count(name) == 1 for name in names):
        names = [str(at + 1) for at in columns]
    return f"--columns {','.join(names)}"


def column_name(titles: Sequence[str], at: int) -> str:
    title = printable(titles[at][:40]) if at < len(titles) else ""
    return f"column {at + 1} ({title})" if title else f"column {at + 1}"
