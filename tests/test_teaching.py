"""A teacher's own exercises: stating them, handing them out and grading a folder."""

import csv
import json
import shutil
from pathlib import Path
from typing import Annotated

import nbformat
import psutil
import pytest
from command_line import catalytic
from nbformat.v4 import new_code_cell, new_notebook

from catalytic import GF, InputError, Register, Shared, Vector, bits, subroutine
from catalytic.exercises import Exercise, Question, judge
from catalytic.program_file import load_names

HOME = Path(__file__).parents[1] / "examples/exercises"
PRODUCT = HOME / "product.py"
RIGHT = (HOME / "handed-in/right.py").read_text(encoding="utf-8")
PARITY = [k % 2 for k in range(101)]
work = Shared(wide=bits(40))


@subroutine
def add_square(out: Register, x: Register):
    out += x * x


@subroutine
def add_parity(out: Register, x: Register):
    out += x % 2


@subroutine
def nearly_square(out: Register, x: Register):
    out += x * x
    if x == 5:
        out += 1


@subroutine
def add_fifth(out: Register, x: Register):
    out += x**5


@subroutine
def add_sum(out: Register, v: Vector):
    for k in range(3):
        out += v[k]


@subroutine
def wasteful(out: Register, x: Register):
    work.wide += 1
    add_square(out, x)
    work.wide -= 1


@subroutine
def slow(out: Register, x: Register):
    for _ in range(10**9):
        out += x


@subroutine
def with_a_number(out: Register, x: Annotated[int, range(50)]):
    out += x * x


def square(out, x):
    return out + x**2, x


def parity(out, x):
    return out + PARITY[x], x


@pytest.mark.parametrize(
    ("routine", "goal", "settings", "verdict", "words"),
    [
        (add_square, square, {}, "proved", "all contents of 2 registers mod 101"),
        (add_square, square, {"modulus": GF(8)}, "proved", "over GF(8)"),
        (add_square, lambda o, x: (o + 2 * x, x), {"modulus": GF(8)}, "failed", "leave τ₀ + 2·τ₁"),
        (add_square, lambda o, x: (o - x * x % 101, x), {}, "failed", "should leave τ₀ − τ₁²"),
        (add_sum, lambda out, v: (out + sum(v), v), {"length": 3}, "proved", "4 registers"),
        (add_sum, lambda out, v: (out + v[0], v), {"length": 3}, "failed", "v = ["),
        (add_parity, parity, {"modulus": 11}, "exhausted", "all contents"),
        (add_parity, parity, {"cases": [{}] * 9}, "sampled", "32 samples"),
        (add_fifth, lambda out, x: (out + x, x), {"modulus": 5}, "proved", "mod 5"),
        # Wrong for one value only, in the routine and in the goal.
        (nearly_square, square, {"modulus": 23}, "failed", "x = 5"),
        (add_square, lambda o, x: (o + x * x + (x == 7), x), {"modulus": 23}, "failed", "x = 7"),
        (wasteful, square, {"most_work_bits": 39}, "failed", "work bits, and may take 39"),
        (wasteful, square, {"most_calls": 0}, "failed", "takes 1 calls"),
        (wasteful, square, {"most_calls": 1, "most_work_bits": 70}, "proved", "all contents"),
        (slow, square, {"most_steps": 500}, "failed", "limit of 500 steps"),
        (with_a_number, square, {}, "failed", "overflow"),
    ],
)
def test_a_verdict_says_what_it_covers(routine, goal, settings, verdict, words):
    said = judge(Exercise(routine, goal, **settings), routine)
    assert (said.verdict, said.solved) == (verdict, verdict != "failed")
    assert words in said.covers + said.complaint
    assert (repr(said) == "✓ Solved.") == (verdict in ("proved", "exhausted"))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (
            "    with add_a",
            "    with add_a(scratch):\n        pass\n    with add_a",
            "takes 6 calls",
        ),
        ("scratch: Register", "scratch: Register, y: Register", "takes 3 registers"),
        ("x += given.a", "x += given.a + 101", "keep add_a as it was"),
        ("with add_a(scratch):", "add_a(scratch)\n    if True:", "τ₁ + 1 in r[1], and should"),
        ("x += given.a", "x += given.a  # the first factor", ""),
    ],
)
def test_the_rules_of_a_file_are_kept(tmp_path, old, new, complaint):
    (file := tmp_path / "answer.py").write_text(RIGHT.replace(old, new), encoding="utf-8")
    said = judge(PRODUCT, load_names(file)["multiply"])
    assert complaint in said.complaint and said.solved == (not complaint)


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        (lambda: Exercise(square, square), "takes a @subroutine"),
        (lambda: Exercise(add_square, lambda x: x), "must take out, x"),
        (lambda: Exercise(add_square, square, cases={"x": 1}), "list of inputs"),
        (lambda: Exercise(add_square, square, uses="add_x"), "list of routines"),
        (lambda: Exercise(add_square, square, most_calls="4"), "most_calls"),
        (lambda: Exercise(add_square, lambda out, x: out), "the goal must return"),
        (lambda: Question(lambda value: True), "must return a complaint"),
        (lambda: str(HOME / "handed-in/right.py"), "must define `exercise`"),
        (lambda: "gone.py", "no program file"),
    ],
)
def test_a_teachers_mistake_is_no_students(stated, cause):
    with pytest.raises(InputError, match=cause):
        judge(stated(), add_square)


