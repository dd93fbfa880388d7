import json
import signal
import subprocess
import sys

import pytest
import typer
from command_line import COMMAND, catalytic

from catalytic import edit_distance
from catalytic.cli.options import large_number

OWN = """
from catalytic import Input, Register, allocate, driver, output, subroutine
given = Input(k=range(9))
r = allocate(2, 101)
inputs = {"k": 7}
print("loading")

@driver
def main():
    with r.prepared():
        r[0] += given.k
        output(given.k * 6)
        r[0] -= given.k

@driver
def careless():
    with r.prepared():
        r[1] += 1

@driver
def endless():
    while True:
        pass
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    return tmp_path / "own.py"


def test_the_report_gives_the_answer_the_meters_and_the_restoration():
    lines = catalytic("run", "edit-distance", "kitten", "sitting", "--routines").stdout.splitlines()
    assert lines[0].split() == ["answer", "3"]
    for words in ("came back unchanged", "bits at the peak", "steps", "locate"):
        assert any(words in line for line in lines)


def test_json_has_the_fields_and_values_of_the_python_result(tmp_path):
    data = bytes(range(256)) * 2
    (tape := tmp_path / "tape.bin").write_bytes(data)
    printed = json.loads(
        catalytic("run", "edit-distance", "añb", "ab", "--json", "--tape", tape).stdout
    )
    assert tape.read_bytes() == data
    assert {**printed, "seconds": 0} == {
        **edit_distance("añb", "ab", tape=data).as_dict(),
        "seconds": 0,
    }
    assert (printed["answer"], printed["restored"]) == (1, True)
    assert set(printed["counters"]) == {"grid_evaluations", "oracle_queries", "base_cases"}


@pytest.mark.parametrize(
    ("options", "status", "reason"),
    [
        (["--classes", "0"], 2, "classes"),
        (["--engine", "turbo"], 2, "native, quick, reference"),
        (["--max-steps", "many"], 2, "not a whole number"),
        (["--tape", "/dev/null"], 2, "too short"),
        (["--tape", "."], 2, "readable file"),
        (["--max-steps", "1e4"], 3, "limit of 10,000 steps"),
        (["--max-work-bits", "60"], 3, "work bits"),
        (["--max-catalytic-bits", "60"], 3, "catalytic bits"),
        (["--engine", "reference"], 3, "--max-steps"),
    ],
)
def test_errors_name_their_cause(options, status, reason):
    assert (
        reason
        in catalytic("run", "edit-distance", "kitten", "sitting", *options, status=status).stderr
    )


def test_a_large_job_is_refused_with_its_cost_and_the_flag():
    message = catalytic("run", "edit-distance", "a" * 5000, "b" * 5000, status=3).stderr
    assert "predicted" in message and "years" in message and "--max-steps" in message


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_long_run_shows_progress_and_stops_on_ctrl_c():
    arguments = ["run", "edit-distance", "a" * 299, "b" * 299, "--max-steps", "1e20"]
    with subprocess.Popen(
        COMMAND + arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        first = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, rest = process.communicate()
    assert "steps" in first and "Traceback" not in rest
    assert (process.returncode, out) == (130, "")


def test_a_users_own_file_runs(own):
    assert json.loads(catalytic("run", own, "--json").stdout)["answer"] == [42]
    assert "inverse(heal)" in catalytic("disassemble", own).stdout
    assert "not restored" in catalytic("run", own, "--main", "careless", status=1).stderr
    assert (
        "limit"
        in catalytic("run", own, "--main", "endless", "--max-steps", "2^28", status=3).stderr
    )
    assert "careless" in catalytic("run", own, "--main", "other", status=2).stderr
    assert [path.name for path in own.parent.iterdir()] == ["own.py"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (None, "no program file"),
        ("x = (", "line 1: SyntaxError"),
        ("\n1 / 0", "line 2: ZeroDivisionError"),
        (OWN + "inputs = 5", "must be a dictionary"),
        (OWN + "@subroutine\ndef s(x: Register):\n    x += x", "line 26: s cannot be inverted"),
    ],
)
def test_a_broken_file_gets_its_line_and_reason(tmp_path, text, reason):
    if text:
        (tmp_path / "own.py").write_text(text)
    assert reason in catalytic("run", "own.py", status=2, cwd=tmp_path).stderr


def test_large_numbers():
    assert [*map(large_number, ["12", "1e3", "2.5e3", "2^10", "1,000"])] == [
        12,
        1000,
        2500,
        1024,
        1000,
    ]
    for text in ("-1", "1.5", "1,5", "inf", ""):
        with pytest.raises(typer.BadParameter):
            large_number(text)


def test_help_loads_neither_the_machine_nor_a_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "catalytic", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded and "run" in done.stdout
    # The oldest typer imports the bare package rich, which is light.
    heavy = {"catalytic.machine", "numpy", "llvmlite", "matplotlib", "networkx", "rich.console"}
    assert not loaded & heavy


def test_what_a_file_leaves_open_is_written(tmp_path):
    log = tmp_path / "log.txt"
    keeper = f"log = open({str(log)!r}, 'w')\nlog.write('kept')\ndef keep():\n    return log\n"
    (file := tmp_path / "own.py").write_text(OWN + keeper)
    subprocess.run([*COMMAND, "run", file, "--engine", "quick"], check=True, capture_output=True)
    assert log.read_text() == "kept"
