import re
from typing import Annotated, Any

import typer

from ...machine import InputError
from ...programs.formulas.tree import SIGNS
from ...programs.problem import Job, Problem

_SETTING = re.compile(r"\s*([^\s=]+)\s*=\s*([-+]?\d{1,4000})\s*")


def read(
    problem: Problem,
    /,
    formula: Annotated[str, typer.Argument(help='In +, -, * and ^, such as "(2x + 1) * y^2".')],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Such as x=3 y=-4.")
    ] = None,
    **chosen: Any,
) -> Job:
    numbers: dict[str, int] = {}
    for setting in values or ():
        if not (found := _SETTING.fullmatch(setting.translate(SIGNS))):
            raise InputError(
                f"expected a name and a whole number, as in x=3, not {setting!r}."
                " Put a formula that has spaces or * in quotes"
            )
        if found[1] in numbers:
            raise InputError(f"{found[1]} is given two values")
        numbers[found[1]] = int(found[2])
    return problem.job(formula, numbers, **chosen)
