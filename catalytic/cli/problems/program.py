from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ...programs.problem import Job


def program(
    file: Annotated[Path, typer.Argument(help="A Python file. It is executed, as by import.")],
    main: Annotated[str, typer.Option(metavar="NAME", help="The driver to run.")] = "main",
) -> "Job":
    """Your own program: the driver `main` of FILE, on its dictionary `inputs` if it has one."""
    from ...program_file import load_job

    return load_job(file, main)


LOADERS = {"program": program}
