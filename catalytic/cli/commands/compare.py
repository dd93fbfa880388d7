import json
import sys
from textwrap import fill
from typing import TYPE_CHECKING, Any

import typer

from ...progress import progress_bar
from ...text import printable, table
from .. import options
from ..compose import for_each_problem
from ..tables import Format, print_table, working

if TYPE_CHECKING:
    from ...api.comparison import Comparison
    from ...programs.problem import Job, Problem


def compare(
    job: "Job",
    how: options.Running,
    growth: options.Growth = False,
    as_json: options.Json = False,
    form: Format = None,
) -> None:
    """Run all the algorithms for a problem, and set their meters side by side."""
    from ...api.comparison import compare_job, table_of
    from ...machine import CatalyticError, OverBudget

    with working(form, as_json):
        comparison = compare_job(job, progress_bar, **how._asdict())
    if form:
        print_table(table_of(comparison), form)
    else:
        print(json.dumps(comparison.as_dict(), default=str) if as_json else _report(comparison))
    if not comparison.results:
        raise OverBudget("no algorithm fits the budget; --max-steps sets a larger one")
    if not comparison.agree:
        raise CatalyticError("the algorithms disagree, though their answers should be certain")


def _by_growth(
    problem: "Problem",
    n: int | None,
    given: dict[str, Any],
    as_json: bool,
    form: str | None,
    **_: Any,
) -> None:
    from ...analysis.predictions.growth import for_all_sizes, growth, growth_table

    if n is not None:
        print("note: --growth is about all sizes, so nothing is run at --n", file=sys.stderr)
    variants: dict[str, Any] = {name: given | {"algorithm": name} for name in problem.algorithms}
    with working(form, as_json):
        found = {name: growth(problem.name, **for_all_sizes(v)) for name, v in variants.items()}
    orders = growth_table(problem.name, found)
    if form:
        print_table(orders, form)
    elif as_json:
        each = {name: {m: g.as_dict() for m, g in meters.items()} for name, meters in found.items()}
        basis = {name: meters["steps"].basis for name, meters in found.items()}
        about = {"problem": problem.name, "predicted": True}
        print(json.dumps({**about, "growth": each, "growth_basis": basis}))
    else:
        rows = [(name, *row[1:]) for name, row in zip(found, orders.rows, strict=True)]
        print(table(orders.header, rows), *(fill(note, 80) for note in orders.notes), sep="\n\n")


def _report(comparison: "Comparison") -> str:
    from ...analysis.number_text import spoken
    from ...analysis.plain import is_certain
    from ...programs.catalog import resources_of

    results, columns = comparison.results.items(), ("answer", *resources_of(comparison.problem))
    rows = [(name, *(getattr(r, column) for column in columns)) for name, r in results]
    meters = table(("algorithm", *map(spoken, columns)), rows)
    notes = [
        f"{name}: {r.details['guarantee']}" for name, r in results if not is_certain(r.details)
    ]
    notes += dict.fromkeys(r.details["rounded"] for _, r in results if "rounded" in r.details)
    notes += [f"{name} was skipped: {skip.reason}" for name, skip in comparison.skipped.items()]
    parts = (meters if rows else "", "\n".join(map(printable, notes)))
    return "\n\n".join(part for part in parts if part)


def register(app: typer.Typer) -> None:
    app.add_typer(for_each_problem(compare, compares=True, by_size=_by_growth), name="compare")
