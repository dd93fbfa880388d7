from pathlib import Path
from typing import Annotated, Any

import typer

from ...api.jobs import job_named
from ...programs.problem import Job, Problem
from .. import options

Undirected = Annotated[bool, typer.Option("--undirected", help="Let every edge go both ways.")]
Layout = Annotated[
    str | None,
    typer.Option(
        metavar="edges|lists|matrix|rows",
        help="Whether a table holds edges, adjacency lists, an adjacency matrix, or a row of"
        " sources over a row of targets.",
    ),
]


def read(
    problem: Problem,
    /,
    graph: Annotated[Path, typer.Argument(help="A table, or a GraphML, GML, .mtx or .npy file.")],
    s: Annotated[str, typer.Argument(help="The vertex to start from.")],
    t: Annotated[str, typer.Argument(help="The vertex to reach.")],
    undirected: Undirected = False,
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    layout: Layout = None,
    **chosen: Any,
) -> Job:
    reading = {"encoding": encoding, "header": header, "columns": columns, "layout": layout}
    return job_named(problem.name, graph, s, t, undirected=undirected, **reading, **chosen)
