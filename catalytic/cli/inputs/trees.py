from pathlib import Path
from typing import Annotated, Any

import typer

from ...api.trees import job_of
from ...programs.problem import Job, Problem


def read(
    problem: Problem,
    /,
    tree: Annotated[Path, typer.Argument(help="A JSON file, like examples/data/tree.json.")],
    **chosen: Any,
) -> Job:
    return job_of(problem, tree, **chosen)
