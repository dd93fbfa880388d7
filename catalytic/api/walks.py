"""Random walks, by the method of Cook and Pyne."""

from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..programs.problem import Job, Problem
from ..programs.walks.problem import ERROR, LENGTH, RANDOM_WALK
from ..readers.shared.notes import counted, note
from ..readers.shared.titles import Columns
from .connectivity import READING, graph_in, job_on


def job_of(problem: Problem, graph: Any, s: object, t: object, **options: Any) -> Job:
    known = graph_in(graph, options)
    repeats = known.repeats
    if hasattr(graph, "is_multigraph"):  # it is read by its neighbours, each of which comes once
        repeats = graph.number_of_edges() - len(set(graph.edges()))
    if repeats:
        note(
            f"the graph has {counted(repeats, 'repeated edge')}. A repeat does not make"
            " the walk more likely to go that way"
        )
    return job_on(problem, known, s, t, options, "; all edges weigh the same")


def random_walk(
    graph: Any,
    s: object,
    t: object,
    *,
    length: int = LENGTH,
    error: float = ERROR,
    algorithm: str = "cook-pyne",
    packing: str = "standard",
    undirected: bool = False,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    layout: str | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """The chance, to within `error`, that a random walk from s is at t after `length` steps.

    Each step takes one of the edges out of a vertex, all equally likely, and a vertex with none
    keeps the walk. The graph is given as for `stconn`. The algorithm is cook-pyne, sampling or
    table. That of Cook and Pyne gives an answer that depends on the borrowed tape, and is within
    the error on every tape.
    """
    reading = {name: value for name, value in locals().items() if name in READING}
    job = job_of(RANDOM_WALK, graph, s, t, **reading, **RANDOM_WALK.chosen(locals()))
    return measure(job, **options)
