import random
import subprocess
import sys
import threading
from pathlib import Path

import numpy
import pandas
import pytest

import catalytic
from catalytic import InputError
from catalytic.analysis import read_sweep, sweep
from catalytic.analysis.sweeps.local import Backlog
from catalytic.analysis.sweeps.points import Point, storable
from catalytic.program_file import load_names
from catalytic.programs.catalog import NAMES, problem_named

EXAMPLE = Path(__file__).parents[3] / "examples" / "swept_program.py"


def own(path, sizes, **options):
    names = load_names(path)
    return sweep(names["program"], sizes, sample=names["sample"], solve=names["solve"], **options)


def test_rows_equal_single_runs_and_pandas_reads_them(tmp_path):
    file, heard = tmp_path / "rows.jsonl", []
    rows = sweep(
        "edit-distance",
        numpy.array([2, 1, 2]),
        parameters={"classes": [1, 2]},
        seeds=range(2),
        tapes="mixed",
        output=file,
        workers=2,
        progress=lambda *counts: heard.append(counts),
    )
    assert [(r["n"], r["options"]["classes"], r["seed"]) for r in rows] == [
        (n, c, seed) for n in (1, 2) for c in (1, 2) for seed in (0, 1)
    ]
    assert heard == [(done, 8) for done in range(9)]
    for row in rows[-2:]:
        x, y, *_ = problem_named("edit-distance").sample(
            row["n"], random.Random(f"input {row['seed']}"), row["family"]
        )
        again = catalytic.edit_distance(x, y, tape=row["tape"], seed=row["seed"], **row["options"])
        for column in ("answer", "steps", "work_bits", "catalytic_bits", "counters"):
            assert row[column] == getattr(again, column)
    frame = pandas.read_json(file, lines=True)
    assert frame.correct.all() and set(frame.status) == {"ok"}
    assert sorted(frame.steps) == sorted(row["steps"] for row in rows)
    assert list(frame.columns) == list(pandas.DataFrame(rows).columns)


@pytest.mark.parametrize("name", NAMES)
def test_every_algorithm_of_every_problem_agrees_with_its_plain_solution(name):
    rows = sweep(name, 2, algorithms="all", workers=1)
    assert [row["algorithm"] for row in rows] == list(problem_named(name).algorithms or [None])
    assert all(row["correct"] for row in rows)


def test_the_example_program_is_swept_with_its_own_parameter():
    rows = own(EXAMPLE, [3], parameters={"modulus": [7, 101]}, families=["random", "ones"])
    assert [row["correct"] for row in rows] == [True] * 4
    x = rows[2]["inputs"]["x"]
    assert rows[2]["answer"] == [x[0] * x[1] * x[2] % 101]


def test_each_way_to_go_wrong_is_recorded_and_the_rest_go_on(moody, tmp_path):
    file = tmp_path / "rows.jsonl"
    rows = own(moody, range(1, 8), max_steps=1000, workers=1, output=file)
    statuses = ["failed", "ok", "over budget", "crashed", "failed", "ok", "ok"]
    assert [row["status"] for row in rows] == statuses
    assert [row["correct"] for row in rows] == [None, True, None, None, None, False, True]
    assert rows[0]["restored"] is False and "not restored" in rows[0]["error"]
    killed = "status 15" if sys.platform == "win32" else "signal 9"
    assert killed in rows[3]["error"] and rows[4]["error"] == "KeyError: 'oops'"
    assert read_sweep(file) == rows and len({tuple(row) for row in rows}) == 1

    assert own(moody, range(1, 8), max_steps=1000, output=file) == rows == read_sweep(file)
    raised = own(moody, [2, 3], max_steps=1e8, output=file)
    assert raised[0] == rows[1] and raised[1]["status"] == "ok"
    own(moody, [2, 5], max_steps=1000, output=file, retry=True)
    assert [row["n"] for row in read_sweep(file)[7:]] == [3, 5]


def test_a_huge_size_is_refused_before_its_input_is_drawn():
    (row,) = sweep("edit-distance", 2**40)
    assert row["status"] == "over budget" and "predicted" in row["error"]


