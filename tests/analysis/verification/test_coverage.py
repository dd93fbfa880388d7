"""Every tape, random string and input: what is covered, what is said, and in what time."""

import json
import signal
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path

import pytest
from command_line import catalytic as command
from generated_programs import load

import catalytic
from catalytic import InputError, Machine, OverBudget
from catalytic.analysis import verify
from catalytic.analysis.verification import clock
from catalytic.analysis.verification.clock import Clock
from catalytic.analysis.verification.every_string import paced
from catalytic.analysis.verification.every_tape import EveryTape
from catalytic.analysis.verification.report import Unproved

ROOT = Path(__file__).parents[3]


def driver_of(body, head="tape = Tape(100)"):
    lines = "".join(f"    {line}\n" for line in body.split("\n"))
    return f"{head}\n@driver\ndef main():\n{lines}"


def verified(body, head="tape = Tape(100)", inputs=None, **options):
    return verify(
        load(driver_of(body, head))["main"], inputs or {}, **{"engine": "quick"} | options
    )


def written(tmp_path, source):
    (file := tmp_path / "mine.py").write_text(f"from catalytic import *\n{source}")
    return file


# If the second half follows from the first, it is erased and serves as free space.
COMPRESSING = """\
if tape[50, 50] == tape[0, 50] + 5:
    tape[50, 50] -= tape[0, 50] + 5
    for k in range(7):
        tape[60, 8] += k
    output(tape[60, 8])
    tape[60, 8] -= 21
    tape[50, 50] += tape[0, 50] + 5{}
else:
    output(21)"""


def test_compress_or_random_is_proved_on_100_raw_bits():
    found = verified(COMPRESSING.format(""))
    assert (found.verdict, found.covers) == ("proved", "every tape of 100 bits, on this input")


def test_one_wrong_tape_in_2_to_the_100_is_found():
    found = verified(COMPRESSING.format(" + (tape[0, 50] == 123_456_789)"))
    tape = int.from_bytes(found.claims[-1].counterexample.tape, "little")
    assert found.verdict == "failed" and tape == 123_456_789 + (123_456_794 << 50)


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("output(1 // (tape[40] - tape[40]))", "division by zero"),
        ("k = variable(range(2), tape[30, 2] + 2)", "overflow"),
        ("output(tape[tape[30, 3] + 100])", "bad index"),
        ("assert tape[99] > 1", "assertion"),
        ("output(r[0])", "no residue"),
        ("output(down(1))", "runaway recursion"),
    ],
)
def test_every_kind_of_fault_is_a_failure(line, error):
    head = "tape = Tape(100)\nr = Registers(tape, 3, 1)\n"
    head += "@function\ndef down(k: bool) -> bool:\n    return down(k)"
    found = verified(f"if tape[0, 30] == 987_654_323:\n    {line}", head)
    assert found.verdict == "failed" and error in found.claims[-1].counterexample.error


def test_sampled_lists_the_lines_that_no_sample_reached(without_solver):
    found = verified(COMPRESSING.format(""))
    assert (found.verdict, found.covers) == ("sampled", "64 of the 2^100 tapes, on this input")
    assert [line.partition(": ")[2] for line in found.unreached][1:3] == [
        "for k in range(7):",
        "tape[60, 8] += k",
    ]


def test_a_subroutine_may_fail_on_contents_that_no_run_reaches():
    head = "r = Registers(Tape(4), 4, 2)\n"
    head += "@subroutine\ndef copy():\n    assert r[0] == 0\n    r[0] += r[1]"
    found = verified("saved = r[0]\nr[0] -= saved\ncopy()\nr[0] += saved - r[1]", head)
    assert found.verdict == "proved" and "no run is known to reach" in found.unproved["copy"]


@pytest.mark.parametrize("engine", ["native", "quick", "reference"])
def test_a_run_draws_its_random_string(engine):
    main = load(
        driver_of("for k in range(3000):\n    if k % 1000 == 999:\n        output(random_bits(2))")
    )["main"]
    assert catalytic.run(main, random_string="100111", engine=engine).answer == [2, 1, 3]
    with pytest.raises(OverBudget, match="only 5 bits"):
        catalytic.run(main, random_string="10011", engine=engine)
    with pytest.raises(InputError, match="zeros and ones"):
        Machine(main, random_string="12")


