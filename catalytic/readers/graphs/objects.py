"""Graphs from networkx, dictionaries, lists, arrays and data frames."""

from collections.abc import Iterable, Mapping, Set
from numbers import Number
from typing import Any

from catalytic.machine.errors import InputError
from catalytic.readers.graphs import adjacency
from catalytic.readers.graphs.edge_ends import (
    described,
    end_columns,
    is_two_way,
    names_roles,
    with_weight_column,
)
from catalytic.readers.graphs.parsed import Edge, Parsed
from catalytic.readers.shared.source import MAX_ITEMS, Source, listed, shown
from catalytic.readers.shared.table import Row
from catalytic.readers.shared.titles import is_numbering, titles_of

_GRAPH = Source("the graph", b"")
_WEIGHTS = (Number, Mapping)


def parse_object(obj: Any, columns: list[str], layout: str | None) -> Parsed:
    if hasattr(obj, "is_directed") and hasattr(obj, "adj"):
        _refuse_table_options("a networkx graph", columns, layout)
        found, two_way = listed(obj.edges(data=True), "the graph"), not obj.is_directed()
        parsed = Parsed(list(obj), [(u, v, two_way) for u, v, _ in found], "a networkx graph")
        return parsed.weighed_by([attributes for _, _, attributes in found])
    if isinstance(obj, Mapping) and not hasattr(obj, "tocoo"):
        _refuse_table_options("a dict of neighbours", columns, layout)
        return _neighbours(obj)
    if layout == "matrix" or (not layout and _is_matrix(obj)):
        return _matrix(obj)
    titles, given = titles_of(obj), _items(obj, "the edges of a graph")
    for edge in given:
        if isinstance(edge, Mapping | Set):
            raise InputError(f"{shown(edge)} has no order; give each edge as a tuple")
    rows = [_items(edge, "an edge") for edge in given]
    if layout == "lists":
        return _lists(rows)
    tabular, widths = hasattr(obj, "shape"), [len(row) for row in rows]
    # Two rows of edges would have at most three columns.
    wide = len(rows) == 2 and widths[0] == widths[1] > 3 and is_numbering(titles, 0)
    if layout == "rows" or (wide and not layout):
        return adjacency.two_rows(_GRAPH, rows)
    # Pairs written as tuples are plainly edges.
    if not layout and (tabular or not all(isinstance(e, tuple) and len(e) == 2 for e in given)):
        if rows and all(len(row) == len(rows) and {*map(type, row)} == {bool} for row in rows):
            return _matrix(rows)
        if _is_named_matrix(titles, rows):
            if len(rows[0]) == len(rows):
                return _matrix(obj if titles else rows)
            return _matrix([row[1:] for row in rows], [row[0] for row in rows], titles[1:])
        if len(rows) == 2 and is_numbering(titles, 0):
            adjacency.doubt_two_rows(_GRAPH, [[*map(str, row)] for row in rows], in_array=tabular)
    return _edges(titles, rows, columns, doubt=tabular and not layout)


def _refuse_table_options(origin: str, columns: object, layout: object) -> None:
    if columns or layout not in (None, "lists"):
        raise InputError(f"`columns` and `layout` are for tables, and not for {origin}")


def _neighbours(obj: Mapping[Any, Any]) -> Parsed:
    """A vertex has its neighbours, pairs of a neighbour and a weight, or a dict of them."""
    ends = ((u, v) for u in obj for v in _items(obj[u], f"the neighbours of {shown(u)}"))
    found, origin = listed(ends, "the graph"), "a dict of neighbours"
    weights = [obj[u][v] if isinstance(obj[u], Mapping) else None for u, v in found]
    if found and all(isinstance(v, tuple | list) and len(v) == 2 for _, v in found):
        # A pair is a vertex, such as a point of a grid, unless one of its parts is like the keys.
        kinds = {*map(_kind, obj)}
        for side, order in enumerate(("(neighbour, weight)", "(weight, neighbour)")):
            if all(_kind(v[side]) in kinds and _kind(v[1 - side]) in _WEIGHTS for _, v in found):
                weights, origin = [v[1 - side] for _, v in found], f"a dict of {order}"
                found = [(u, v[side]) for u, v in found]
                break
    return _weighed(Parsed(list(obj), [(u, v, False) for u, v in found], origin), weights)


def _kind(value: object) -> type:
    return next((kind for kind in (*_WEIGHTS, str) if isinstance(value, kind)), type(value))


def _weighed(parsed: Parsed, given: list[Any]) -> Parsed:
    """Each edge has a weight, a dict of attributes, or None."""
    if any(isinstance(each, Mapping) for each in given):
        return parsed.weighed_by([each if isinstance(each, Mapping) else {} for each in given])
    return parsed._replace(weights=given, weights_origin="the dict's numbers")


def _items(obj: Any, what: str) -> list[Any]:
    if hasattr(obj, "iloc"):
        obj = obj.astype(object)  # or a column of floats would make floats of the names
    obj = obj.to_numpy() if hasattr(obj, "to_numpy") else obj
    obj = obj.tolist() if hasattr(obj, "tolist") else obj
    if isinstance(obj, str | bytes) or not isinstance(obj, Iterable):
        raise InputError(f"expected {what} as a list or tuple, not {shown(obj)}")
    return listed(obj, "the graph")


