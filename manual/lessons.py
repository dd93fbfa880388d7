"""Executes the lessons, for the site and for the outputs that are stored in notebooks/."""

import base64
import io
import os
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from PIL import Image

from . import ROOT, Flaw
from .figures import compact
from .kernel import Kernel
from .stills import still

Notebook = Any
Show = Callable[[Path, str], dict[str, str]]  # from a stepper's page and step to an output's data
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
WIDGET = "application/vnd.jupyter.widget-view+json"
NEEDS_A_KERNEL = "(Run this cell to see the visual stepper. It stands here:)\n"
MOST_KERNELS = 4
_SOLUTION = re.compile(r"(?s)<details>.*?```python\n(.*?)```")

_SAVE_PAGES = """
for count, (file, length) in {wanted!r}.items():
    if type(Out.get(count)).__name__ == "Viewer":
        here = Out[count].stepper.steps
        Out[count].save(file, start=length and here, stop=length and here + length)
        print(count, here)
"""
FRAME = """<iframe class="stepper" loading="lazy" title="The visual stepper" src="{0}"></iframe>
<p>Click on this recording and step with → and ←, or <a href="{0}">open it alone</a>.</p>"""


def read(file: Path) -> Notebook:
    try:
        return nbformat.read(file, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise Flaw(f"this is no notebook: {error}") from None


def refresh(files: list[Path]) -> None:
    """Store fresh outputs in the notebooks."""
    with TemporaryDirectory() as pages:
        _execute_all(files or LESSONS, lambda file: file, Path(pages), _as_picture)


def publish(folder: Path, pages: Path) -> None:
    """Write the executed lessons to one folder, and their steppers' pages to another."""
    for made in (folder, pages):
        made.mkdir(parents=True)
    _execute_all(LESSONS, lambda file: folder / file.name, pages, _as_frame)


def write_unsolved(folder: Path) -> None:
    """Copies of the lessons without the cells that hold solutions. No file is overwritten."""
    if taken := [file for file in LESSONS if (folder / file.name).exists()]:
        raise Flaw(f"{folder / taken[0].name} exists already: remove it, or name another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Flaw(f"{folder} cannot be made: {error.strerror}") from None
    for file in LESSONS:
        notebook = read(file)
        notebook.cells = [cell for cell in notebook.cells if not _SOLUTION.search(cell.source)]
        nbformat.write(notebook, folder / file.name)
    print(f"The lessons without their solutions are in {folder}")


def _as_picture(page: Path, step: str) -> dict[str, str]:
    return {"image/png": base64.b64encode(still(f"{page.as_uri()}#step={step}")).decode()}


def _as_frame(page: Path, step: str) -> dict[str, str]:
    return {"text/html": FRAME.format(f"{page.name}#step={step}")}


def _execute_all(
    files: list[Path], target: Callable[[Path], Path], pages: Path, show: Show
) -> None:
    """Each core takes the next lesson. One that fails is not written, and stops no other."""
    files, flaws = list(files), list[str]()
    waiting = reversed(files)  # the later lessons take longest

    def work(_: int) -> None:
        with Kernel() as kernel:
            for file in waiting:
                try:
                    executed = _executed(read(file), file.stem, kernel, pages, show)
                    nbformat.write(executed, target(file))
                except Flaw as flaw:
                    flaws.append(f"{file.name}: {flaw}")

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor() as pool:
        try:
            list(pool.map(work, range(min(cores or 1, MOST_KERNELS, len(files)))))
        finally:
            files.clear()  # after Ctrl-C, no further lesson begins
    if flaws:
        raise Flaw("\n".join(flaws))


def exercises(notebook: Notebook) -> Iterator[tuple[Any, str]]:
    """Each cell that ends in a call of `judge`, and the solution that is folded away below it."""
    for cell, below in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        if cell.cell_type == "code" and cell.source.rpartition("\n")[2].startswith("judge("):
            folded = _SOLUTION.search(below.source if below else "")
            yield cell, folded[1] if folded else ""


def _executed(notebook: Notebook, name: str, kernel: Kernel, pages: Path, show: Show) -> Notebook:
    """Runs a lesson, and then its solutions. Each stepper becomes a page in `pages`."""
    cells = list(notebook.cells)
    code = [cell for cell in cells if cell.cell_type == "code" and cell.source.strip()]
    # A page records the whole run, or the next `page_steps` steps if its cell's metadata says so.
    wanted = {
        count: (str(pages / f"{name}-{count}.html"), cell.metadata.get("page_steps"))
        for count, cell in enumerate(code, 1)
    }
    extra = [_SAVE_PAGES.format(wanted=wanted)]
    for cell, solution in exercises(notebook):
        judging = cell.source.rpartition("\n")[2]
        extra.append(f"{solution}\nsaid = {judging}\nassert said.solved, said")
    notebook.cells += map(nbformat.v4.new_code_cell, extra)
    kernel.run(notebook)
    printed = "".join(output.get("text", "") for output in notebook.cells[len(cells)].outputs)
    steps = dict(re.findall(r"(?m)^(\d+) (\d+)$", printed))

    notebook.cells = cells
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in code:
        step = steps.get(str(cell.execution_count))
        stepper = show(Path(wanted[cell.execution_count][0]), step) if step else {}
        cell.outputs = [output for output in cell.outputs if _tidy(output, stepper)]
    return notebook


def _tidy(output: Any, stepper: dict[str, str]) -> bool:
    """Makes an output small, and the same on every computer. False if it is to be dropped."""
    if output.get("name") == "stderr":
        if "Warning" in output.text:
            raise Flaw(f"a cell prints a warning: {output.text}")
        return False  # a report of progress, which only a slow computer prints
    if "text" in output:
        output.text = _without_paths(output.text)
    data = output.get("data", {})
    if "text/plain" in data:
        data["text/plain"] = _without_paths(data["text/plain"])
    if data.pop(WIDGET, None):
        data["text/plain"] = NEEDS_A_KERNEL + data["text/plain"]
        data.update(stepper)
    if "image/png" in data:
        picture, packed = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))), io.BytesIO()
        compact(picture).save(packed, "png", optimize=True)
        data["image/png"] = base64.b64encode(packed.getvalue()).decode()
    return True


def _without_paths(text: str) -> str:
    return text.replace(f"{ROOT}{os.sep}", "")
