from typing import TYPE_CHECKING

import typer

from ...text import printable
from ..compose import for_each_problem

if TYPE_CHECKING:
    from ...programs.problem import Job


def show_instructions(job: "Job") -> None:
    """Print a program's instructions, derived inverses included."""
    from ...machine import disassemble

    print("\n".join(map(printable, disassemble(job.plan.program).split("\n"))))


def register(app: typer.Typer) -> None:
    app.add_typer(for_each_problem(show_instructions), name="disassemble")
