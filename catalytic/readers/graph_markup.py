"""The vertices and edges of GraphML and GML files.

networkx reads both, but refuses mixed directions and repeated GML edges, fails on attributes
that do not matter here, and names no line for most faults.
"""

import html
import re
from typing import Any, NamedTuple
from xml.parsers import expat

from catalytic.readers.source import Source, shown

Parsed = tuple[list[str], list[tuple[str, str]]]

_GML_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"\n]|[^\s\[\]"]+')


class _Edge(NamedTuple):
    line: int
    source: str | None
    target: str | None
    directed: bool


def parse_graphml(source: Source, text: str) -> Parsed:
    """Vertices are named by their ids. Nested graphs count as part of the outer one."""
    parser = expat.ParserCreate()
    names: dict[str, str] = {}
    edges: list[_Edge] = []
    path: list[str] = []
    defaults: list[bool] = []
    graphs = 0
    body = text.lstrip()

    def line() -> int:
        return skipped + parser.CurrentLineNumber

    def start(tag: str, fields: dict[str, str]) -> None:
        nonlocal graphs
        tag = tag.rpartition(":")[2]
        if not path and tag != "graphml":
            raise source.error(f"this is not GraphML: its root element is {shown(tag)}", line())
        in_graph = path[-1:] == ["graph"]
        path.append(tag)
        if tag == "graph":
            graphs += not defaults
            if graphs > 1:
                raise source.error("a second graph; save each in a file of its own", line())
            defaults.append(fields.get("edgedefault", "").strip().lower() != "undirected")
        elif in_graph and tag == "node":
            if "id" not in fields:
                raise source.error("this node has no id", line())
            names[fields["id"]] = fields["id"]
        elif in_graph and tag == "edge":
            directed = fields.get("directed", str(defaults[-1])).lower() in ("true", "1")
            edges.append(_Edge(line(), fields.get("source"), fields.get("target"), directed))
        elif in_graph and tag == "hyperedge":
            raise source.error("a hyperedge; only edges with two ends can be read", line())

    def end(tag: str) -> None:
        if path.pop() == "graph":
            defaults.pop()

    def entity(*_: object) -> None:
        raise source.error("XML entity declarations are not read; write the text out", line())

    skipped = text.count("\n", 0, len(text) - len(body))
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise source.error(f"bad XML: {expat.ErrorString(error.code)}", line()) from None
    return _join(source, names, edges)


def parse_gml(source: Source, text: str) -> Parsed:
    """Vertices are named by their labels if each has its own, and otherwise by their ids."""
    graphs = [entry for entry in _gml_tree(source, text) if entry[1] == "graph"]
    if len(graphs) > 1:
        raise source.error("a second graph; save each in a file of its own", graphs[1][0])
    if not graphs or isinstance(graphs[0][2], str):
        raise source.error("this is not GML: it has no graph [ ... ]")
    entries = graphs[0][2]
    directed = _scalars(entries).get("directed", "0") != "0"
    labels: dict[str, str] = {}
    edges = []
    for line, key, value in entries:
        fields = _scalars(value)
        if key == "node":
            if "id" not in fields or fields["id"] in labels:
                raise source.error("this node has no id of its own", line)
            labels[fields["id"]] = fields.get("label") or fields.get("name") or fields["id"]
        elif key == "edge":
            one_way = fields["directed"] != "0" if "directed" in fields else directed
            edges.append(_Edge(line, fields.get("source"), fields.get("target"), one_way))
    distinct = len(set(labels.values())) == len(labels)
    return _join(source, labels if distinct else {key: key for key in labels}, edges)


def _scalars(entries: Any) -> dict[str, str]:
    if isinstance(entries, str):
        return {}
    return {key: value for _, key, value in entries if isinstance(value, str)}


def _gml_tree(source: Source, text: str) -> list[Any]:
    """The file as (line, key, value) entries, where a value is a string or more entries."""
    stack: list[list[Any]] = [[]]
    line, key = 1, None
    for token in _GML_TOKEN.findall(text):
        if token[0] in "#\n":
            pass
        elif token == '"':
            raise source.error("bad GML: a quote is not closed", line)
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and token.isidentifier():
            key = token.lower()
        elif key is None or token == "]":
            raise source.error(f"bad GML: {shown(token)} is out of place", line)
        else:
            value: Any = [] if token == "[" else _unescape(token.strip('"'))
            stack[-1].append((line, key, value))
            if token == "[":
                stack.append(value)
            key = None
        line += token.count("\n")
    if key or len(stack) > 1:
        raise source.error("bad GML: the file ends too early", text.rstrip().count("\n") + 1)
    return stack[0]


def _unescape(text: str) -> str:
    return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)


def _join(source: Source, names: dict[str, str], edges: list[_Edge]) -> Parsed:
    pairs = []
    for line, u, v, directed in edges:
        if u is None or v is None:
            raise source.error("this edge needs a source and a target", line)
        for end in u, v:
            if end not in names:
                raise source.error(f"this edge ends at {shown(end)}, which is no node's id", line)
        pairs.append((names[u], names[v]))
        if not directed:
            pairs.append((names[v], names[u]))
    return list(names.values()), pairs
