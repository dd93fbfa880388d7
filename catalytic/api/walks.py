"""Random walks, by the method of Cook and Pyne."""

from collections.abc import Sequence
from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..machine import InputError
from ..programs.problem import Job, Problem
from ..programs.walks.problem import ERROR, LENGTH, RANDOM_WALK
from ..programs.walks.weights import encoded_edges
from ..readers.graphs.weights import followed_weights
from ..readers.shared.notes import counted, note
from ..readers.shared.source import shown
from ..readers.shared.titles import Columns, titles_of
from .connectivity import READING, graph_in, job_on


def job_of(problem: Problem, graph: Any, s: object, t: object, **options: Any) -> Job:
    weighted = options.get("weighted")
    if weighted not in (None, True, False):
        raise InputError(f"`weighted` is True, False or None, not {shown(weighted)}")
    shape: Any = getattr(graph, "shape", ())
    square = len(shape) == 2 and shape[0] == shape[1] and not titles_of(graph)
    if weighted and square and not options.get("layout") and not options.get("columns"):
        options["layout"] = "matrix"
        if shape[0] == 3 and graph.dtype.kind in "iu":
            note('this was read as a matrix; give layout="edges" for three edges, or "matrix"')
    known = graph_in(graph, options)
    edges: Sequence[Sequence[int]] = known.edges
    if weights := followed_weights(known, weighted):
        edges, remark = encoded_edges(weights), f"weights from {known.parsed.weights_origin}"
    else:
        remark = "all edges weigh the same"
        if known.repeats:
            note(
                f"the graph has {counted(known.repeats, 'repeated edge')}. A repeat does not make"
                " the walk more likely to go that way"
            )
    return job_on(problem, known, edges, s, t, options).read_as(f"{known.reading}; {remark}")


def random_walk(
    graph: Any,
    s: object,
    t: object,
    *,
    length: int = LENGTH,
    error: float = ERROR,
    algorithm: str = "cook-pyne",
    weighted: bool | None = None,
    packing: str = "standard",
    undirected: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    layout: str | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """The chance, to within `error`, that a random walk from s is at t after `length` steps.

    Each step takes one of the edges out of a vertex, and a vertex with none keeps the walk. With
    `weighted`, or by default if the weights are probabilities, edges are taken in proportion to
    their weights. Otherwise they are equally likely. The graph is given as for `stconn`.

    The algorithm is cook-pyne, sampling or table. That of Cook and Pyne gives an answer that
    depends on the borrowed tape, and is within the error on every tape.
    """
    reading = {name: value for name, value in locals().items() if name in READING}
    job = job_of(RANDOM_WALK, graph, s, t, **reading, **RANDOM_WALK.chosen(locals()))
    return measure(job, **options)
