import json
import signal
import sys
import time

import pytest
import typer

from catalytic.analysis import read_sweep
from catalytic.cli import lists


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_sweep_leaves_no_worker_and_resumes(moody, launch, command, tmp_path, stop):
    arguments = (moody, "--n", "10,11,20,21", "--workers", 1)
    process, file = launch(*arguments), tmp_path / "sweep-moody.jsonl"
    deadline = time.monotonic() + 60
    while not (tmp_path / "waiting").exists() or len(read_sweep(file)) < 2:
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.05)
    process.send_signal(signal.Signals[stop])
    # The worker shares this standard error, which therefore ends only once the worker has.
    _, err = process.communicate(timeout=30)
    assert "Traceback" not in err
    if stop == "SIGINT":
        assert process.returncode == 130 and "the same command resumes" in err

    finished = file.read_bytes()
    file.write_bytes(finished + finished[:70])
    (tmp_path / "gate").touch()
    status, out, err = command(*arguments, "--json")
    assert status == 0 and "2 of 4 points are already done" in err
    assert [row["answer"] for row in json.loads(out)] == [[10], [11], [20], [21]]
    assert file.read_bytes().startswith(finished) and read_sweep(file) == json.loads(out)


@pytest.mark.parametrize(
    ("sizes", "expected", "text"),
    [
        ("2,3", 0, "2 ok, 2 over budget"),
        ("3", 3, "limit of 1,000 steps"),
        ("2,6", 1, "n=6, extra=0: gave [6] for [7]"),
    ],
)
def test_the_exit_status_says_how_the_points_went(moody, launch, sizes, expected, text):
    options = ("--set", "extra=0,1", "--max-steps", "1e3", "--workers", 1)
    process = launch(moody, "--n", sizes, *options)
    out, err = process.communicate(timeout=120)
    assert process.returncode == expected and text in out
    assert "noise" not in out and "Traceback" not in err


def test_the_program_file_is_never_taken_for_the_output(moody, command):
    source = moody.read_text()
    status, _, err = command(moody, "--n", 2, "-o", moody)
    assert status == 2 and "not a sweep file" in err and moody.read_text() == source


def test_a_file_without_a_template_is_refused(tmp_path, command):
    (tmp_path / "empty.py").touch()
    status, _, err = command("empty.py", "--n", 2)
    assert status == 2 and "must define program(n)" in err


def test_lists():
    assert lists.numbers(["1,2^3", "2..4,1..9+4,3..24x2"]) == [1, 8, 2, 3, 4, 1, 5, 9, 3, 6, 12, 24]
    assert lists.settings(["walk-length=2..8x2", "a=true,False,.5,crr,[1,1,2]", "a=null"]) == {
        "walk_length": [2, 4, 8],
        "a": [True, False, 0.5, "crr", (1, 1, 2), None],
    }
    for text in ("", "1,,2", "x", "5..1", "0..8x2", "1..8x1", "1..8+0", "-1"):
        with pytest.raises(typer.BadParameter):
            lists.numbers([text])
    with pytest.raises(typer.BadParameter, match="NAME=LIST"):
        lists.settings(["classes"])
