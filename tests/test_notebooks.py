"""The stored lessons, and how they are executed. The site's build executes the real ones."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from manual import ROOT, Flaw, lessons

LARGEST = 150_000  # bytes
OF_ONE_COMPUTER = r"(/(home|tmp|root|work|Users|var)/|[A-Z]:\\\\|\d\d:\d\d:\d\d|seconds[= ]+\d)"


def flaws(notebook):
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    shown = re.sub(r"'image/png': '[^']*'", "", str(outputs))
    exercises = list(lessons.exercises(notebook))
    checks = {
        "no picture: run `make lessons`": any("image/png" in o.get("data", {}) for o in outputs),
        "not run in order: run `make lessons`": [cell.execution_count for cell in code]
        == list(range(1, len(code) + 1)),
        "an output of one computer": not re.search(OF_ONE_COMPUTER, shown + str(notebook.metadata)),
        "a stepper without its picture": all(
            "image/png" in o.data for o in outputs if lessons.NEEDS_A_KERNEL[:20] in str(o)
        ),
        "a widget": lessons.WIDGET not in shown and "widgets" not in notebook.metadata,
        "too large": len(nbformat.writes(notebook)) < LARGEST,
        "not two or three exercises": 2 <= len(exercises) <= 3,
        "an exercise without a solution": all(solution for _, solution in exercises),
        "an answered exercise": all("Not answered yet" in str(c.outputs) for c, _ in exercises),
        "a LaTeX label": not re.search(r"\b(thm|lem|prop|def)[:-][a-zA-Z]", text),
    }
    return [flaw for flaw, passed in checks.items() if not passed]


@pytest.mark.parametrize("path", lessons.LESSONS, ids=lambda path: path.stem)
def test_a_lesson_is_stored_with_its_pictures_and_exercises(path):
    notebook = lessons.read(path)
    nbformat.validate(notebook)
    assert flaws(notebook) == []


def test_a_flawed_lesson_is_noticed():
    text = lessons.NEEDS_A_KERNEL + "/home/me" * 20_000
    outputs = [new_output("display_data", {lessons.WIDGET: {}, "text/plain": text})]
    cells = [new_markdown_cell("By `lem:long`"), new_code_cell("judge('x')", outputs=outputs)]
    assert len(flaws(new_notebook(cells=cells))) == 10


def test_the_students_lessons_lack_only_the_solutions(tmp_path):
    lessons.write_unsolved(tmp_path / "class")
    for file in lessons.LESSONS:
        whole, unsolved = lessons.read(file), lessons.read(tmp_path / "class" / file.name)
        nbformat.validate(unsolved)
        left = [solution for _, solution in lessons.exercises(unsolved)]
        assert left == [""] * len(list(lessons.exercises(whole))) and "solution<" not in str(
            unsolved
        )
        assert len(unsolved.cells) == len(whole.cells) - len(left)
    with pytest.raises(Flaw, match="exists already"):
        lessons.write_unsolved(tmp_path / "class")


def lesson(folder, name, *sources):
    cells = [(new_markdown_cell if "<details>" in s else new_code_cell)(s) for s in sources]
    nbformat.write(new_notebook(cells=cells), file := folder / f"{name}.ipynb")
    return file


def exercise(solution):
    return (
        "from catalytic.exercises import judge\nbits = ...\njudge('borrowed-bits', bits)",
        f"<details>\n\n```python\nbits = {solution}\n```\n\n</details>",
    )


def test_refreshing_stores_tidy_outputs_and_leaves_a_broken_lesson_as_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(lessons, "MOST_KERNELS", 1)
    broken = {
        "raises": ["assert 1 == 2"],
        "needs-another": ["main"],
        "warns": ["import warnings\nwarnings.warn('careful')"],
        "unsolved": exercise(641),
    }
    files = {lesson(tmp_path, name, *sources): name for name, sources in broken.items()}
    before = [file.read_bytes() for file in files]
    good = lesson(
        tmp_path,
        "good",
        "import sys\nimport catalytic\nfrom catalytic import debug, driver, output",
        "@driver\ndef main():\n    output(1)\n    output(2)",
        "stepper = debug(main, engine='reference')\nstepper.break_at('In[2]:4')\nstepper.resume()",
        "print(catalytic.__file__)\nprint('3 of 9 points', file=sys.stderr)",
        *exercise(640),
    )
    with pytest.raises(Flaw) as raised:
        lessons.refresh([*list(files)[:2], good, *list(files)[2:]])
    assert all(name in str(raised.value) for name in broken)
    assert [file.read_bytes() for file in files] == before

    cells = lessons.read(good).cells
    assert len(cells) == 6
    assert "in main() at In[2]:4\n-> output(2)" in cells[2].outputs[0].data["text/plain"]
    assert [output.text for output in cells[3].outputs] == ["catalytic/__init__.py\n"]
    assert str(ROOT) not in good.read_text(encoding="utf-8")
