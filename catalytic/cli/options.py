"""Options that several commands share."""

from typing import Annotated, NamedTuple

import typer

from ..text import parse_count


def large_number(text: str | int) -> int:
    try:
        return parse_count(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


Tape = Annotated[
    str,
    typer.Option(
        metavar="random|zeros|ones|mixed|FILE",
        help="What the borrowed tape holds at the start. mixed has some stretches that must be"
        " healed before they can hold registers. A file is read, never written.",
    ),
]
Seed = Annotated[
    int | None,
    typer.Option(
        min=0,
        metavar="N",
        help="Seeds the random tape, the machine's random bits and a generated input. By default"
        " 0, or a fresh seed if the algorithm is randomized.",
    ),
]
Engine = Annotated[
    str,
    typer.Option(
        metavar="native|quick|reference",
        help="native compiles. quick needs no compiler, and takes its place without llvmlite."
        " reference is the slow interpreter that defines the machine.",
    ),
]
FastForward = Annotated[
    bool,
    typer.Option(
        "--fast-forward/--no-fast-forward",
        help="Pass over calls whose effect the native engine has derived. No meter changes.",
    ),
]
MaxSteps = Annotated[
    int | None,
    typer.Option(
        parser=large_number,
        metavar="N",
        help="Stop after N steps, such as 1e13. Replaces the default budget of about a minute.",
    ),
]
MaxWorkBits = Annotated[int | None, typer.Option(min=0, metavar="N", help="Limit the work tape.")]
MaxCatalyticBits = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Limit the catalytic tape.")
]
Growth = Annotated[
    bool,
    typer.Option("--growth", help="Read orders of growth, such as n log n, from predictions."),
]
Long = Annotated[
    bool,
    typer.Option("--long", help="Go on to larger sizes, which takes minutes."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of the report.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="An option of the problem, or a parameter of your program. May be repeated.",
    ),
]

Size = Annotated[
    int | None,
    typer.Option(
        "--n",
        parser=large_number,
        metavar="N",
        help="A size, in place of an input. May be written 1e9 or 2^4096.",
    ),
]
Main = Annotated[str, typer.Option(metavar="NAME", help="The driver to run.")]
Family = Annotated[
    str | None, typer.Option(metavar="NAME", help="With --n, the kind of input to generate.")
]
Paper = Annotated[bool, typer.Option("--paper", help="Use the paper's constants, however slow.")]

Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The input files' encoding, such as cp1252.")
]
Header = Annotated[
    bool | None,
    typer.Option("--header/--no-header", help="Whether the first row names the columns."),
]
Columns = Annotated[
    str | None,
    typer.Option(metavar="LIST", help="The columns to read, in order: titles, or numbers from 1."),
]
DecimalMark = Annotated[
    str | None, typer.Option("--decimal", metavar=",|.", help="The files' decimal mark.")
]


class Running(NamedTuple):
    """How to run. A verb that takes this has a flag for each field, in its place."""

    tape: Tape = "random"
    seed: Seed = None
    engine: Engine = "native"
    fast_forward: FastForward = True
    max_steps: MaxSteps = None


class Space(NamedTuple):
    """The limits on the tapes, which a verb takes in the same way."""

    max_work_bits: MaxWorkBits = None
    max_catalytic_bits: MaxCatalyticBits = None
