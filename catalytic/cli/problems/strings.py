from typing import TYPE_CHECKING, Annotated

import typer

from .. import options

if TYPE_CHECKING:
    from ...programs.problem import Job


def edit_distance(
    a: Annotated[str, typer.Argument(help="The first string.")],
    b: Annotated[str, typer.Argument(help="The second string.")],
    classes: options.Classes = None,
    epsilon: options.Epsilon = 1.0,
    paper: options.Paper = False,
    prune: options.Prune = False,
    fewer_primes: options.FewerPrimes = False,
) -> "Job":
    """The edit distance from A to B."""
    from ...programs.strings import EDIT_DISTANCE

    return EDIT_DISTANCE.job(
        a, b, classes=classes, epsilon=epsilon, paper=paper, prune=prune, fewer_primes=fewer_primes
    )


LOADERS = {"edit-distance": edit_distance}
