import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...progress import progress_bar
from ...text import printable
from .. import options
from ..compose import for_each_problem

if TYPE_CHECKING:
    from ...debugger.session import Session
    from ...programs.problem import Job

SavedPosition = Annotated[Path, typer.Argument(help="A position written by `save`.")]
OwnProgram = Annotated[
    Path | None, typer.Argument(help="Your program file, if the position is in one.")
]


def debug(job: "Job", context: typer.Context, how: options.Running, space: options.Space) -> None:
    """Step through a run in the terminal, forwards and backwards."""
    from ...debugger.session import Session

    _converse(Session(job, context.params.values(), **how._asdict(), **space._asdict()))


def open_position(
    position: SavedPosition,
    program: OwnProgram = None,
    engine: options.Engine = "native",
    fast_forward: options.FastForward = True,
) -> None:
    """Reopen a saved position."""
    _converse(reopened(position, program, engine, fast_forward))


def reopened(position: Path, program: Path | None, engine: str, fast_forward: bool) -> "Session":
    from ...debugger.session import reopen

    def notify(text: str) -> None:
        print("note:", printable(text), file=sys.stderr)

    with progress_bar("reopening", None) as progress:
        return reopen(position, program, engine, notify, progress, fast_forward)


def _converse(session: "Session") -> None:
    from ...debugger.terminal import converse

    if not converse(session):
        raise typer.Exit(2)


def register(app: typer.Typer) -> None:
    group = for_each_problem(debug)
    group.command("open")(open_position)
    app.add_typer(group, name="debug")
