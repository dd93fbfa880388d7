import json
from typing import TYPE_CHECKING, Annotated

import typer

from ...progress import progress_bar
from .. import options
from ..compose import for_each_problem
from ..report import report, routine_table

if TYPE_CHECKING:
    from ...programs.problem import Job


def run(
    job: "Job",
    how: options.Running,
    space: options.Space,
    routines: Annotated[
        bool, typer.Option("--routines", help="Also show the meters of each routine.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Solve a problem on the machine, and report the meters."""
    from ...analysis.budget import expected_steps
    from ...analysis.measure import measure

    with progress_bar(job.problem, expected_steps(job)) as progress:
        result = measure(job, **how._asdict(), **space._asdict(), progress=progress)
    if as_json:
        print(json.dumps(result.as_dict(), default=str))
    else:
        print(report(result) + (f"\n\n{routine_table(result)}" if routines else ""))


def register(app: typer.Typer) -> None:
    app.add_typer(for_each_problem(run), name="run")
