"""The stepper in a run of 10^22 steps."""

import pytest
from walk_counts import steps_of, walks

import catalytic
from catalytic import Machine
from catalytic.machine.stepping.stepper import inside

LEVELS = 32


@pytest.fixture(scope="module")
def main():
    return walks(LEVELS)


def test_any_step_is_reached_exactly(main, tmp_path):
    session, total = catalytic.debug(main), steps_of(LEVELS)
    assert session.seek(None).steps == total and session.halted
    for step in (total // 3, 2**63 + 1, total - 7, 2**53 + 1):
        assert session.seek(step).steps == step == session.meters.steps
        other = Machine(session.program).run(step - 3000)
        other.engine = "reference"
        assert other.run(step).state == inside(session)[1]
    assert session.back("instruction").steps == 2**53

    session.seek(2**70 + 1).save(tmp_path / "far.json")
    assert catalytic.debug(main, position=tmp_path / "far.json").steps == 2**70 + 1


def test_breakpoints_and_moves_over_calls_pass_over_them(main):
    session = catalytic.debug(main)
    session.break_at("add_one")
    half = session.resume().steps
    assert session.stack[-1].routine == "add_one"
    assert session.meters.routines["push"].calls == 2 * 4**LEVELS
    session.clear()
    session.break_at("arriving")
    session.resume().next()
    assert session.meters.routines["push"].calls == 3 * 4**LEVELS
    assert session.out().meters.routines["push"].calls == 4 * 4**LEVELS
    assert session.out(backward=True).steps > half
