import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import options

if TYPE_CHECKING:
    from ...programs.problem import Job


def grid(
    edges: Annotated[
        Path, typer.Argument(help="A table of edges, each as: layer, row, next row, weight.")
    ],
    source: Annotated[str, typer.Argument(help="Where the paths start, as LAYER,ROW.")],
    target: Annotated[str, typer.Argument(help="Where they end, as LAYER,ROW.")],
    modulus: Annotated[
        int,
        typer.Option(parser=options.large_number, metavar="P", help="The sum is taken mod P."),
    ] = 2**31 - 1,
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    decimal: options.DecimalMark = None,
    classes: options.Classes = None,
    epsilon: options.Epsilon = 1.0,
    paper: options.Paper = False,
    prune: options.Prune = False,
) -> "Job":
    """The total weight of the paths from SOURCE to TARGET in a layered grid."""
    from ...analysis.measure import with_reading
    from ...programs.weighted_grid import GRID
    from ...readers.grids import read_grid

    ends = _vertex(source, "SOURCE"), _vertex(target, "TARGET")
    weights, reading = read_grid(
        edges, encoding=encoding, header=header, decimal=decimal, columns=columns
    )
    shape = {"classes": classes, "epsilon": epsilon, "paper": paper, "prune": prune}
    return with_reading(GRID.job(weights, *ends, modulus=modulus, **shape), reading)


def _vertex(text: str, name: str) -> list[int]:
    from ...machine import InputError

    if not (found := re.fullmatch(r"\(?\s*(\d{1,18})\s*,\s*(\d{1,18})\s*\)?", text.strip())):
        raise InputError(f"{name} is a layer and a row, as in 0,2, not {text!r}")
    return [int(found[1]), int(found[2])]


LOADERS = {"grid": grid}
