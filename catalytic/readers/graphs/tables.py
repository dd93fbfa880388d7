"""Graphs from delimited text, in whichever layout it has."""

import re

from catalytic.readers.graphs import adjacency
from catalytic.readers.graphs.edge_lists import parse_edge_list
from catalytic.readers.graphs.parsed import Parsed
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.table import Table, read_table, split_line

# The comments by which SNAP and KONECT files say so.
_UNDIRECTED = re.compile(r"[#%/]+\s*(undirected( graph\b|$)|sym\b)", re.IGNORECASE)
_TWO_SIDED = re.compile(r"%+\s*bip\b")
_MARKED_NAME = re.compile(r"(#|%|//)\w")


def parse_table(
    source: Source, text: str, header: bool | None, columns: list[str], layout: str | None
) -> Parsed:
    table = _with_marked_names(source, text)
    rows = table.rows
    if not layout and (marked := [at for at, c in table.comments.items() if _TWO_SIDED.match(c)]):
        raise source.error(
            "`% bip` marks a bipartite KONECT graph, which is not read, since its two columns give "
            "different vertices the same numbers; rename one side, and write `% sym` here",
            marked[0],
        )
    if header is None and table.headed:
        header = True
    if layout in (None, "lists") and (listed := adjacency.multi_line_lists(rows, text)):
        return listed
    if layout in (None, "lists") and (split := adjacency.colon_lists(text, rows)):
        rows, layout = split, "lists"
    matrix = adjacency.find_matrix(source, rows) if layout in (None, "matrix") else None
    if matrix and not layout and header is not False:
        titled = len(rows) > len(matrix.entries) + bool(matrix.across)
        sure = adjacency.is_surely_a_matrix(source, matrix, insist=header is None and not titled)
        layout = "matrix" if sure else None
    if layout == "matrix":
        if not matrix:
            raise source.error(
                "an adjacency matrix is a square of numbers, with the same names, if any, in its "
                "first row and its first column"
            )
        parsed = matrix.parsed()
    elif layout == "rows":
        parsed = adjacency.two_rows(source, [row.filled for row in rows[bool(header) :]])
    elif layout == "lists" or (not layout and adjacency.are_surely_lists(source, rows)):
        parsed = adjacency.parse_lists(source, rows, header)
    else:
        parsed = parse_edge_list(source, table, text, header, columns, sure=bool(layout))
    if any(map(_UNDIRECTED.match, table.comments.values())):
        return parsed.two_way()
    return parsed


def _with_marked_names(source: Source, text: str) -> Table:
    """A line like `#storm,flood` is no comment if `#storm` is a name in another row."""
    table = read_table(source, text)
    marked: dict[str, dict[int, list[str]]] = {}
    for line, comment in table.comments.items():
        if _MARKED_NAME.match(comment):
            cells = [cell.strip() for cell in split_line(comment[:4096], table.delimiter)]
            marked.setdefault(cells[0], {})[line] = cells
    if not marked:
        return table
    names = {cell for row in table.rows for cell in row.filled}
    waiting, kept = [*names], set()
    while waiting:
        for line, cells in marked.pop(waiting.pop(), {}).items():
            kept.add(line)
            names.update(cells)
            waiting += cells
    widths = {len(row.cells) for row in table.rows} - {1}
    # `#a,b` is an edge that was commented out if `a` is a vertex.
    doubtful = [
        (line, name)
        for name, lines in marked.items()
        for line, cells in lines.items()
        if len(cells) in widths and name.lstrip("#%/") not in names
        if cells[1] in names or _MARKED_NAME.match(cells[1])
    ]
    if doubtful:
        line, name = min(doubtful)
        source.note(
            f"this line was read as a comment; if {shown(name)} is a vertex, put it in double "
            "quotes, and otherwise a space after the mark",
            line,
        )
    return read_table(source, text, not_comments=kept) if kept else table
