"""Connectivity, and the number of walks."""

import operator
from collections.abc import Mapping
from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..machine import InputError
from ..programs.connectivity import STCONN
from ..programs.connectivity.walks_program import walk_job
from ..programs.problem import Job, Problem
from ..readers.graphs.reader import Graph, as_graph
from ..readers.shared.source import shown
from ..readers.shared.titles import Columns

READING = ("undirected", "encoding", "header", "columns", "layout")


def graph_in(graph: Any, options: dict[str, Any]) -> Graph:
    """Takes the options that say how to read it out of `options`."""
    return as_graph(graph, **{key: options.pop(key) for key in READING if key in options})


def job_on(
    problem: Problem, graph: Graph, edges: Any, s: object, t: object, options: dict[str, Any]
) -> Job:
    names = [name if isinstance(name, str | int) else str(name) for name in graph.names]
    return problem.job(names, [*map(list, edges)], graph.index(s), graph.index(t), **options)


def job_of(problem: Problem, graph: Any, s: object, t: object, **options: Any) -> Job:
    known = graph_in(graph, options)
    return job_on(problem, known, known.edges, s, t, options).read_as(known.reading)


def stconn(
    graph: Any,
    s: object,
    t: object,
    *,
    algorithm: str = "frontier",
    deterministic: bool = False,
    undirected: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    layout: str | None = None,
    walk_length: int | None = None,
    classes: int | None = None,
    hashed: bool | None = None,
    hashes: int | None = None,
    hash_size: int | None = None,
    beta: float = 0.125,
    prime: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    fewer_primes: bool = False,
    packing: str = "standard",
    **options: Unpack[RunOptions],
) -> Result:
    """Whether a path leads from s to t. `details["guarantee"]` says what the answer is worth.

    The graph is a file, a networkx graph, a dict of neighbours, or a table: pairs of vertices, an
    array or a data frame. `layout` says whether a table holds "edges", adjacency "lists", a
    "matrix" or two "rows", and `columns` picks an edge's two ends, by title or by number from 1.

    The algorithm is frontier (the paper's), bfs, savitch, bbrs, cook-pyne, cook-pyne-linear or
    edenhofer. The paper's λ is `walk_length`, C is `classes`, K is `hashes` and m is `hash_size`.
    Edenhofer's k is `classes` too.
    """
    reading = {name: value for name, value in locals().items() if name in READING}
    job = job_of(STCONN, graph, s, t, **reading, **STCONN.chosen(locals()))
    return measure(job, **options)


def count_walks(
    graph: Any,
    s: object,
    t: object,
    length: int,
    *,
    modulus: int = 1_000_000_007,
    weights: Mapping[tuple[Any, Any], int] | str | None = None,
    classes: int = 1,
    packing: str = "standard",
    undirected: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    layout: str | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """The total weight, mod `modulus`, of the walks from s to t with exactly `length` edges.

    The length is a power of two, and a walk weighs the product of its edges. An edge weighs 1
    unless `weights` says otherwise: a dict from pairs of vertices to whole numbers, or the name of
    an attribute of a networkx graph's edges.
    """
    known = graph_in(graph, dict(locals()))
    both_ways = undirected or (hasattr(graph, "is_directed") and not graph.is_directed())
    named = _attribute(graph, weights) if isinstance(weights, str) else weights
    table = _weights(known, {} if named is None else named, both_ways)
    ends = known.index(s), known.index(t)
    job = walk_job(len(known.names), table, *ends, length, modulus, classes, packing)
    return measure(job.read_as(known.reading), **options)


def _attribute(graph: Any, name: str) -> dict[tuple[Any, Any], Any]:
    if not hasattr(graph, "is_multigraph") or graph.is_multigraph():
        raise InputError("only a networkx Graph or DiGraph has named weights: give a dict")
    found = {(u, v): data[name] for u, v, data in graph.edges(data=True) if name in data}
    if graph.number_of_edges() and not found:
        raise InputError(f"no edge has the attribute {shown(name)}")
    return found


def _weights(graph: Graph, named: object, both_ways: bool) -> dict[tuple[int, int], int]:
    if not isinstance(named, Mapping):
        raise InputError(f"weights must be a dict from edges to whole numbers, not {shown(named)}")
    table, given = dict.fromkeys(graph.edges, 1), {}
    for pair, weight in named.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"a weight belongs to a pair of vertices, not to {shown(pair)}")
        edge = graph.index(pair[0]), graph.index(pair[1])
        if edge not in table:
            raise InputError(f"{shown(pair)} has a weight, but is no edge of the graph")
        whole = isinstance(weight, float) and weight.is_integer()
        try:
            given[edge] = int(weight) if whole else operator.index(weight)
        except TypeError:
            raise InputError(f"the weight {shown(weight)} is not a whole number") from None
    mirrored = {(v, u): weight for (u, v), weight in given.items() if both_ways}
    return table | mirrored | given
