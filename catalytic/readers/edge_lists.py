"""The vertices and edges of an edge list, told apart from its title, header and weights."""

import re
from collections.abc import Sequence
from decimal import Decimal

from catalytic.readers.decimals import is_label, is_number
from catalytic.readers.source import Source, shown
from catalytic.readers.table import Row, read_table

_SOURCE = {"source", "src", "from", "origin", "start", "parent", "von", "quelle"}
_TARGET = {"target", "tgt", "dst", "dest", "destination", "to", "end", "child", "nach", "ziel"}
_COLUMN_WORDS = _SOURCE | _TARGET | {"node", "vertex", "id", "name", "head", "tail"}
# The comments by which SNAP and KONECT files say so.
_UNDIRECTED = re.compile(r"[#%/]+\s*(undirected( graph\b|$)|sym\b)", re.IGNORECASE)
_WHOLE = re.compile(r"-?\d{1,18}(\.\d{1,18}(e\+\d\d)?)?")


def parse_edge_list(
    source: Source, text: str, header: bool | None
) -> tuple[list[str], list[tuple[str, str]], list[str]]:
    """The names in order of appearance, the edges, and notes on what was assumed."""
    rows, delimiter, comments = read_table(source, text)
    start = 0 if header is False else _body_start(source, rows, header)
    notes = []
    if start and not header:
        notes.append(f"Line {rows[start - 1].line} was read as a header; --no-header keeps it.")
    titles = rows[start - 1].cells if start and len(rows[start - 1].filled) > 1 else []
    rows = [row for row in rows[start:] if row.cells != titles or header]
    first, second = _end_columns(titles)
    ends = [[cell for at in (first, second) for cell in row.cells[at : at + 1]] for row in rows]
    spelling = _spellings([name for pair in ends for name in pair if name])
    if header is None and is_adjacency_matrix(
        [row.cells[not titles[0] if titles else 0 :] for row in rows]
    ):
        raise source.error(
            "this looks like an adjacency matrix; list the edges one to a line, "
            "or give --no-header if these are edges",
            rows[0].line,
        )
    _check_rows(source, rows, delimiter, len(titles), set(spelling))
    undirected = any(map(_UNDIRECTED.match, comments))
    edges = []
    for row, pair in zip(rows, ends, strict=True):
        if not pair or not pair[0] or (not pair[-1] and len(row.filled) > 1 + min(first, second)):
            raise source.error("a vertex name is missing", row.line)
        if len(pair) == 2 and pair[1]:
            u, v = (spelling[name] for name in pair)
            edges.append((u, v))
            if undirected or "undirected" in map(str.lower, row.cells[2:]):
                edges.append((v, u))
    return list(spelling.values()), edges, notes


def is_adjacency_matrix(rows: Sequence[Sequence[object]]) -> bool:
    return len(rows) > 2 and all(
        len(row) == len(rows) and all(str(cell) in ("0", "1", "0.0", "1.0") for cell in row)
        for row in rows
    )


def _words(cell: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", cell)}


def _names_columns(row: Row) -> bool:
    return sum(bool(_words(cell) & _COLUMN_WORDS) for cell in row.cells) > 1


def _body_start(source: Source, rows: list[Row], header: bool | None) -> int:
    """How many rows of title and header come before the edges."""
    wide = [at for at, row in enumerate(rows) if len(row.filled) > 1]
    if not wide:
        return 1 if header and rows else 0
    at = wide[0]
    named = [at for at in wide if _names_columns(rows[at])]
    # Names like node1 and node2 are vertices if later lines have others of the kind.
    if named and named[0] in wide[:4] and all(rows[n].cells == rows[named[0]].cells for n in named):
        above = {cell for row in rows[: named[0] + 1] for cell in row.filled[:2]}
        below = {
            c for r in rows[named[0] :] if r.cells != rows[named[0]].cells for c in r.cells[:2]
        }
        if not above & below and (named[0] == at or _is_plain_header(rows[named[0]])):
            return named[0] + 1
        if header is None and named[0] == at and _is_plain_header(rows[at]):
            raise _header_or_edge(source, rows[at], "column names")
    if header:
        return at + 1
    row, body = rows[at], [rows[n] for n in wide[1:]]
    vertices = {cell for other in body for cell in other.cells[:2]}
    if body and not vertices & set(row.cells[:2]) and all(map(is_label, row.filled)):
        # Words over a column of numbers name that column.
        for column in range(len(row.cells)):
            if all(is_number("".join(other.cells[column : column + 1])) for other in body):
                return at + 1
    if at == 0 and _counts_the_rest(row, body):
        raise _header_or_edge(source, row, "the numbers of vertices and edges")
    return 0


def _is_plain_header(row: Row) -> bool:
    return sum(bool(words) and words <= _COLUMN_WORDS for words in map(_words, row.cells)) > 1


def _counts_the_rest(row: Row, body: list[Row]) -> bool:
    vertices = {cell for other in body for cell in other.cells[:2]}
    if row.cells[1:] != [str(len(body))] or not all(cell.isdecimal() for cell in vertices):
        return False
    return len(body) > 1 and row.cells[0] == str(len(vertices))


def _header_or_edge(source: Source, row: Row, meaning: str) -> Exception:
    return source.error(
        f"{shown(' '.join(row.cells))} may be an edge or {meaning}; "
        "give --header to skip it or --no-header to keep it",
        row.line,
    )


def _end_columns(titles: list[str]) -> tuple[int, int]:
    """The columns of an edge's two ends: those so named, or else the first two with a name."""
    starts, stops = (
        [at for at, title in enumerate(titles) if _words(title) & words]
        for words in (_SOURCE, _TARGET)
    )
    if starts and stops and starts[0] != stops[0]:
        found = starts[0], stops[0]
        # start_time and end_time name no vertices.
        if _is_plain_header(Row(0, [titles[at] for at in found])) or max(found) < 2:
            return found
    return (1, 2) if len(titles) > 2 and not titles[0] else (0, 1)


def _spellings(names: list[str]) -> dict[str, str]:
    """Each name's spelling in the graph: numpy and pandas write vertex 2 as 2.0 or 2.000e+00."""
    if all(_WHOLE.fullmatch(name) and Decimal(name) == int(Decimal(name)) for name in names):
        return {name: str(int(Decimal(name))) if "." in name else name for name in names}
    return {name: name for name in names}


def _check_rows(
    source: Source, rows: list[Row], delimiter: str, titled: int, names: set[str]
) -> None:
    """Refuse lines that would otherwise lose an edge without a word."""
    uneven = len({len(row.cells) for row in rows if len(row.filled) > 1}) > 1
    for line, cells in rows:
        parts = re.split(r"[\s,;|]+", cells[0])
        if len(cells) == 1 < len(parts) and names.issuperset(parts[:2]):
            raise source.error(f"{shown(cells[0])} is not delimited like the other lines", line)
        for cell in filter(None, cells[max(2, titled) :]):
            if (uneven and cell in names) or (delimiter == " " and not is_number(cell)):
                raise source.error(
                    f"{shown(cell)} follows the two ends of an edge, but may not be a weight. Give "
                    "one edge to a line, quote names with spaces, and start a remark with '# '",
                    line,
                )
