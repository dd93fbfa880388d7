"""Source lines, and what their files are called in errors, views and breakpoints."""

import os
import sys
from collections.abc import Iterable
from pathlib import PurePath

from attrs import frozen


@frozen
class Line:
    """Where an instruction came from."""

    file: str
    number: int
    text: str

    def __str__(self) -> str:
        return f"{cell_name(self.file) or self.file}, line {self.number}"

    def blame(self, reason: str) -> str:
        return f"{self}: {reason}\n    {self.text.strip()}"


def short_names(files: Iterable[str]) -> dict[str, str]:
    """A notebook cell's number, or else the shortest end of a path that no other one has."""
    paths = {file: PurePath(os.path.abspath(file)).parts for file in files}
    names = {}
    for file, parts in paths.items():
        others, n = set(paths.values()) - {parts}, 1
        while any(other[-n:] == parts[-n:] for other in others):
            n += 1
        names[file] = cell_name(file) or os.path.join(*parts[-n:])
    return names


def cell_name(file: str) -> str | None:
    """A kernel gives each cell a file name that means nothing to its author."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    name_of = getattr(getattr(shell, "compile", None), "format_code_name", lambda file: None)
    return str(name[-1]) if (name := name_of(file)) else None
