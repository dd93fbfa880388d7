"""Graphs from files and from Python objects."""

import difflib
import os
import re
import unicodedata
from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property
from typing import Any

import attrs

from catalytic.machine.errors import InputError
from catalytic.programs.problem import one_of
from catalytic.readers.graphs.market import BANNER, parse_market
from catalytic.readers.graphs.markup import parse_gml, parse_graphml
from catalytic.readers.graphs.objects import parse_object
from catalytic.readers.graphs.parsed import Parsed
from catalytic.readers.graphs.tables import parse_table
from catalytic.readers.shared.arrays import is_array, load_array
from catalytic.readers.shared.formats import refuse_other_formats
from catalytic.readers.shared.notes import counted
from catalytic.readers.shared.source import FilePath, Source, shown
from catalytic.readers.shared.titles import Columns, wanted

LAYOUTS = ("edges", "lists", "matrix", "rows")
_GML = re.compile(r"^[ \t]*(?:(?:Creator|Version) [^\n]{0,200} )?graph\s*\[", re.MULTILINE)


@attrs.frozen(slots=False)
class Graph:
    """A directed graph. Each edge is a pair of positions in `names`, and is listed once."""

    names: tuple[Hashable, ...]
    edges: tuple[tuple[int, int], ...]
    reading: str = attrs.field(default="", eq=False, repr=False)
    parsed: Parsed = attrs.field(default=Parsed((), (), ""), eq=False, repr=False)  # as listed

    @property
    def repeats(self) -> int:
        return len(self.parsed.edges) - len(set(self.parsed.edges))

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {name: at for at, name in enumerate(self.names)}

    def index(self, vertex: object) -> int:
        """The position of a vertex, given as itself or as anything that prints the same."""
        with suppress(KeyError, TypeError):
            return self._positions[vertex]
        sought, spellings = _spelling(vertex), [_spelling(name) for name in self.names]
        if sought in spellings:
            return spellings.index(sought)
        folded = {spelling.casefold(): spelling for spelling in spellings}
        near = [folded[name] for name in difflib.get_close_matches(sought.casefold(), folded)]
        if near:
            hint = f"did you mean {' or '.join(map(shown, near))}?"
        else:
            more = f" and {len(spellings) - 8} more" if len(spellings) > 8 else ""
            hint = f"its vertices are {', '.join(map(shown, spellings[:8]))}{more}."
        notes = " ".join([f"It was read as {self.reading}.", *self.parsed.hints])
        raise InputError(f"the graph has no vertex {shown(vertex)}; {hint} {notes}")


def read_graph(
    path: FilePath,
    *,
    undirected: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    layout: str | None = None,
) -> Graph:
    """The graph in a table, or in a GraphML, GML, Matrix Market or .npy file."""
    source = Source.read(path)
    asked, layout = _choices(columns, layout)
    if is_array(source):
        array = load_array(source, "biuf")
        with source.blamed():
            return _build(parse_object(array, asked, layout), undirected)
    # A wrong code page misspells names, but joins the same vertices.
    text = source.text(encoding, guess=True)
    graphml = source.suffix == ".graphml" or re.match(r"\s*<(\?xml|!|(\w+:)?graphml)", text)
    if (graphml and "<gexf " not in text[:4096]) or source.suffix == ".gml" or _GML.search(text):
        if layout:
            raise source.error("--columns and --layout are for tables, and not for GraphML or GML")
        parsed = (parse_graphml if graphml else parse_gml)(source, text)
    elif banner := BANNER.match(text):
        parsed = parse_market(source, text, banner[1])
    else:
        if not layout:
            refuse_other_formats(source, text, "graph")
        parsed = parse_table(source, text, header, asked, layout)
    if not parsed.names and not parsed.edges:
        raise source.error(" ".join(["the graph has no vertices.", *parsed.hints]))
    if source.needs_guess(encoding):
        guess = "The file is not UTF-8 and was read as cp1252; --encoding names another."
        parsed = parsed._replace(hints=[*parsed.hints, guess])
    return _build(parsed, undirected)


def as_graph(obj: Any, *, undirected: bool = False, **table: Any) -> Graph:
    """The graph in a file, a networkx graph, a dict of neighbours, or any table of Python's."""
    if isinstance(obj, str | os.PathLike):
        return read_graph(obj, undirected=undirected, **table)
    if isinstance(obj, Graph):
        return _build(obj.parsed, True) if undirected else obj
    asked, layout = _choices(table.get("columns"), table.get("layout"))
    return _build(parse_object(obj, asked, layout), undirected)


def _choices(columns: Columns, layout: str | None) -> tuple[list[str], str | None]:
    asked = wanted(columns)
    if layout is not None and one_of(layout, "the layout", LAYOUTS) != "edges" and asked:
        raise InputError("--columns picks the two ends of an edge, and goes with --layout edges")
    return asked, "edges" if asked else layout


def _build(parsed: Parsed, undirected: bool) -> Graph:
    parsed = parsed.two_way() if undirected else parsed
    one_way, two_way = set(), set()
    try:
        position = {name: at for at, name in enumerate(dict.fromkeys(parsed.names))}
        for *ends, both in parsed.edges:
            u, v = (position.setdefault(name, len(position)) for name in ends)
            if both:
                two_way |= {(u, v), (v, u)}
            else:
                one_way.add((u, v))
    except TypeError as error:
        raise InputError(f"a vertex must be hashable, like a number or a string: {error}") from None
    if not position:
        raise InputError("the graph has no vertices")
    counts = {"directed": len(one_way - two_way), "undirected": sum(u <= v for u, v in two_way)}
    edges = " and ".join(counted(n, f"{kind} edge") for kind, n in counts.items() if n)
    vertices = counted(len(position), "vertex", "vertices")
    reading = f"{vertices}, {edges or 'no edges'}; {parsed.origin}"
    return Graph(tuple(position), tuple(sorted(one_way | two_way)), reading, parsed)


def _spelling(vertex: object) -> str:
    return unicodedata.normalize("NFC", str(vertex))
