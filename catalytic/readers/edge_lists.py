"""The vertices and edges of an edge list, told apart from its title, header and weights."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile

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
    if header is None and _is_matrix(titles, rows):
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


def _is_matrix(titles: list[str], rows: list[Row]) -> bool:
    cells = [row.cells for row in rows]
    down = [row[0] for row in cells]
    if len(rows) > 1 and (titles[1:] == down or (not down[0] and cells[0] == down)):
        return True
    square = all(len(row) == len(rows) and all(map(is_number, row)) for row in cells)
    return (square and len(rows) > 3 and not titles) or is_adjacency_matrix(cells)


def _words(cell: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", cell)}


def _names_columns(row: Row) -> bool:
    return sum(bool(_words(cell) & _COLUMN_WORDS) for cell in row.cells) > 1


def _body_start(source: Source, rows: list[Row], header: bool | None) -> int:
    """How many rows of title and header come before the edges."""
    wide = [at for at, row in enumerate(rows) if len(row.filled) > 1]
    if not wide:
        return 1 if header and rows else 0
    top = wide[0]
    named = [at for at in wide if _names_columns(rows[at])]
    # Names like node1 and node2 are vertices if later lines have others of the kind.
    if named and named[0] in wide[:4] and len({tuple(rows[at].cells) for at in named}) == 1:
        at = named[0]
        below = [row for row in rows[at:] if row.cells != rows[at].cells]
        recurs = _vertices(rows[: at + 1]) & _vertices(below)
        if not recurs and (at == top or _is_plain_header(rows[at])):
            return at + 1
        if header is None and at == top and _is_plain_header(rows[at]):
            raise _header_or_edge(source, rows[at], "column names")
    body = [rows[at] for at in wide[1:]]
    if header or (body and _stands_apart(rows[top], body)):
        return top + 1
    if top == 0 and _counts_the_rest(rows[0], body):
        raise _header_or_edge(source, rows[0], "the numbers of vertices and edges")
    # A phrase above names of one word is a title, not an isolated vertex.
    if top and " " in rows[0].filled[0] and " " not in "".join(_vertices(rows[top:])):
        return len(list(takewhile(lambda row: " " in row.filled[0], rows[:top])))
    return 0


def _vertices(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.filled[:2]}


def _stands_apart(row: Row, body: list[Row]) -> bool:
    """Whether `row` is words over a column of numbers, or a pair like gene1, gene2."""
    vertices = _vertices(body)
    if vertices & _vertices([row]) or not all(map(is_label, row.filled)):
        return False
    pair = re.fullmatch(r"(\D{4,40})[1aA]\n\1[2bB]", "\n".join(row.cells[:2]))
    return bool(pair and not any(name.startswith(pair[1]) for name in vertices)) or any(
        all(column < len(cells) and is_number(cells[column]) for _, cells in body)
        for column in range(len(row.cells))
    )


def _is_plain_header(row: Row) -> bool:
    return sum(bool(words) and words <= _COLUMN_WORDS for words in map(_words, row.cells)) > 1


def _counts_the_rest(row: Row, body: list[Row]) -> bool:
    vertices = _vertices(body)
    counts = [str(len(vertices)), str(len(body))]
    return len(body) > 1 and row.filled == counts and all(map(str.isdecimal, vertices))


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
        if len(cells) == 1 and len(parts) in (2, 3) and names.intersection(parts[:2]):
            raise source.error(
                f"{shown(cells[0])} may be one name or an edge; use one delimiter on every line, "
                "after a lone name too",
                line,
            )
        if delimiter == " " and cells[0].endswith(":"):
            raise source.error("this looks like an adjacency list; give one edge to a line", line)
        for cell in filter(None, cells[max(2, titled) :]):
            neighbour = cell in names and (uneven or not is_number(cell))
            if neighbour or (delimiter == " " and not is_number(cell)):
                raise source.error(
                    f"{shown(cell)} follows the two ends of an edge, but may not be a weight; give "
                    "one edge to a line, weigh all or none, quote names that have spaces, and "
                    "start a title or remark with '# '",
                    line,
                )