@pytest.mark.parametrize("change", [("r[0] += 1", "r[0] += 2"), ("(1, 100)", "(1, 9)")])
def test_rows_from_before_a_change_are_not_reused(tmp_path, change):
    source, file = EXAMPLE.read_text(), tmp_path / "rows.jsonl"
    rows = own(EXAMPLE, 2, output=file)
    (commented := tmp_path / "commented.py").write_text(f"# moved down\n{source}")
    assert own(commented, 2, output=file) == rows
    (changed := tmp_path / "changed.py").write_text(source.replace(*change))
    with pytest.raises(InputError, match="must not mix"):
        own(changed, 2, output=file)
    assert read_sweep(file) == rows


UNGUARDED = """
from catalytic import Shared, driver, output, subroutine
from catalytic.analysis import sweep

work = Shared(total=range(100), depth=range(9))

@subroutine
def count():
    if work.depth == 2:
        work.total += 1
    else:
        with deeper():
            count()
            count()

@subroutine
def deeper():
    work.depth += 1

def program(n):
    @driver
    def main():
        for _ in range(n):
            count()
        output(work.total)
    return main

print([row["answer"] or row["error"] for row in sweep(program, [1, 2], workers=1)])
"""


def test_an_unguarded_script_runs_once(tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("[[4], [8]]\n", "")


def test_routines_from_notebook_cells_reach_the_workers(tmp_path):
    cells = UNGUARDED.split("\n\n")
    shell = "from IPython import InteractiveShell as S; shell = S.instance()"
    code = f"{shell}\nfor cell in {cells!r}: shell.run_cell(cell).raise_error()"
    done = subprocess.run(
        [sys.executable, "-c", code],
        env={"IPYTHONDIR": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout == "[[4], [8]]\n"


def holding_a_lock(lock):
    return lambda n: lock


@pytest.mark.parametrize(
    ("problem", "sizes", "options", "message"),
    [
        ("nonsense", 2, {}, "must be one of"),
        ("lcs", [], {}, "sizes has no values"),
        ("lcs", [2.5], {}, "a size must be a whole number"),
        ("lcs", range(10**12), {}, "at most 100,000 points"),
        ("lcs", 2, {"seeds": -1}, "a seed must be"),
        ("lcs", 2, {"families": "odd"}, "family must be one of"),
        ("lcs", 2, {"algorithms": "odd"}, "algorithm must be one of"),
        ("grid", 2, {"algorithms": "odd"}, "one algorithm only"),
        ("lcs", 2, {"parameters": {"clases": 2}}, "clases"),
        ("lcs", 2, {"parameters": {"classes": 0}}, "at least 1"),
        ("lcs", 2, {"parameters": {"classes": object()}}, "number or text"),
        ("lcs", 2, {"tapes": "missing-file"}, "the tape must be"),
        ("lcs", 2, {"engine": "fast"}, "engine must be one of"),
        ("lcs", 2, {"workers": 0}, "number of workers"),
        ("lcs", 2, {"workers": 2, "scheduler": "anywhere"}, "not both"),
        ("lcs", 2, {"solve": len}, "program of your own"),
        (5, 2, {}, "a function from n to a driver"),
        (lambda n: None, 2, {"parameters": {"k": 1}}, "cannot be called"),
        (holding_a_lock(threading.Lock()), 2, {}, "cannot be sent to a worker"),
    ],
)
def test_a_bad_request_is_refused_before_a_file_is_made(tmp_path, problem, sizes, options, message):
    with pytest.raises(InputError, match=message):
        sweep(problem, sizes, output=tmp_path / "rows.jsonl", **options)
    assert not list(tmp_path.iterdir())


def test_a_worker_keeps_to_its_program_and_then_helps_the_others():
    points = [Point("p", n, {}, "f", seed, "t", "e", None) for n in (1, 2) for seed in range(3)]
    backlog = Backlog(points)
    first, second = backlog.after(None), backlog.after(None)
    assert (first.n, second.n) == (1, 2)
    assert [backlog.after(first).n for _ in range(4)] == [1, 1, 2, 2]
    assert backlog.after(second) is None


def test_numbers_that_pandas_cannot_read_are_stored_as_text():
    assert storable({"a": (2**63, -5, float("inf"))}) == {"a": [str(2**63), -5, "inf"]}
