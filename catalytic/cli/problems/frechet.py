from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import options
from .strings import Algorithm

if TYPE_CHECKING:
    from ...programs.problem import Job


def frechet(
    p: Annotated[Path | None, typer.Argument(help="A curve: a table or .npy file.")] = None,
    q: Annotated[Path | None, typer.Argument(help="The second curve.")] = None,
    distances: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A matrix of distances, in place of P and Q."),
    ] = None,
    metric: Annotated[
        str, typer.Option(metavar="euclidean|manhattan|chebyshev", help="Between two points.")
    ] = "euclidean",
    search: Annotated[
        str, typer.Option(metavar="ranks|values", help="What the binary search runs over.")
    ] = "ranks",
    algorithm: Algorithm = "frontier",
    encoding: options.Encoding = None,
    header: options.Header = None,
    columns: options.Columns = None,
    decimal: options.DecimalMark = None,
    classes: options.Classes = None,
    epsilon: options.Epsilon = 1.0,
    paper: options.Paper = False,
    prune: options.Prune = False,
    fewer_primes: options.FewerPrimes = False,
) -> "Job":
    """The discrete Fréchet distance of the curves P and Q."""
    from ...api.curves import frechet_job

    reading = {"encoding": encoding, "header": header, "decimal": decimal, "columns": columns}
    finding = {"metric": metric, "algorithm": algorithm, "search": search}
    grid = {"classes": classes, "epsilon": epsilon, "paper": paper, "prune": prune}
    return frechet_job(p, q, distances, **reading, **finding, **grid, fewer_primes=fewer_primes)


LOADERS = {"frechet": frechet}