@pytest.mark.parametrize(("width", "string"), [(8, "01001101"), (40, f"{77:040b}")])
def test_one_bad_random_string_is_found_and_saved(width, string, tmp_path):
    body = f"r[0] += 1\nif random_bits({width}) != 77:\n    r[0] -= 1"
    file = written(tmp_path, driver_of(body, "r = allocate(2, GF(4))"))
    saved = tmp_path / "bad.json"
    out = command(
        "verify", file, "--seed", 1, "--seconds", 8, "--save-position", saved, status=1
    ).stdout
    assert f"random string: {string}\n" in out
    assert "not restored" in command("debug", "open", saved, file, input="continue\n").stdout


def test_a_kept_position_with_a_random_string_opens():
    session = catalytic.debug(
        position=ROOT / "tests" / "samples" / "position_random_string_v1.json"
    )
    assert session.seek(None).answer is True and session.tapes.output[2] == 37


def test_the_chance_of_a_wrong_answer_is_exact_and_must_be_small():
    body = "output(random_bits(1) == 0 and random_bits(2) < {})"
    found = verified(body.format(3), solve=lambda n, inputs: 0, seed=0)
    assert (found.verdict, found.chance_of_error) == ("exhausted", Fraction(3, 8))
    assert "every random string" in found.covers
    found = verified(body.format(3), solve=lambda n, inputs: 1, seed=0)
    assert found.verdict == "failed" and "chance of 5/8" in found.claims[-1].counterexample.error


@pytest.mark.parametrize(("odds", "verdict"), [(1, "failed"), (8, "proved")])
def test_a_wrong_answer_among_many_strings_fails_only_if_it_is_common(odds, verdict):
    body = f"output(random_bits(40) % {odds} == 0)"
    main = load(driver_of(body))["main"]
    seed = next(k for k in range(99) if catalytic.run(main, seed=k, engine="quick").answer == [1])
    found = verified(body, solve=lambda n, inputs: 0, seed=seed, seconds=6)
    assert found.verdict == verdict and found.chance_of_error is None


def test_draws_without_end_leave_the_verdict_to_this_seed():
    body = "while random_bits(1):\n    with flip():\n        pass\noutput(random_bits(1))"
    head = "tape = Tape(40)\n@subroutine\ndef flip():\n    tape[3] ^= 1"
    found = verified(body, head, seconds=3)
    assert found.verdict == "sampled" and found.covers.endswith(", for this seed")


def test_the_papers_algorithms_are_proved_for_every_tape_and_prime():
    out = command("verify", "stconn", "--n", 3, "--seconds", 300, "--json").stdout
    found = json.loads(out)
    assert (found["verdict"], found["chance_of_error"]) == ("proved", "0")
    assert found["covers"].startswith("every tape") and "every random string" in found["covers"]
    assert verify("edit-distance", "a", "b", seconds=300).verdict == "proved"


@pytest.mark.parametrize(
    ("name", "instance", "options", "count"),
    [
        ("grid", ([[[0, 1, 1]]], (0, 0), (1, 0)), {"modulus": 2, "packing": "dense"}, 8),
        ("lcs", ("ab", "ab"), {"algorithm": "two-row"}, 15),
        ("stconn", ([(0, 1)], 0, 1), {"algorithm": "bfs"}, 4 * 4),
        ("frechet", ([[0], [1]], [[1]]), {"algorithm": "two-row"}, 8),
        ("random-walk", ([(0, 1)], 0, 1), {"algorithm": "table", "length": 2}, 16 * 4),
        (
            "tree-evaluation",
            ({"value_bits": 1, "leaves": [0, 1], "tables": [[[0, 0], [0, 1]]]},),
            {"algorithm": "pebbling"},
            64,
        ),
    ],
)
def test_all_inputs_of_a_built_in_problem_are_run(name, instance, options, count, monkeypatch):
    seen, cover = set(), EveryTape.cover
    monkeypatch.setattr(
        EveryTape,
        "cover",
        lambda self, runs: seen.add(repr(runs.job.instance)) or cover(self, runs),
    )
    found = verify(name, *instance, all_inputs=True, engine="quick", seconds=120, **options)
    assert (
        found.verdict in ("exhausted", "proved")
        and ", on all " in found.covers
        and len(seen) in (count, count + 1)
    )


GATE = """
def program(n):
    given = Input(x=Array(2, bits(1)))
    r = allocate(1, GF(2))
    @subroutine
    def gate():
        r[0] += given.x[1]
    @driver
    def main():
        before = r[0]
        with gate():
            output(r[0] - before)
    return main
n = 2
def sample(n, generator, family): return {"x": [1, 1]}
def solve(n, inputs): return [inputs["x"][0] & inputs["x"][1]]
"""