def notebook(*sources):
    return nbformat.writes(new_notebook(cells=list(map(new_code_cell, sources))))


def graded(exercise, folder, *options):
    done = catalytic("grade", exercise, folder, "--format", "csv", *options)
    return {row["submission"]: row for row in csv.DictReader(done.stdout.splitlines())}, done.stderr


def test_a_folder_is_graded_and_left_as_it_was(tmp_path):
    shutil.copytree(HOME / "handed-in", folder := tmp_path / "class")
    shutil.copy(PRODUCT, folder)
    catalytic("hand-out", PRODUCT, "-o", folder / "blank.ipynb")
    nbformat.validate(nbformat.read(folder / "blank.ipynb", 4))
    catalytic("hand-out", PRODUCT, "-o", script := folder / "script.py")
    solution = RIGHT[RIGHT.index("def multiply") :]
    blank = "def multiply(out: Register):\n    pass\n"
    start = script.read_text(encoding="utf-8")
    files = {
        "script.py": start.replace(blank, solution),
        "Zoë/work.ipynb": notebook(
            "%pip install x\n1 / 0", RIGHT, "open('litter', 'w')", "input()"
        ),
        "refused.ipynb": notebook(start, f"@subroutine\n{blank}".replace("pass", "out = 1")),
        "cut.ipynb": notebook(RIGHT)[:50],
        "crashes.py": "import os\nos._exit(7)",
        "misspelt.py": "\ndef (",
        "essay.txt": "",
        ".ipynb_checkpoints/old.ipynb": "",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    before = {file: file.is_file() and file.read_bytes() for file in folder.rglob("*")}

    rows, notes = graded(folder / "product.py", folder)
    assert {name: row["verdict"] for name, row in rows.items()} == {
        **dict.fromkeys(["right.py", "script.py", str(Path("Zoë/work.ipynb"))], "proved"),
        **dict.fromkeys(["refused.ipynb", "cut.ipynb", "crashes.py", "misspelt.py"], "broken"),
        **{"noisy.py": "failed", "blank.ipynb": "blank"},
    }
    assert (rows["right.py"]["calls"], rows["right.py"]["registers"]) == ("4", "2")
    assert "for 100 inputs" in rows["right.py"]["covers"]
    assert "a = 0, b = 1, mod 101, multiply turns" in rows["noisy.py"]["counterexample"]
    assert "line 2: SyntaxError" in rows["misspelt.py"]["complaint"]
    assert "cell 2, line 3" in rows["refused.ipynb"]["complaint"]
    assert "essay.txt was left out" in notes and "3 of 9 have solved it" in notes
    assert before == {file: file.is_file() and file.read_bytes() for file in folder.rglob("*")}


def test_a_limit_costs_one_row(tmp_path):
    (tmp_path / "greedy.py").write_text("import time\nx = b'x' * 300_000_000\ntime.sleep(99)")
    (tmp_path / "modest.py").write_text("borrowed = 640")
    (tmp_path / "unnamed.py").write_text("bits = 640")
    rows, _ = graded("borrowed-bits", tmp_path, "--megabytes", "200")
    assert "200 MB" in rows["greedy.py"]["complaint"] and rows["modest.py"]["verdict"] == "accepted"
    assert "keep the name `borrowed`" in rows["unnamed.py"]["complaint"]

    (folder := tmp_path / "endless").mkdir()
    (folder / "endless.py").write_text("import time\ntime.sleep(999)")
    running = psutil.Process().children()
    report = catalytic("grade", "rotate", folder, "--seconds", "1").stdout
    assert "stopped" in report and "more than 1 seconds" in report
    assert psutil.Process().children() == running


def test_the_commands_refuse_clearly(tmp_path):
    (taken := tmp_path / "taken.ipynb").write_text("mine")
    (bare := tmp_path / "bare.py").write_text(PRODUCT.read_text("utf-8").split('"""')[2], "utf-8")
    (tmp_path / "empty").mkdir()
    for arguments, cause in [
        (("grade", "rotate", tmp_path / "gone"), "no folder"),
        (("grade", "rotate", tmp_path / "empty"), "no .py file"),
        (("grade", "rotation", tmp_path), "must be one of"),
        (("hand-out", "rotate"), "give -o"),
        (("hand-out", "rotate", "-o", taken), "was not written"),
        (("hand-out", "stones", "--link", "x"), "its lesson states it"),
        (("hand-out", bare, "--link", "x"), "must begin with a docstring"),
    ]:
        assert cause in catalytic(*arguments, status=2).stderr
    assert taken.read_text() == "mine"


def test_the_lessons_name_their_answers_as_the_judges_do():
    from catalytic.exercises.sheets import exercise_named
    from manual import lessons

    for file in lessons.LESSONS:
        for cell, _ in lessons.exercises(lessons.read(file)):
            name, *answers = cell.source.rpartition("judge(")[2].rstrip(")").split(", ")
            assert exercise_named(json.loads(name)).answers == answers
