"""The vertices and edges of Matrix Market files."""

import re
from collections.abc import Iterator

from catalytic.readers.graphs.adjacency import is_edge
from catalytic.readers.graphs.parsed import Edge, Parsed
from catalytic.readers.shared.decimals import is_value
from catalytic.readers.shared.source import MAX_ITEMS, Source

# Network Repository writes one % where the standard has two.
BANNER = re.compile(r"\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)
_KIND = re.compile(
    r"matrix (coordinate|array) (\w+) (general|symmetric|skew-symmetric|hermitian)\b.*"
)


def parse_market(source: Source, text: str, banner: str) -> Parsed:
    if not (kind := _KIND.fullmatch(" ".join(banner.lower().split()))):
        raise source.error(
            "a Matrix Market graph begins like `%%MatrixMarket matrix coordinate real general`"
        )
    listed, symmetry = kind[1] == "coordinate", kind[3]
    values, skew = {"pattern": 0, "complex": 2}.get(kind[2], 1), symmetry == "skew-symmetric"
    lines = _lines(text)
    line, sizes = next(lines, (None, []))
    if len(sizes) != 2 + listed or not all(map(_is_count, sizes)):
        counts = "rows, columns and entries" if listed else "rows and columns"
        raise source.error(f"Matrix Market needs the numbers of {counts} here", line)
    n, columns, *stated = map(int, sizes)
    if n != columns:
        cause = f"this Matrix Market matrix is {n:,} by {columns:,}, and a graph's is square"
        raise source.error(cause, line)
    two_way = symmetry != "general"
    count = stated[0] if listed else n * (n - 1 if skew else n + 1) // 2 if two_way else n * n
    if max(n, count) > MAX_ITEMS:
        raise source.error(f"more than the limit of {MAX_ITEMS:,} vertices or entries", line)
    # An array goes down each column, and a symmetric one has only its lower triangle.
    places = ((u, v) for v in range(1, n + 1) for u in range(v + skew if two_way else 1, n + 1))
    edges: list[Edge] = []
    weights, found = [], 0
    for found, (line, cells) in enumerate(lines, 1):
        if found > count:
            raise source.error(f"an entry too many: the file announces {count:,}", line)
        ends, entry = (cells[:2], cells[2:]) if listed else ([*map(str, next(places))], cells)
        if len(ends) < 2 or not all(_is_count(end) and 1 <= int(end) <= n for end in ends):
            raise source.error(f"an entry begins with a row and a column from 1 to {n:,}", line)
        if len(entry) < values or not all(map(is_value, entry)):
            raise source.error(f"a {kind[2]} Matrix Market entry needs its value as a number", line)
        if not values or any(map(is_edge, entry[:values])):
            edges.append((str(int(ends[0])), str(int(ends[1])), two_way))
            weight = "+".join(entry[: max(1, values)]) or None
            weights.append(f"-{weight.lstrip('+-')}" if skew and weight else weight)
    if found < count:
        raise source.error(f"the file announces {count:,} entries, and ends after {found:,}")
    origin = "Matrix Market, from row to column, numbered from 1"
    return Parsed([str(v) for v in range(1, n + 1)], edges, origin, weights=weights)


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, found in enumerate(re.finditer("^.*$", text, re.MULTILINE), 1):
        if (cells := found[0].split(maxsplit=4)) and not cells[0].startswith("%"):
            yield line, cells


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 19