def test_a_wrong_input_is_found_unless_the_file_calls_it_invalid(tmp_path):
    file = written(tmp_path, GATE)
    assert (
        "verdict: proved, for every tape of 1 bit, on this input" in command("verify", file).stdout
    )
    assert "input: x=[0, 1]" in command("verify", file, "--all-inputs", status=1).stdout
    file = written(tmp_path, GATE + "def valid(n, inputs): return inputs['x'][0] == 1")
    assert (
        "proved, for every tape of 1 bit, on every valid input"
        in command("verify", file, "--all-inputs").stdout
    )


def test_what_an_arithmetic_program_computes_is_printed():
    out = command("verify", "formula", "x*y - z + 2x^2", "x=1", "y=2", "z=3", "--all-inputs").stdout
    assert "output = 2·x^2 + x·y − z\n" in out and "verdict: proved" in out
    out = command("verify", ROOT / "examples" / "powering.py", "--all-inputs").stdout
    assert "output = x^2\n" in out and "on every input" in out


ARITHMETIC = """\
before = r[0]
r[0] += given.x * given.y if given.flag else given.x
output((r[0] - before) % 1024)
r[0] -= given.x * given.y if given.flag else given.x"""
WORDS = (
    "given = Input(x=range(1024), y=range(1024), flag=bits(1))\nr = Registers(Tape(10), 1024, 1)"
)


@pytest.mark.parametrize(
    ("solve", "verdict"),
    [
        (lambda n, i: (i["x"] * i["y"] if i["flag"] else i["x"]) % 1024, "proved"),
        (lambda n, i: (i["x"] * i["x"] if i["flag"] else i["x"]) % 1024, "failed"),
        (lambda n, i: i["x"] * i["y"] if i["flag"] else i["x"], "failed"),
        # Right, but no polynomial; and wrong on one input in two million.
        (lambda n, i: (i["x"] * i["y"] if i["flag"] else i["x"]) & 1023, "sampled"),
        (
            lambda n, i: (
                (i["x"] * i["y"] if i["flag"] else i["x"] + (i["x"] == i["y"] == 999)) % 1024
            ),
            "sampled",
        ),
    ],
)
def test_polynomials_in_the_inputs_are_held_against_the_plain_solution(solve, verdict):
    inputs = {"x": 1, "y": 1, "flag": 1}
    found = verified(ARITHMETIC, WORDS, inputs, all_inputs=True, solve=solve, seconds=6)
    assert found.verdict == verdict and ("every input" in found.covers) == (verdict == "proved")


def test_the_solver_covers_inputs_that_are_too_many_to_run():
    head = "tape = Tape(100)\ngiven = Input(x=bits(40))"
    body = "tape[0, 50] += given.x\ntape[0, 50] -= given.x{}"
    assert verified(body.format(""), head, {"x": 0}, all_inputs=True, seconds=6).covers.endswith(
        "on every input"
    )
    found = verified(
        body.format(" + (given.x == 2**33)"), head, {"x": 0}, all_inputs=True, seconds=6
    )
    assert found.claims[-1].counterexample.input == {"x": 2**33}


@pytest.fixture
def ticks(monkeypatch):
    """A clock that moves on by a millisecond whenever it is read."""
    now = [0.0]

    class Time:
        def monotonic():
            now[0] += 0.001
            return now[0]

    monkeypatch.setattr(clock, "time", Time)
    return now


def test_a_timeout_gives_a_weaker_verdict(ticks):
    found = verified("while tape[0, 30] == 987_654_321:\n    pass", seconds=2)
    assert found.verdict == "sampled" and "time ran out" in found.unproved["every tape"]
    assert ticks[0] <= 2


def test_a_run_that_never_ends_has_no_verdict(ticks):
    with pytest.raises(OverBudget, match="not one run ended within"):
        verified("while True:\n    pass", seconds=0.005)


def test_ctrl_c_prints_what_is_known(tmp_path, monkeypatch):
    monkeypatch.setattr(EveryTape, "by_solver", lambda *_: signal.raise_signal(signal.SIGINT))
    out = command("verify", written(tmp_path, driver_of(COMPRESSING.format(""))), status=130).stdout
    assert "verdict: sampled, for 6 of the 2^100 tapes" in out


def test_work_that_is_done_once_does_not_set_the_pace(monkeypatch):
    now = [0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])

    def go_through(long_work):
        clock = Clock(100, None)
        for k in paced(((k, k / 50) for k in range(50)), clock, "inputs"):
            with long_work(clock):
                now[0] += 20 if k == 0 else 0
            now[0] += 1
        return k

    assert go_through(Clock.once) == 49
    with pytest.raises(Unproved, match="would take about 1,029 seconds"):
        go_through(nullcontext)
