"""The options that every kind of plot takes."""

import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from .jobs import parameters_of, set_signature

_INCHES = {"in": 1, "cm": 1 / 2.54}
_SIDES, _TYPE = (1, 40), (4, 72)  # inches, and points


class Look(NamedTuple):
    output: Path
    size: tuple[float, float] | None = None  # inches
    font_size: float | None = None
    title: str | None = None


def _look(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg, .pdf or .pgf to write."),
    ],
    size: Annotated[
        str | None,
        typer.Option(metavar="WxH", help="The exact size: 3.3x2.4 in inches, or 8.4x6cm."),
    ] = None,
    font_size: Annotated[
        float | None,
        typer.Option(
            metavar="POINTS", help="The size of the type. By default it suits the figure."
        ),
    ] = None,
    title: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help='The title, with any mathematics as `$x$`. "" for none.'),
    ] = None,
) -> Look:
    if font_size is not None and not _TYPE[0] <= font_size <= _TYPE[1]:
        raise typer.BadParameter(f"--font-size must be from {_TYPE[0]} to {_TYPE[1]} points")
    return Look(output, None if size is None else _inches(size), font_size, title)


def _inches(text: str) -> tuple[float, float]:
    if found := re.fullmatch(r"(\d*\.?\d+)[x×](\d*\.?\d+)(in|cm)?", text.lower().replace(" ", "")):
        width, height = (float(side) * _INCHES[found[3] or "in"] for side in found.groups()[:2])
        if _SIDES[0] <= min(width, height) and max(width, height) <= _SIDES[1]:
            return width, height
    raise typer.BadParameter(
        f"--size must be a width and a height of {_SIDES[0]} to {_SIDES[1]} inches, such as 3.3x2.4"
        f" or 8.4x6cm, not {text!r}"
    )


def with_look(kind: Callable[..., None]) -> Callable[..., None]:
    """The command for a function that takes a `Look`, and then options of its own."""
    shared, own = parameters_of(_look), parameters_of(kind)
    del own["look"]

    @wraps(kind)
    def command(**given: Any) -> None:
        kind(_look(**{name: given.pop(name) for name in shared}), **given)

    set_signature(command, own | shared)
    return command
