"""The vertices and edges of an edge list, told apart from its title, header and weights."""

import re
from decimal import Decimal
from itertools import takewhile

from catalytic.readers.graphs.adjacency import (
    attributes_on,
    doubt_two_rows,
    may_be_lists,
    name_shape,
)
from catalytic.readers.graphs.edge_ends import (
    COLUMN_WORDS,
    described,
    end_columns,
    is_two_way,
    named_ends,
    names_roles,
    with_weight_column,
)
from catalytic.readers.graphs.parsed import Edge, Parsed
from catalytic.readers.shared.decimals import is_label, is_number, is_weight
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.table import Row, Table
from catalytic.readers.shared.titles import commented_titles, header_with, is_numbering, words

_COLUMN_WORD = re.compile("|".join(COLUMN_WORDS))  # a quick look, which rules out most cells
_WHOLE = re.compile(r"-?\d{1,18}(\.\d{1,18}(e\+\d\d)?)?")


def parse_edge_list(
    source: Source, table: Table, text: str, header: bool | None, columns: list[str], *, sure: bool
) -> Parsed:
    """The names come in order of appearance. `sure` says that the rows are edges."""
    rows, start = table.rows, 0
    if header is not False:
        start = header_with(rows, columns) or _body_start(source, rows, header)
    top = rows[start - 1] if start and len(rows[start - 1].filled) > 1 else Row(0, [])
    hints = []
    if start and not header:
        hints.append(f"Line {rows[start - 1].line} was read as a header; --no-header keeps it.")
    rows = [row for row in rows[start:] if row.cells != top.cells or header]
    titles = ["", *top.cells] if _has_row_names(text, top, rows) else top.cells
    if declared := _declared_vertices(top, rows):
        titles = []
    if rows and not start and header is not False:
        commented = commented_titles(table)
        if names_roles(commented) or header_with([Row(0, commented)], columns):
            titles = commented
    ends = first, second = end_columns(source, titles, [row.cells for row in rows], columns)
    pairs = [[cell for at in ends for cell in row.cells[at : at + 1]] for row in rows]
    spelling = _spellings([name for pair in pairs for name in pair if name])
    if not columns:
        _check_rows(source, rows, table.delimiter, len(titles), set(spelling), sure)
    edges: list[Edge] = []
    used = []
    for row, pair in zip(rows, pairs, strict=True):
        if not pair or not pair[0] or (not pair[-1] and len(row.filled) > 1 + min(first, second)):
            raise source.error("a vertex name is missing", row.line)
        if len(pair) == 2 and pair[1]:
            used.append(row)
            two_way = is_two_way(titles, row.cells, ends)
            edges.append((spelling[pair[0]], spelling[pair[1]], two_way))
    if header is None and not titles:
        _doubt_first_row(source, rows)
    if not sure and rows and len(titles) < 3 and may_be_lists(rows):
        source.note(
            "each row was read as one edge; give --layout lists if it is a vertex and its "
            "neighbours, or --layout edges to confirm"
        )
    elif not sure and not titles:
        doubt_two_rows(source, [row.cells for row in rows])
    names = [*spelling.values(), *map(str, declared)]
    parsed = Parsed(names, edges, f"an edge list, {described(titles, ends)}", hints)
    parsed = parsed.weighed_by(attributes_on(text, [row.line for row in used]))
    return with_weight_column(source, parsed, titles, [row.cells for row in used], columns, ends)


def _has_row_names(text: str, top: Row, rows: list[Row]) -> bool:
    """R starts each row with its number in quotes, and gives that column no title."""
    if not top.cells or not rows or any(len(row.cells) != len(top.cells) + 1 for row in rows):
        return False
    lines = text.split("\n")
    return all(re.match(r'\s*"\d+"(?!\W"\d)', lines[row.line - 1]) for row in rows)


def _declared_vertices(top: Row, edges: list[Row]) -> range:
    """The vertices, if `top` can be the line `n m` that counts them and the edges."""
    if top.filled[1:] != [str(len(edges))] or not edges:
        return range(0)
    names = _vertices(edges)
    if not all(re.fullmatch("[0-9]{1,6}", name) for name in (top.filled[0], *names)):
        return range(0)
    first = int("0" not in names)
    declared = range(first, first + int(top.filled[0]))
    return declared if all(int(name) in declared for name in names) else range(0)


def _doubt_first_row(source: Source, rows: list[Row]) -> None:
    wide = [row for row in rows if len(row.filled) > 1]
    if len(wide) < 2:
        return
    top, *body = wide
    names, others = top.filled[:2], _vertices([row for row in rows if row is not top])
    meaning = ""
    if len(body) > 1 and _declared_vertices(top, body):
        meaning = "the numbers of vertices and edges"
    elif others.isdisjoint(names) and not any(map(is_number, top.filled)):
        unlike = {*map(name_shape, others)}.isdisjoint(map(name_shape, names))
        if unlike or (len(names[0]) == 1 and named_ends(top.cells)):
            meaning = "a header"
    elif is_numbering(top.cells, 0) and not any(map(is_number, others)):
        meaning = "the numbers of the columns"
    if meaning:
        source.note(
            f"{shown(' '.join(top.cells))} was read as an edge; give --header if it is {meaning}, "
            "or --no-header to confirm",
            top.line,
        )


def _names_columns(row: Row) -> bool:
    worded = [cell for cell in row.cells if _COLUMN_WORD.search(cell.lower())]
    return sum(bool(words(cell) & COLUMN_WORDS) for cell in worded) > 1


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
    # pandas numbers the columns that have no names, and leaves the corner blank.
    numbered = not rows[top].cells[0] and is_numbering(rows[top].cells[1:], 0)
    if header or (body and (numbered or _stands_apart(rows[top], body))):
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
    """Whether `row` is words over numbers, or a pair like gene1, gene2 or sender, receiver."""
    vertices = _vertices(body)
    if vertices & _vertices([row]) or not all(map(is_label, row.filled)):
        return False
    if names_roles(row.cells):
        return True
    pair = re.fullmatch(r"(\D{4,40})[1aA]\n\1[2bB]", "\n".join(row.cells[:2]))
    return bool(pair and not any(name.startswith(pair[1]) for name in vertices)) or any(
        all(column < len(cells) and is_weight(cells[column]) for _, cells in body)
        for column in range(len(row.cells))
    )


def _is_plain_header(row: Row) -> bool:
    return sum(bool(part) and part <= COLUMN_WORDS for part in map(words, row.cells)) > 1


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


def _spellings(names: list[str]) -> dict[str, str]:
    """Each name's spelling in the graph: numpy and pandas write vertex 2 as 2.0 or 2.000e+00."""
    if all(_WHOLE.fullmatch(name) and Decimal(name) == int(Decimal(name)) for name in names):
        return {name: str(int(Decimal(name))) if "." in name else name for name in names}
    return {name: name for name in names}


def _check_rows(
    source: Source, rows: list[Row], delimiter: str, titled: int, names: set[str], sure: bool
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
        if sure:
            continue
        if delimiter == " " and cells[0].endswith(":"):
            raise source.error("this looks like an adjacency list; give --layout lists", line)
        for cell in filter(None, cells[max(2, titled) :]):
            neighbour = cell in names and (uneven or not is_number(cell))
            if neighbour or (delimiter == " " and not is_weight(cell)):
                raise source.error(
                    f"{shown(cell)} follows the two ends of an edge, but may not be a weight; give "
                    "--columns to pick the two ends, --layout lists for adjacency lists, or "
                    "--layout rows for sources over targets. "
                    "Quote names that have spaces, and start a title or remark with '# '",
                    line,
                )
