import re
from pathlib import Path
from typing import Annotated, Any

import typer

from ...machine import InputError
from ...programs.problem import Job, Problem
from ...readers.grids.reader import read_grid
from .. import options


def read(
    problem: Problem,
    /,
    edges: Annotated[
        Path, typer.Argument(help="A table of edges, each as: layer, row, next row, weight.")
    ],
    source: Annotated[str, typer.Argument(help="Where the paths start, as LAYER,ROW.")],
    target: Annotated[str, typer.Argument(help="Where they end, as LAYER,ROW.")],
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    decimal: options.DecimalMark = None,
    **chosen: Any,
) -> Job:
    ends = _vertex(source, "SOURCE"), _vertex(target, "TARGET")
    table = {"encoding": encoding, "header": header, "decimal": decimal, "columns": columns}
    weights, reading = read_grid(edges, **table)
    return problem.job(weights, *ends, **chosen).read_as(reading)


def _vertex(text: str, name: str) -> list[int]:

    if not (found := re.fullmatch(r"\(?\s*(\d{1,18})\s*,\s*(\d{1,18})\s*\)?", text.strip())):
        raise InputError(f"{name} is a layer and a row, as in 0,2, not {text!r}")
    return [int(found[1]), int(found[2])]
