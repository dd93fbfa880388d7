import json
from typing import TYPE_CHECKING

import typer

from ...progress import progress_bar
from ...text import printable, table
from .. import options
from ..compose import for_each_problem
from ..tables import Format, print_table, working

if TYPE_CHECKING:
    from ...analysis.measure import RunOptions
    from ...api.comparison import Comparison
    from ...programs.problem import Job


def compare(
    job: "Job",
    tape: options.Tape = "random",
    seed: options.Seed = None,
    engine: options.Engine = "native",
    fast_forward: options.FastForward = True,
    max_steps: options.MaxSteps = None,
    as_json: options.Json = False,
    form: Format = None,
) -> None:
    """Run all the algorithms for a problem, and set their meters side by side."""
    from ...api.comparison import compare_job, table_of
    from ...machine import CatalyticError, OverBudget

    how: RunOptions = {"tape": tape, "seed": seed, "engine": engine, "max_steps": max_steps}
    how["fast_forward"] = fast_forward
    with working(form, as_json):
        comparison = compare_job(job, how, progress_bar)
    if form:
        print_table(table_of(comparison), form)
    else:
        print(json.dumps(comparison.as_dict(), default=str) if as_json else _report(comparison))
    if not comparison.results:
        raise OverBudget("no algorithm fits the budget; --max-steps sets a larger one")
    if not comparison.agree:
        raise CatalyticError("the algorithms disagree, though their answers should be certain")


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
    app.add_typer(for_each_problem(compare, compares=True), name="compare")
