"""Every lesson runs from top to bottom, in a kernel of its own."""

import os
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

FOLDER = Path(__file__).parent.parent / "notebooks"
LESSONS = sorted(FOLDER.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


@pytest.fixture
def execute(tmp_path, monkeypatch):
    """Runs a notebook with this Python in an empty folder, and gives its outputs."""
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # so that no profile or kernel of yours is used
        monkeypatch.setenv(name, str(tmp_path / f".{name}"))

    def run(notebook):
        NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
        return [output for cell in notebook.cells for output in cell.get("outputs", [])]

    return run


def flaws(notebook):
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    found = [f"a broken link to {link}" for link in links if not (FOLDER / link).exists()]
    if any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells):
        found.append("stored outputs")
    if not re.search(r"^#+ Exercise", text, re.MULTILINE):
        found.append("no exercise")
    return found


@each_lesson
def test_a_lesson_runs_and_draws_without_warnings(path, execute):
    outputs = execute(nbformat.read(path, as_version=4))
    assert any("image/png" in output.get("data", {}) for output in outputs)
    printed = "".join(output.text for output in outputs if output.get("name") == "stderr")
    assert "Warning" not in printed


@each_lesson
def test_a_lesson_is_stored_clean_and_complete(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert flaws(notebook) == []


def test_a_broken_lesson_is_noticed(execute):
    cell = new_code_cell("assert 1 == 2", outputs=[new_output("stream", text="old")])
    notebook = new_notebook(cells=[new_markdown_cell("[Next](gone.ipynb)"), cell])
    assert flaws(notebook) == ["a broken link to gone.ipynb", "stored outputs", "no exercise"]
    with pytest.raises(CellExecutionError):
        execute(notebook)


def test_a_cell_goes_by_its_number(execute):
    cells = [
        "from catalytic import debug, driver, output",
        "@driver\ndef main():\n    output(1)\n    output(2)",
        "stepper = debug(main)\nstepper.break_at('In[2]:4')\nprint(stepper.resume())",
    ]
    (printed,) = execute(new_notebook(cells=list(map(new_code_cell, cells))))
    assert "in main() at In[2]:4\n-> output(2)" in printed.text
