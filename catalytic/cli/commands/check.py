import json
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from shutil import get_terminal_size
from typing import TYPE_CHECKING, Annotated

import typer

from .. import lists, options
from ..progress import counting
from ..report import printable, table

if TYPE_CHECKING:
    from ...analysis import Check

_SMALL_SIZES = (
    "An exponent is the slope of the measurements against n on logarithmic axes, with its standard"
    " error, and the bound's slope in brackets. It decides no verdict: at sizes that run, a"
    " logarithm looks like a small power."
)
_NOT_SUBLINEAR = " No run that fits a computer borrows fewer than n bits: that is only predicted."


def check(
    problem: Annotated[
        str | None,
        typer.Argument(
            help="stconn, grid, edit-distance, lcs or frechet, for its claims alone; or a Python"
            " file that defines program(n, …), sizes and bounds.",
            show_default=False,
        ),
    ] = None,
    n: Annotated[
        list[str] | None,
        typer.Option("--n", "--sizes", metavar="LIST", help="In place of a file's own sizes."),
    ] = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Hold the meters against the paper's bounds, or your own."""
    from ...analysis.checks.check import check
    from ...program_file import acceptable_of, blaming, load_template

    if problem and problem.endswith(".py"):
        names, given = load_template(path := Path(problem)), lists.single_settings(settings or ())
        own = {key: names.get(key) for key in ("bounds", "exact", "sample", "solve")}
        sizes = lists.numbers(n) if n else names.get("sizes", ())
        with blaming(path):
            rows = check(names["program"], sizes, acceptable=acceptable_of(names), **own, **given)
    elif n or settings:
        raise typer.BadParameter("--n and --set go with a file: the paper's claims set their own")
    else:
        with counting("check", "experiments") as progress:
            rows = check(problem, progress=progress)
    passed = all(row.passed for row in rows)
    if as_json:
        print(json.dumps({"passed": passed, "checks": [row.as_dict() for row in rows]}))
    else:
        print("\n\n".join(_report(rows, ours=not (problem or "").endswith(".py"))))
    raise typer.Exit(0 if passed else 1)


def _report(rows: Sequence["Check"], ours: bool) -> Iterator[str]:
    for heading, bases in (
        ("Each row shows its case with the least margin.", ("measured", "computed")),
        ("Predicted from the instructions, at ε = 1. Nothing was run.", ("predicted",)),
    ):
        if chosen := [row for row in rows if row.basis in bases]:
            header = ["statement", "bound", "n", bases[0], "allowed", "margin", "verdict"]
            lines = [line for row in chosen for line in _lines(row)]
            yield heading
            yield _fitted([*header, "exponent" * (bases[0] == "measured")], lines)
    if ours:
        yield "\n".join(_symbols(rows))
    if notes := [f"{row.name}. {row.why}" for row in rows if row.as_stated]:
        wrapped = (textwrap.fill(note, 100, subsequent_indent="    ") for note in notes)
        yield "\n".join(["Where the claim checked is not the paper's:", *wrapped])
    yield textwrap.fill(_SMALL_SIZES + _NOT_SUBLINEAR * ours, 100)
    if failed := [row.name for row in rows if not row.passed]:
        reasons = (
            f"At n = {row.n}, {row.why}."
            for row in rows
            if not row.passed and row.why and not row.as_stated
        )
        yield from map(printable, reasons)
        yield printable(f"FAILED: {'; '.join(failed)}")
    else:
        yield "Every row holds" + (f", {len(notes)} of them as corrected." if notes else ".")


def _fitted(header: list[str], lines: list[list[str]]) -> str:
    """On a narrow terminal, each statement and bound get a line of their own."""
    wide = table(header, lines, right=range(2, 6))
    if not sys.stdout.isatty() or max(map(len, wide.split("\n"))) <= get_terminal_size().columns:
        return wide
    top, *figures = table(header[2:], [line[2:] for line in lines], right=range(4)).split("\n")
    pairs = zip(lines, figures, strict=True)
    return "\n".join([top, *(f"{line[0]} {line[1]}\n{below}" for line, below in pairs)])


def _lines(row: "Check") -> Iterator[list[str]]:
    name = f"{row.statement}: {row.quantity}"
    yield [name, *_cells(row), "holds" if row.passed else "FAILS", _exponent(row)]
    if stated := row.as_stated:
        verdict = "holds" if stated.passed else "fails as stated"
        yield ["  as the paper has it", *_cells(stated), verdict, ""]


def _cells(row: "Check") -> list[str]:
    from ...analysis.figures import figure, size

    margin = "vast" if row.margin is None else f"{figure(row.margin)}×"
    bound = f"{'=' if row.exact else '≤'} {row.bound}"
    value, allowed = figure(row.value), figure(row.allowed)
    return [bound, size(row.n), value, allowed, "exact" if row.exact and row.passed else margin]


def _exponent(row: "Check") -> str:
    if row.exponent is None:
        return "(computed, not run)" if row.basis == "computed" else ""
    own = f"{row.exponent:.2f} ± {row.exponent_error:.2f}"
    return own if row.bound_exponent is None else f"{own} ({row.bound_exponent:.2f})"


def _symbols(rows: Sequence["Check"]) -> Iterator[str]:
    from ...analysis.checks.formulas import written
    from ...analysis.checks.limits import GRAPH, GRID

    statements = {row.statement for row in rows}
    yield "log rounds up, w is the width of a cell, and tape(m, w) = 8w·⌈m/μ⌉·μ, with μ = bits m."
    for statement, given, definitions in (
        ("SHORT", "n vertices, E edges, C classes, and K hash functions on m points", GRAPH),
        ("INNER", "N layers (2n for strings and curves) and C classes", GRID),
    ):
        if statement in statements:
            yield f"For {given}:"
            yield from (f"    {name} = {written(text)}" for name, text in definitions.items())


def register(app: typer.Typer) -> None:
    app.command("check")(check)
