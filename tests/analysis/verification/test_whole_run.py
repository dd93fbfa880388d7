import json
from pathlib import Path

import pytest
from command_line import catalytic

from catalytic import (
    Machine,
    Register,
    Registers,
    Shared,
    Tape,
    driver,
    function,
    inverse,
    output,
    subroutine,
)
from catalytic.analysis import verify
from catalytic.analysis.verification.calls import CallFinder, call_sites
from catalytic.analysis.verification.hostile import shrunk
from catalytic.machine.instructions import CellOp
from catalytic.machine.unknowns import forms

pytestmark = pytest.mark.usefixtures("without_solver")

FAILING = Path(__file__).parents[3] / "examples" / "failing_program.py"


def flipper(length, trigger):
    """Restores every tape but those whose first seven bits spell `trigger`."""
    tape = Tape(length)

    @driver
    def main():
        tape[length - 1] ^= 1
        if tape[0, 7] != trigger:
            tape[length - 1] ^= 1

    return main


@pytest.mark.parametrize(
    ("length", "samples", "verdict", "scope"),
    [
        (8, None, "exhausted", "every tape of 8 bits"),
        (8, 256, "exhausted", "every tape of 8 bits"),
        (8, 255, "sampled", "255 of the 2^8 tapes"),
        (40, None, "sampled", "64 of the 2^40 tapes"),
    ],
)
def test_the_verdict_says_how_many_tapes_were_tried(length, samples, verdict, scope):
    found = verify(flipper(length, 200), samples=samples, engine="reference")
    assert found.verdict == verdict and found.claims[-1].scope.startswith(scope)


@pytest.mark.parametrize(("length", "trigger"), [(8, 0), (8, 93), (8, 127), (400, 127)])
def test_a_bad_tape_is_found_and_shrunk(length, trigger):
    found = verify(flipper(length, trigger), engine="reference")
    assert found.verdict == "failed" and not found.passed
    assert int.from_bytes(found.claims[-1].counterexample.tape, "little") == trigger


def bytewise(flaw):
    r = Registers(Tape(64), 256, 8)

    @driver
    def main():
        before = r[0]
        r[0] += 3 * r[7]
        output((r[0] - before - 3 * r[7]) % 256)
        r[0] -= 3 * r[7]
        if flaw == 1:
            r[0] += 128 * r[7]
        if flaw == 2:
            output(r[5])
        if flaw == 3:
            output((r[1] + r[2]) % 256 - r[1] - r[2])  # 0 on the basis, but not after a carry
        if flaw == 4:
            r[0] += r[1] * r[2]

    return main


def test_a_program_that_is_affine_in_the_whole_tape_is_proved():
    found = verify(bytewise(0), engine="reference")
    assert found.verdict == "proved" and "every tape of 64 bits" in found.claims[-1].scope


@pytest.mark.parametrize(
    ("flaw", "error"),
    [(1, "not restored"), (2, "answer is"), (3, "answer is"), (4, "not restored")],
)
def test_a_flaw_in_it_is_not(flaw, error):
    found = verify(bytewise(flaw), engine="reference")
    assert found.verdict == "failed" and error in found.claims[-1].counterexample.error


def test_registers_that_move_during_a_call_are_all_in_the_basis():
    work = Shared(start=range(2))

    @function
    def locate(k: int):
        return k + work.start

    r = Registers(Tape(12), 8, 2, locate)

    @subroutine
    def moving():
        work.start += 1
        r[0] += 3 * r[1]

    @driver
    def main():
        moving()
        inverse(moving)()

    assert verify(main, engine="reference").claims[0].statement.startswith("cell[1] += 3·cell[2],")


def scaling(count=2):
    r = Registers(Tape(4 * count), 16, count)

    @subroutine
    def add(a: Register, b: Register, k: int):
        a += k * b

    @driver
    def main():
        for k in range(300):
            if k >= 150:
                with add(r[0], r[1], k):
                    pass

    return main


def test_a_wrong_inverse_is_caught(monkeypatch):
    monkeypatch.setattr(CellOp.CADD, "inverse", CellOp.CADD)
    claim = verify(scaling(), engine="reference", samples=1).claims[0]
    assert claim.verdict == "failed" and "its inverse leaves" in claim.counterexample.error


@pytest.mark.parametrize(("count", "reason"), [(3000, "at most 2,048"), (500, "over the budget")])
def test_a_proof_that_is_too_large_is_left_out_with_the_reason(count, reason, monkeypatch):
    monkeypatch.setattr(forms, "MOST_EFFORT", 5)
    found = verify(scaling(count), engine="reference", samples=1, max_steps=5000)
    assert reason in found.unproved["add"] and found.verdict == "sampled"
    assert "over the budget" in found.unproved["all register contents"]


def test_the_first_call_is_found_exactly():
    machine = Machine(scaling(), engine="reference")
    start = machine.state.copy()
    while len(machine.state.frames) == 1:
        machine.run(machine.steps + 1)
    expected, machine.state = machine.state, start
    assert CallFinder(machine, id).first(call_sites(machine.program, "add")) == expected


def test_a_program_that_borrows_nothing_has_one_run():
    @driver
    def main():
        output(1)

    assert verify(main, engine="reference").verdict == "exhausted"


def test_shrinking_stops_when_its_tries_run_out():
    tried = []
    assert shrunk(b"\xff" * 9, 3, tried.append, 5) == b"\xff" * 9 and len(tried) == 5


def test_the_command_exits_1_and_saves_a_tape_that_repeats_the_failure(tmp_path):
    saved = tmp_path / "tape.bin"
    out = catalytic("verify", FAILING, "--save-tape", saved, status=1).stdout
    assert "out += 3·x" in out and "zeros but for 3 bits" in out and "verdict: failed" in out
    assert "not restored" in catalytic("run", FAILING, "--tape", saved, status=1).stderr

    saved.write_text("precious")
    done = catalytic("verify", FAILING, "--json", "--save-tape", saved, status=2)
    assert "not saved" in done.stderr and saved.read_text() == "precious"
    found = json.loads(done.stdout)
    assert [claim["verdict"] for claim in found["claims"]] == ["proved", "failed", "failed"]
    assert found["claims"][0]["map"]["matrix"] == [[1, 3], [0, 1]] and found["passed"] is False


def test_the_command_prints_a_matrix_and_exits_0():
    out = catalytic("verify", "edit-distance", "abc", "ba", "--samples", 2, "--matrices").stdout
    assert "r_out += M·r_in" in out and "r_in[5]" in out and "verdict: sampled" in out
