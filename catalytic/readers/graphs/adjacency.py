"""Tables that hold adjacency lists or an adjacency matrix, and how to tell them from edges."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile
from typing import NamedTuple
from unicodedata import normalize

from catalytic.readers.graphs.edge_ends import titles_edges
from catalytic.readers.graphs.parsed import Parsed
from catalytic.readers.shared.decimals import is_label, is_number
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.table import Row
from catalytic.readers.shared.titles import is_numbering, words

_NO_EDGE = re.compile(
    r"([-+]?(0+[.,]?0*|[.,]0+)(e[-+]?\d+)?|false|inf|∞|nan|n/?a|-)?", re.IGNORECASE
)
_BIT = re.compile(r"[01]([.,]0+(e\+00)?)?|true|false", re.IGNORECASE)
_COLON = re.compile(r'([^:,;|"{\t]+):(\s[^:"]*)?')
_NEIGHBOURS = {"neighbors", "neighbours", "successors", "adjacency", "children", "targets"}


class Matrix(NamedTuple):
    """The names down the side and across the top are empty if the table has none."""

    down: list[str]
    across: list[str]
    entries: list[list[str]]

    @property
    def is_binary(self) -> bool:
        return all(_BIT.fullmatch(cell) for cells in self.entries for cell in cells)

    def parsed(self) -> Parsed:
        names = self.down or self.across or [str(at) for at in range(len(self.entries))]
        edges = [
            (u, v, False)
            for u, cells in zip(names, self.entries, strict=True)
            for v, cell in zip(self.across or names, cells, strict=True)
            if not _NO_EDGE.fullmatch(normalize("NFKC", cell))
        ]
        return Parsed(names, edges, matrix_origin(bool(self.down or self.across)))


def matrix_origin(named: bool) -> str:
    return "an adjacency matrix, from row to column" + ("" if named else ", numbered from 0")


def _squares(rows: list[list[str]]) -> Iterator[Matrix]:
    """The ways to see a square in the rows: with names on both sides, on none, or on one."""
    top, *body = rows
    names, last = [*filter(None, top)], [cells[-1] for cells in body if len(cells) == len(rows)]
    if len(last) == len(body) > 1 and sorted(names) == sorted(last) and all(map(is_label, names)):
        # The names of the rows stand in the last column.
        yield Matrix(last, names, [cells[:-1] for cells in body])
    widths, down = {len(cells) for cells in body}, [cells[0] for cells in body]
    across = top[-len(body) :]
    corner = top[: -len(body)]
    if widths == {len(rows)} and len(corner) < 2 and not any(map(is_number, corner)):
        if across == [f"V{name}" for name in down]:  # as R names them
            across = down
        if sorted(across) != sorted(down):
            spelled = {name.casefold(): name for name in down}
            across = [spelled.get(name.casefold(), name) for name in across]
        if sorted(across) == sorted(down):
            yield Matrix(down, across, [cells[1:] for cells in body])
    widths.add(len(top))
    if widths == {len(rows)}:
        yield Matrix([], [], rows)
    elif widths == {len(body)}:
        yield Matrix([], top, body)
    elif widths == {len(rows) + 1} and is_label(top[0]):
        yield Matrix([top[0], *down], [], [cells[1:] for cells in rows])


def find_matrix(source: Source, rows: Sequence[Row]) -> Matrix | None:
    untitled = list(dropwhile(lambda row: len(row.filled) == 1 and is_label(row.cells[0]), rows))
    for matrix in _squares([row.cells for row in untitled]) if untitled else ():
        names = matrix.down or matrix.across
        if len({*names} - {""}) < len(names):
            continue
        body = zip(untitled[-len(matrix.entries) :], matrix.entries, strict=True)
        wrong = ((row.line, cell) for row, cells in body for cell in cells if not _is_entry(cell))
        if not (first := next(wrong, None)):
            return matrix
        if matrix.down and matrix.across and not untitled[0].cells[0] and is_label(names[0]):
            raise source.error(f"{shown(first[1])} is no entry of an adjacency matrix", first[0])
    return None


def _is_entry(cell: str) -> bool:
    return bool(is_number(cell) or _NO_EDGE.fullmatch(cell) or _BIT.fullmatch(cell))


def is_surely_a_matrix(source: Source, matrix: Matrix, *, insist: bool) -> bool:
    """Where it may be edges too, that is noted, or with `insist` refused if it hardly can be."""
    down, across, entries = matrix
    size, worded = len(entries), all(map(is_label, across or down))
    bits = size > 2 and matrix.is_binary
    if size < 2 or (titles_edges(across) and not down):
        return False
    if down and across:
        if worded or bits or size > 3:
            return True
        hardly = doubtful = True
    elif across:
        if (titled := worded or is_numbering(across, 0)) and bits:
            return True
        hardly, doubtful = False, titled and _is_odd_as_edges(matrix)
    elif down:
        hardly, doubtful = False, worded and matrix.is_binary
    else:
        numbers = all(is_number(cell) for cells in entries for cell in cells)
        hardly, doubtful = bits or (size > 3 and numbers), _is_odd_as_edges(matrix)
    option = "--layout matrix" + ("" if down or across else ", which numbers the vertices from 0")
    if hardly and insist:
        raise source.error(
            f"this looks like an adjacency matrix; give {option}, or --layout edges for edges"
        )
    if doubtful or (hardly and not insist):
        source.note(
            f"each row was read as an edge; for an adjacency matrix give {option}, "
            "or --layout edges to confirm"
        )
    return False


def _is_odd_as_edges(matrix: Matrix) -> bool:
    """Whether the rows would hold a loop, a repeated edge, a weight of 0 or a vertex like 0.5."""
    pairs = [(cells[0], cells[1]) for cells in matrix.entries]
    odd = len({*pairs}) < len(pairs) or any(u == v for u, v in pairs)
    if len(pairs) == 2:
        return odd and matrix.is_binary
    fractions = (re.fullmatch(r"\d+[.,]0*[1-9]\d*", name) for pair in pairs for name in pair)
    zeros = (cell and _NO_EDGE.fullmatch(cell) for cells in matrix.entries for cell in cells[2:])
    return odd or any(fractions) or any(zeros)


def colon_lists(text: str, rows: Sequence[Row]) -> list[Row]:
    """If every row is like `a: b, c` and starts with a new name, the rows split at the colon."""
    lines, split = text.split("\n"), []
    for line, _ in rows:
        if not (match := _COLON.fullmatch(lines[line - 1].partition(" # ")[0].strip())):
            return []
        split.append(Row(line, [match[1].strip(), (match[2] or "").strip()]))
    heads = {row.cells[0] for row in split}
    # In `a b weight: 3`, what stands before the colon is no name.
    listed = (name.strip() for row in split for name in row.cells[1].split(","))
    named = not any(" " in head for head in heads) or not heads.isdisjoint(listed)
    return split if named and len(heads) == len(split) else []


def _has_list_header(rows: Sequence[Row]) -> bool:
    titles = rows[0].filled if rows else []
    return len(titles) == 2 and is_label(titles[0]) and bool(words(titles[1]) & _NEIGHBOURS)


def are_surely_lists(source: Source, rows: Sequence[Row]) -> bool:
    if _has_list_header(rows) and words(rows[0].filled[0]) & {"node", "vertex", "id", "source"}:
        return True
    return source.suffix == ".adjlist"


def parse_lists(source: Source, rows: Sequence[Row], header: bool | None) -> Parsed:
    """Each row is a vertex and then its neighbours, in cells of their own or all in one."""
    if header or (header is None and _has_list_header(rows)):
        rows = rows[1:]
    if missing := [row.line for row in rows if not row.cells[0]]:
        raise source.error("a vertex name is missing", missing[0])
    lists, packed = [row.filled for row in rows], all(len(row.filled) < 3 for row in rows)
    heads = dict.fromkeys(cells[0] for cells in lists)
    between = r"\s*[,;|]\s*" if any(" " in head for head in heads) else r"[\s,;|]+"

    def unpacked(cell: str) -> list[str]:
        if cell in heads or not packed:
            return [cell]
        return [name.strip("'") for name in re.split(between, cell.strip("[]")) if name]

    edges = [(u, v, False) for u, *rest in lists for cell in rest for v in unpacked(cell)]
    return Parsed([*heads], edges, "adjacency lists, from the first name in a row to the others")


def may_be_lists(rows: Sequence[Row]) -> bool:
    """Whether rows that were read as edges may each be a vertex and its neighbours."""
    lists = [row.filled for row in rows]
    heads = {cells[0] for cells in lists}
    if len(heads) < len(lists) or any(len({*cells}) < len(cells) for cells in lists):
        return False
    seconds = {cell for cells in lists for cell in cells[1:2]}
    extras = {cell for cells in lists for cell in cells[2:]}
    if not extras:
        packed = (re.split(r"[\s,;|]+", cell.strip("[]")) for cell in seconds - heads)
        return any(len(names) > 1 and {*names} <= heads | seconds for names in packed)
    if extras <= heads:
        return seconds <= heads or any(len(cells) == 1 for cells in lists)
    names = heads | seconds | extras
    if all(re.fullmatch("[0-9]{1,9}", name) for name in names):
        numbers = sorted(map(int, names))
        gapless = numbers[-1] - numbers[0] < len(numbers)
        return len(lists) > 1 and gapless and len(extras) * 2 > len(lists)
    uneven = len({len(cells) for cells in lists if len(cells) > 1}) > 1
    alike = {*map(name_shape, extras)} <= {*map(name_shape, heads | seconds)}
    return alike or (uneven and not any(map(is_number, extras)))


def name_shape(name: str) -> str:
    """Single letters have one shape, and so do v1 and v22."""
    return "a" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)
