from pathlib import Path
from typing import Annotated, Any

import typer

from ...api.curves import job_of
from ...programs.problem import Job, Problem
from .. import options


def read(
    problem: Problem,
    /,
    p: Annotated[Path | None, typer.Argument(help="A curve: a table or .npy file.")] = None,
    q: Annotated[Path | None, typer.Argument(help="The second curve.")] = None,
    distances: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A matrix of distances, in place of P and Q."),
    ] = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    decimal: options.DecimalMark = None,
    **chosen: Any,
) -> Job:
    reading = {"encoding": encoding, "header": header, "decimal": decimal, "columns": columns}
    return job_of(problem, p, q, distances, **reading, **chosen)
