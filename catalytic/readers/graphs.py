"""Graphs from files and from Python objects."""

import difflib
import os
import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import attrs

from catalytic.machine.errors import InputError
from catalytic.readers.edge_lists import is_adjacency_matrix, parse_edge_list
from catalytic.readers.graph_markup import parse_gml, parse_graphml
from catalytic.readers.source import FilePath, Source, listed, shown

_GML = re.compile(r"^[ \t]*(?:(?:Creator|Version) [^\n]{0,200} )?graph\s*\[", re.MULTILINE)
_OTHER_FORMATS = {
    "DOT": r'(strict )?(di)?graph( +[\w"]+)?\s*\{',
    "DIMACS": r"p +[a-z]+ +\d+ +\d+$",
    "JSON": r'\{\s*"|\[\s*[\[{]',
    "Matrix Market": r"%%MatrixMarket",
    "Pajek": r"\*[Vv]ertices ",
}


@attrs.frozen
class Graph:
    """A directed graph. Each edge is a pair of positions in `names`, and is listed once."""

    names: tuple[Hashable, ...]
    edges: tuple[tuple[int, int], ...]
    # What the reader assumed that could explain a missing vertex.
    _notes: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False)

    def index(self, vertex: object) -> int:
        """The position of a vertex, given as itself or as anything that prints the same."""
        if isinstance(vertex, Hashable) and vertex in self.names:
            return self.names.index(vertex)
        wanted, spellings = _spelling(vertex), [_spelling(name) for name in self.names]
        if wanted in spellings:
            return spellings.index(wanted)
        folded = {spelling.casefold(): spelling for spelling in spellings}
        near = [folded[name] for name in difflib.get_close_matches(wanted.casefold(), folded)]
        if near:
            hint = f"did you mean {' or '.join(map(shown, near))}?"
        else:
            more = f" and {len(spellings) - 8} more" if len(spellings) > 8 else ""
            hint = f"its vertices are {', '.join(map(shown, spellings[:8]))}{more}."
        raise InputError(
            " ".join([f"the graph has no vertex {shown(vertex)}; {hint}", *self._notes])
        )


def read_graph(
    path: FilePath,
    *,
    undirected: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
) -> Graph:
    """The graph in an edge list, GraphML or GML file. Its names are strings."""
    source = Source.read(path)
    # A wrong code page misspells names, but joins the same vertices.
    text = source.text(encoding, guess=True)
    notes: list[str] = []
    if source.suffix == ".graphml" or re.match(r"\s*<(\?xml|!|(\w+:)?graphml)", text):
        names, edges = parse_graphml(source, text)
    elif source.suffix == ".gml" or _GML.search(text):
        names, edges = parse_gml(source, text)
    else:
        for name, pattern in _OTHER_FORMATS.items():
            if re.search(f"^(?:{pattern})", text[:4096], re.MULTILINE):
                raise source.error(f"this looks like {name}; use an edge list, GraphML or GML")
        names, edges, notes = parse_edge_list(source, text, header)
    if not names:
        raise source.error(" ".join(["the graph has no vertices.", *notes]))
    if source.needs_guess(encoding):
        notes.append("The file is not UTF-8 and was read as cp1252; --encoding names another.")
    return _build(names, edges, undirected, notes)


def as_graph(
    obj: Any, *, undirected: bool = False, encoding: str | None = None, header: bool | None = None
) -> Graph:
    """The graph in a file, a networkx graph, an iterable of pairs or a dict of neighbours."""
    if isinstance(obj, str | os.PathLike):
        return read_graph(obj, undirected=undirected, encoding=encoding, header=header)
    if isinstance(obj, Graph):
        pairs = [(obj.names[u], obj.names[v]) for u, v in obj.edges]
        return _build(obj.names, pairs, undirected, obj._notes)
    if hasattr(obj, "is_directed") and hasattr(obj, "adj"):
        obj = obj.adj  # networkx lists an undirected edge at both ends
    names = list(obj) if isinstance(obj, Mapping) else []
    if isinstance(obj, Mapping):
        ends = ((u, v) for u in obj for v in _items(obj[u], f"the neighbours of {shown(u)}"))
        edges = listed(ends, "the graph")
    else:
        edges = _pairs(obj)
    if not names and not edges:
        raise InputError("the graph has no vertices")
    try:
        return _build(names, edges, undirected)
    except TypeError as error:
        raise InputError(f"a vertex must be hashable, like a number or a string: {error}") from None


def _items(obj: Any, what: str) -> list[Any]:
    obj = obj.to_numpy() if hasattr(obj, "to_numpy") else obj
    obj = obj.tolist() if hasattr(obj, "tolist") else obj
    if isinstance(obj, str | bytes) or not isinstance(obj, Iterable):
        raise InputError(f"expected {what} as a list or tuple, not {shown(obj)}")
    return listed(obj, "the graph")


def _pairs(obj: Any) -> list[tuple[Any, Any]]:
    edges = _items(obj, "the edges of a graph")
    for edge in edges:
        if isinstance(edge, Mapping | Set):
            raise InputError(f"{shown(edge)} has no order; give each edge as a tuple")
    rows = [_items(edge, "an edge") for edge in edges]
    if is_adjacency_matrix(rows):
        raise InputError("this looks like an adjacency matrix; give the edges as pairs")
    for row in rows:
        if len(row) not in (2, 3):
            raise InputError(f"an edge is two vertices and perhaps a weight, not {shown(row)}")
    return [(row[0], row[1]) for row in rows]


def _build(
    names: Iterable[Hashable],
    edges: Iterable[tuple[Hashable, Hashable]],
    undirected: bool,
    notes: Iterable[str] = (),
) -> Graph:
    position = {name: at for at, name in enumerate(dict.fromkeys(names))}
    pairs = set()
    for edge in edges:
        u, v = (position.setdefault(name, len(position)) for name in edge)
        pairs |= {(u, v), (v, u)} if undirected else {(u, v)}
    return Graph(tuple(position), tuple(sorted(pairs)), tuple(notes))


def _spelling(vertex: object) -> str:
    return unicodedata.normalize("NFC", str(vertex))
