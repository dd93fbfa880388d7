"""The vertices and edges of GraphML and GML files.

networkx reads both, but refuses mixed directions and repeated GML edges, fails on attributes
that do not matter here, and names no line for most faults.
"""

import html
import re
from typing import Any, NamedTuple
from xml.parsers import expat

from catalytic.readers.graphs.parsed import Parsed, weight_among
from catalytic.readers.shared.source import Source, shown

_GML_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"\n]|[^\s\[\]"]+')


class _Edge(NamedTuple):
    line: int
    source: str | None
    target: str | None
    directed: bool
    attributes: dict[str, str]


def parse_graphml(source: Source, text: str) -> Parsed:
    """Vertices are named by their ids. Nested graphs count as part of the outer one."""
    parser = expat.ParserCreate()
    names: dict[str, str] = {}
    edges: list[_Edge] = []
    path: list[str] = []
    scopes: list[dict[str, str]] = [{}]  # for each open element, the namespace of each prefix
    ours = {"http://graphml.graphdrawing.org/xmlns"}
    defaults: list[bool] = []
    keys: dict[str | None, str] = {}  # the names of the attributes, by their ids
    usual: dict[str, str] = {}  # their defaults
    attribute = ""  # the one that is being read
    graphs = 0
    body = text.lstrip()

    def line() -> int:
        return skipped + parser.CurrentLineNumber

    def start(tag: str, fields: dict[str, str]) -> None:
        nonlocal graphs, attribute
        # expat can resolve prefixes, but then refuses the undeclared ones that editors leave.
        declared = {key[6:]: uri for key, uri in fields.items() if key.split(":")[0] == "xmlns"}
        scopes.append(scopes[-1] | declared if declared else scopes[-1])
        prefix, _, tag = tag.rpartition(":")
        namespace = scopes[-1].get(prefix, prefix)
        if not path:
            if tag != "graphml":
                raise source.error(f"this is not GraphML: its root element is {shown(tag)}", line())
            ours.update((namespace, ""))
        # What an extension or a data element holds is no part of the graph.
        if namespace not in ours or path[-1:] in (["foreign"], ["data"]):
            tag = "foreign"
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
            directed = fields.get("directed", str(defaults[-1])).strip().lower()
            if directed not in ("true", "1", "false", "0"):
                raise source.error(f"`directed` is true or false, not {shown(directed)}", line())
            ends = fields.get("source"), fields.get("target")
            edges.append(_Edge(line(), *ends, directed in ("true", "1"), {}))
        elif tag == "key" and fields.get("for", "all") in ("edge", "all"):
            attribute = keys[fields.get("id")] = fields.get("attr.name", fields.get("id", ""))
        elif tag in ("key", "data"):
            attribute = keys.get(fields.get("key", ""), fields.get("key", ""))
        elif in_graph and tag == "hyperedge":
            raise source.error("a hyperedge; only edges with two ends can be read", line())

    def characters(data: str) -> None:
        if path[-2:] == ["key", "default"] or path[-3:] == ["graph", "edge", "data"]:
            values = usual if path[-1] == "default" else edges[-1].attributes
            values[attribute] = (values.get(attribute, "")[:1000] + data).strip()

    def end(tag: str) -> None:
        scopes.pop()
        if path.pop() == "graph":
            defaults.pop()

    def entity(*_: object) -> None:
        raise source.error("XML entity declarations are not read; write the text out", line())

    skipped = text.count("\n", 0, len(text) - len(body))
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler, parser.CharacterDataHandler = entity, characters
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise source.error(f"bad XML: {expat.ErrorString(error.code)}", line()) from None
    usual = {key: value for key, value in usual.items() if weight_among([key]) is not None}
    edges = [edge._replace(attributes=usual | edge.attributes) for edge in edges]
    return _join(source, names, edges, "GraphML, named by ids")


def parse_gml(source: Source, text: str) -> Parsed:
    """Vertices are named by their labels if each has its own, and otherwise by their ids."""
    graphs = [entry for entry in _gml_tree(source, text) if entry[1] == "graph"]
    if len(graphs) > 1:
        raise source.error("a second graph; save each in a file of its own", graphs[1][0])
    if not graphs or isinstance(graphs[0][2], str):
        raise source.error("this is not GML: it has no graph [ ... ]")
    entries = graphs[0][2]
    directed = _is_set(_scalars(entries).get("directed", "0"))
    labels: dict[str, str] = {}
    edges = []
    for line, key, value in entries:
        fields = _scalars(value)
        if key == "node":
            if "id" not in fields or fields["id"] in labels:
                raise source.error("this node has no id of its own", line)
            labels[fields["id"]] = fields.get("label") or fields.get("name") or fields["id"]
        elif key == "edge":
            one_way = _is_set(fields["directed"]) if "directed" in fields else directed
            edges.append(_Edge(line, fields.get("source"), fields.get("target"), one_way, fields))
    are_distinct = len(set(labels.values())) == len(labels)
    if are_distinct and any(key != name for key, name in labels.items()):
        return _join(source, labels, edges, "GML, named by labels")
    return _join(source, {key: key for key in labels}, edges, "GML, named by ids")


def _is_set(flag: str) -> bool:
    return flag.strip().lower() not in ("0", "false")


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


def _join(source: Source, names: dict[str, str], edges: list[_Edge], origin: str) -> Parsed:
    pairs = []
    for line, u, v, directed, _ in edges:
        if u is None or v is None:
            raise source.error("this edge needs a source and a target", line)
        for end in u, v:
            if end not in names:
                raise source.error(f"this edge ends at {shown(end)}, which is no node's id", line)
        pairs.append((names[u], names[v], not directed))
    return Parsed(list(names.values()), pairs, origin).weighed_by([e.attributes for e in edges])
