"""Tables that hold adjacency lists or an adjacency matrix, and how to tell them from edges."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import dropwhile
from typing import Any, NamedTuple
from unicodedata import normalize

from catalytic.machine.errors import InputError
from catalytic.readers.graphs.edge_ends import titles_edges
from catalytic.readers.graphs.parsed import Parsed, sum_to_one
from catalytic.readers.shared.decimals import is_label, is_number, is_weight, parse_weight
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.table import Row
from catalytic.readers.shared.titles import is_numbering, words

_NO_EDGE = re.compile(
    r"([-+]?(0+[.,]?0*|[.,]0+)(e[-+]?\d+| ?%|/\d+)?|false|inf|∞|nan|n/?a|-)?", re.IGNORECASE
)
_BIT = re.compile(r"[01]([.,]0+(e\+00)?)?|true|false", re.IGNORECASE)
_COLON = re.compile(r'([^:,;|"{\t]+):(\s[^:"]*)?')
_ATTRIBUTE = re.compile(r"'(\w{1,40})': (?:np\.\w{1,12}\()?([^,})]*)")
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
        entries = {
            (u, v, False): "1" if cell.lower() == "true" else cell
            for u, cells in zip(names, self.entries, strict=True)
            for v, cell in zip(self.across or names, cells, strict=True)
            if is_edge(cell)
        }
        origin = matrix_origin(bool(self.down or self.across))
        return Parsed(names, [*entries], origin, weights=[*entries.values()])

    @property
    def holds_chances(self) -> bool:
        """Whether its rows or columns sum to 1, and as edges it would have a vertex like 0.5."""
        try:
            rows = [
                [parse_weight(c.replace(",", ".") if is_edge(c) else "0") for c in cells]
                for cells in self.entries
            ]
        except InputError:
            return False
        sides = rows, zip(*rows, strict=True)
        sums = ((sum(line, Fraction()) for line in lines) for lines in sides)
        has_fractions = any(x.denominator > 1 for row in rows for x in row[:2])
        return has_fractions and any(map(sum_to_one, sums))


def is_edge(entry: str) -> bool:
    return not _NO_EDGE.fullmatch(normalize("NFKC", entry))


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
    return bool(is_weight(cell) or _NO_EDGE.fullmatch(cell) or _BIT.fullmatch(cell))


def is_surely_a_matrix(source: Source, matrix: Matrix, *, insist: bool) -> bool:
    """Where it may be edges too, that is noted, or with `insist` refused if it hardly can be."""
    down, across, entries = matrix
    size, worded = len(entries), all(map(is_label, across or down))
    bits = size > 2 and matrix.is_binary
    if size < 2 or (titles_edges(across) and not down):
        return False
    if (down and across and (worded or bits or size > 3)) or matrix.holds_chances:
        return True
    if down and across:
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
    fractions = (re.fullmatch(r"\d+[.,]0*[1-9]\d*", name) for pair in pairs for name in pair)
    if len(pairs) == 2:
        return (odd and matrix.is_binary) or any(fractions)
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


def multi_line_lists(rows: Sequence[Row], text: str) -> Parsed | None:
    """As networkx writes them: a vertex and its degree, and then a line for each neighbour."""
    names: list[str] = []
    edges, lines, left = [], [], 0
    for line, cells in rows:
        if left and len(cells) == 1:
            edges.append((names[-1], cells[0], False))
            lines.append(line)
            left -= 1
        elif not left and len(cells) == 2 and re.fullmatch("[0-9]{1,9}", cells[1]):
            names.append(cells[0])
            left = int(cells[1])
        else:
            return None
    # Without attributes, numbers in this order are also plain lists or edges.
    if left or not edges or ("{" not in text and all(map(str.isdecimal, names))):
        return None
    return Parsed(names, edges, "multi-line adjacency lists").weighed_by(attributes_on(text, lines))


def attributes_on(text: str, lines: Sequence[int]) -> list[dict[str, str]]:
    """Those that networkx writes after an edge, as in `a b {'weight': 3}`."""
    every = text.split("\n") if "{'" in text else []
    return [dict(_ATTRIBUTE.findall(every[line - 1])) for line in lines if every]


def two_rows(source: Source, rows: Sequence[Sequence[Any]]) -> Parsed:
    if len(rows) != 2 or len(rows[0]) != len(rows[1]):
        raise source.error("--layout rows takes a row of sources, and as many targets below it")
    edges = [(u, v, False) for u, v in zip(*rows, strict=True)]
    return Parsed([], edges, "a row of sources over a row of targets")


def doubt_two_rows(
    source: Source, rows: Sequence[Sequence[str]], *, in_array: bool = False
) -> None:
    """Where two rows were read as two edges, but what follows their ends may be vertices too."""
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2:
        ends, rest = {*rows[0][:2], *rows[1][:2]}, {*rows[0][2:], *rows[1][2:]}
        alike = {*map(name_shape, rest)} <= {*map(name_shape, ends)}
        if ends & rest or (alike and (in_array or len(rows[0]) > 4)):
            source.note(
                "each row was read as an edge; give --layout rows if the first holds sources and "
                "the second targets, or --layout edges to confirm"
            )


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
