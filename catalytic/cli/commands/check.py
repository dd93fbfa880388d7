import json
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...progress import counting
from .. import lists, options
from ..tables import Format, print_table, working

if TYPE_CHECKING:
    from ...analysis import Check


def check(
    problem: Annotated[
        str | None,
        typer.Argument(
            help="A problem with bounds, to check those alone; or a Python file that defines"
            " program(n, …), sizes and bounds.",
            show_default=False,
        ),
    ] = None,
    n: Annotated[
        list[str] | None,
        typer.Option("--n", "--sizes", metavar="LIST", help="The sizes, in place of a file's own."),
    ] = None,
    settings: options.Settings = None,
    family: options.Family = None,
    seed: options.Seed = None,
    full: Annotated[
        bool, typer.Option("--full", help="Print a row for every claim, and every symbol.")
    ] = False,
    long: options.Long = False,
    as_json: options.Json = False,
    form: Format = None,
) -> None:
    """Hold the meters against the paper's bounds, or your own.

    --n, --set, --family and --seed go with a Python file. A built-in problem's claims set their
    own sizes and options.
    """
    from ...analysis.checks.check import check
    from ...analysis.checks.table import checks_table
    from ..checks import own_report, paper_report, verdict

    file = Path(problem) if problem and problem.endswith(".py") else None
    with working(form, as_json):
        if file:
            rows, doubts = _own(file, n, settings or [], family, seed)
        elif n or settings or family or seed is not None:
            raise typer.BadParameter(
                "--n, --set, --family and --seed go with a file: the paper's claims set their own"
            )
        else:
            with counting("check", "experiments") as progress:
                rows, doubts = check(problem, long=long, progress=progress), []
    passed = all(row.passed for row in rows)
    if form:
        notes = [f"Warning: {doubt}" for doubt in doubts]
        notes += [] if passed else verdict(rows).split("\n")
        print_table(checks_table(rows, own=bool(file)), form, notes)
    elif as_json:
        checks = [row.as_dict() for row in rows]
        print(json.dumps({"passed": passed, "checks": checks, "warnings": doubts}))
    else:
        print(own_report(rows, doubts) if file else paper_report(rows, full))
    raise typer.Exit(0 if passed else 1)


def _own(
    path: Path, n: list[str] | None, settings: list[str], family: str | None, seed: int | None
) -> tuple[list["Check"], list[str]]:
    """The rows for a user's file, and the warnings."""
    from ...analysis.checks.check import check
    from ...program_file import acceptable_of, as_template, blaming, first_choices, load_names
    from ...programs.problem import input_generator

    default, family = first_choices(names := load_names(path), family)
    names, given = as_template(path, names, family), default | lists.single_settings(settings)
    if seed is not None and (sample := names.get("sample")):
        names["sample"] = lambda n, _, *more, **options: sample(
            n, input_generator(seed), *more, **options
        )
    own: dict[str, Any] = {key: names.get(key) for key in ("bounds", "exact", "sample", "solve")}
    sizes = lists.numbers(n) if n else names.get("sizes", ())
    with blaming(path), warnings.catch_warnings(record=True) as caught:
        rows = check(names["program"], sizes, acceptable=acceptable_of(names), **own, **given)
    return rows, [str(warning.message) for warning in caught]


def register(app: typer.Typer) -> None:
    app.command("check")(check)
