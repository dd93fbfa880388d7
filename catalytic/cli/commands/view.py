from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...progress import progress_bar
from ...text import printable
from .. import options
from ..compose import for_each_problem
from .debug import OwnProgram, SavedPosition, reopened

if TYPE_CHECKING:
    from ...debugger.session import Session
    from ...programs.problem import Job

Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")]
Start = Annotated[
    int | None,
    typer.Option("--from", parser=options.large_number, metavar="N", help="Record from step N."),
]
End = Annotated[
    int | None,
    typer.Option("--to", parser=options.large_number, metavar="N", help="Record up to step N."),
]
Depth = Annotated[
    int | None,
    typer.Option(
        min=1, metavar="D", help="Record down to call depth D. By default, all that fits."
    ),
]
CallOf = Annotated[
    str | None, typer.Option(metavar="ROUTINE", help="Record the first call of this routine.")
]


def view(
    job: "Job",
    context: typer.Context,
    output: Output = Path("run.html"),
    start: Start = None,
    stop: End = None,
    depth: Depth = None,
    call: CallOf = None,
    *,
    how: options.Running,
) -> None:
    """Write the visual stepper for a run as one offline page."""
    from ...debugger.session import Session

    given = [value for name, value in context.params.items() if name != "output"]
    session = Session(job, given, **how._asdict())
    _write(session, output, start=start, stop=stop, depth=depth, call=call)


def open_position(
    position: SavedPosition,
    program: OwnProgram = None,
    output: Output = Path("run.html"),
    stop: End = None,
    depth: Depth = None,
    call: CallOf = None,
    engine: options.Engine = "native",
    fast_forward: options.FastForward = True,
) -> None:
    """Record from a saved position on."""
    session = reopened(position, program, engine, fast_forward)
    _write(session, output, start=session.steps, stop=stop, depth=depth, call=call)


def _write(session: "Session", output: Path, **window: object) -> None:
    from ...viewer.page import save_page

    with progress_bar("recording", None) as progress, session.reporting(progress):
        statement = save_page(session, output, **window)
    print(printable(f"Wrote {output}. {statement}"))


def register(app: typer.Typer) -> None:
    group = for_each_problem(view)
    group.command("open")(open_position)
    app.add_typer(group, name="view")