def _is_missing(value: object) -> bool:
    return not isinstance(value, str) and str(value) in ("None", "nan", "<NA>", "NaT")


def _lists(rows: list[list[Any]]) -> Parsed:
    rows = [[x for x in row if not _is_missing(x)] for row in rows]
    ends = (
        (row[0], v, False)
        for row in rows
        for cell in row[1:]
        for v in (cell if isinstance(cell, list | set) else [cell])
    )
    return Parsed([row[0] for row in rows if row], listed(ends, "the graph"), "adjacency lists")


def _is_matrix(obj: Any) -> bool:
    """Whether it is sparse, a square of booleans, or a frame with the same names on both sides."""
    if hasattr(obj, "tocoo"):
        return True
    shape: Any = getattr(obj, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1]:
        return False
    if hasattr(obj, "iloc"):
        # pandas numbers both sides of any frame that has no names, so also of three edges.
        unnamed = is_numbering(titles_of(obj), 0) and shape[0] < 4
        return shape[0] > 0 and not unnamed and {*map(str, obj.index)} == {*titles_of(obj)}
    return bool(getattr(obj, "dtype", None) == "bool")


def _is_named_matrix(titles: list[str], rows: list[list[Any]]) -> bool:
    """The rule for files. Where the rows may be a matrix or edges, it notes or refuses."""
    if not rows or len(rows[0]) - len(rows) not in (0, 1):
        return False
    top = [titles] if titles else []
    as_text = [Row(0, [*map(str, row)]) for row in [*top, *rows] if row]
    matrix = adjacency.find_matrix(_GRAPH, as_text)
    if not matrix or bool(matrix.across) != bool(titles):
        return False
    return adjacency.is_surely_a_matrix(_GRAPH, matrix, insist=True)


def _matrix(obj: Any, down: Any = None, across: Any = None) -> Parsed:
    import numpy as np

    if hasattr(obj, "iloc"):
        across = list(obj.columns)
        down = list(obj.index) if {*map(str, obj.index)} == {*map(str, across)} else across
    try:
        if hasattr(obj, "tocoo"):
            shape = obj.shape
            _check_size(max(*shape, obj.nnz))
            sparse = obj.tocoo(copy=True)
            sparse.sum_duplicates()
            sparse.eliminate_zeros()
            found: Any = sparse.row, sparse.col
            values = sparse.data
        else:
            entries = np.asarray(obj)
            entries = entries if entries.dtype.kind in "biuf" else entries.astype(float)
            shape, found = entries.shape, np.nonzero((entries != 0) & np.isfinite(entries))
            values = entries[found]
        square = len(shape) == 2 and shape[0] == shape[1]
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        square = False
    if not square:
        raise InputError("an adjacency matrix is a square of numbers or booleans")
    _check_size(len(values))
    names = list(range(shape[0])) if down is None else down
    by_title = {str(name): name for name in names}
    if len(by_title) < len(names):
        raise InputError("two rows of the adjacency matrix have the same name")
    heads = [by_title.get(str(title), names[at]) for at, title in enumerate(across or names)]
    edges = [(names[u], heads[v], False) for u, v in zip(*found, strict=True)]
    weights = list(values.astype(int) if values.dtype == bool else values)
    return Parsed(names, edges, adjacency.matrix_origin(down is not None), weights=weights)


def _check_size(count: int) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"the graph has more than the limit of {MAX_ITEMS:,} vertices or edges")


def _edges(titles: list[str], rows: list[list[Any]], columns: list[str], doubt: bool) -> Parsed:
    for row in rows:
        if len(row) < 2 or (len(row) > 3 and not columns and is_numbering(titles, 0)):
            raise InputError(
                f"an edge is two vertices and perhaps a weight, not {shown(row)}; "
                "`columns` picks two of many, and `layout` takes lists or a matrix"
            )
    cells = [[*map(str, row)] for row in rows] if titles or doubt or columns else []
    if not titles and rows[1:] and names_roles([x for x in rows[0] if isinstance(x, str)]):
        later = {str(x) for row in rows[1:] for x in row}
        if later.isdisjoint(map(str, rows[0])):
            _GRAPH.note(f"{shown(rows[0])} was read as an edge; if it is a header, leave it out")
    ends = first, second = end_columns(_GRAPH, titles, cells, columns)
    names: list[Any] = []
    edges: list[Edge] = []
    used = []
    for at, row in enumerate(rows):
        if len(row) <= max(ends) or (titles and _is_missing(row[first])):
            raise _GRAPH.error(f"a vertex name is missing at index {at}")
        names.append(row[first])
        if not (titles and _is_missing(row[second])):
            names.append(row[second])
            two_way = bool(titles) and is_two_way(titles, cells[at], ends)
            edges.append((row[first], row[second], two_way))
            used.append(row)
    parsed = Parsed(names, edges, f"an edge list, {described(titles, ends)}")
    if not columns and any(isinstance(row[-1], Mapping) for row in used):
        return _weighed(parsed, [row[-1] for row in used])
    cells = [[*map(str, row)] for row in used] if any(row[2:] for row in used) else []
    return with_weight_column(_GRAPH, parsed, titles, cells, columns, ends) if cells else parsed
