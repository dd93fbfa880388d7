import re
from typing import Annotated, Any

import typer

from ...machine import InputError
from ...programs.problem import Job, Problem


def read(
    problem: Problem,
    /,
    formula: Annotated[str, typer.Argument(help='In +, - and *, such as "(x + 2) * y".')],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Such as x=3 y=-4.")
    ] = None,
    **chosen: Any,
) -> Job:
    numbers: dict[str, int] = {}
    for setting in values or ():
        if not (found := re.fullmatch(r"\s*(\w+)\s*=\s*([-+]?\d{1,4000})\s*", setting)):
            raise InputError(
                f"expected a name and a whole number, as in x=3, not {setting!r}."
                " Put a formula that has spaces or * in quotes"
            )
        if found[1] in numbers:
            raise InputError(f"{found[1]} is given two values")
        numbers[found[1]] = int(found[2])
    return problem.job(formula, numbers, **chosen)
