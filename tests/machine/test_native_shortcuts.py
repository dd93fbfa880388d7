"""What the native engine leaves out of generated code must never show in a run."""

import math
import random

import pytest
from generated_programs import load

from catalytic import Fault, Machine
from catalytic.analysis.measure import start
from catalytic.machine import assemble
from catalytic.machine import native_engine as engine
from catalytic.machine.native import compiled
from catalytic.machine.native.duration import longest_calls
from catalytic.machine.native.strategy import Strategy
from catalytic.programs.catalog import problem_named

LOOPS = """
work = Shared(x=bits(20), start=range(500))

@function
def window(start: Annotated[int, range(500)]):
    total = variable(range(4000))
    for k in range(start + 1, start + 7):
        total += k
    return total

@subroutine
def nested():
    for i in range(40):
        for j in range(i):
            work.x ^= window(i * j % 500)

@function
def searching():
    k = variable(range(99))
    while k * k < 900:
        k += 1
    return k

@driver
def main():
    for turn in range(6):
        nested()
    output(work.x + searching())
"""

# `first_residue` finds a residue, unless `slip` moves its answer to a cell that may hold none.
LOCATED = """
tape = Tape(3 * 8)
cells = Registers(tape, 5, 8)

@function
def first_residue(k: Annotated[int, range(2)]):
    for cell in range(4 * k, 4 * k + 4):
        if is_residue(cells[cell]):
            return cell + slip
    return 0

r = Registers(tape, 5, 2, first_residue)

@driver
def main():
    for turn in range(400):
        r[0] += r[1]
        if turn == 300 and spoil:
            tape[2] ^= 1  # r[0] is 3 by now, and becomes 7
"""


@pytest.fixture
def optimised_at_once(monkeypatch):
    monkeypatch.setattr(compiled, "HOT", 1)
    for name, value in (("ROOMY", 50), ("MARGIN", 8), ("FIRST_STRIDE", 500)):
        monkeypatch.setattr(engine, name, value)


def names(codes):
    return {code.name for code in codes}


def test_bounds_on_a_call_hold_and_decide_what_is_sealed():
    program = assemble(load(LOOPS)["main"])
    longest = {code.name: steps for code, steps in longest_calls(program).items()}
    meters = Machine(program, engine="reference").run().meters().routines
    window = meters["window"].steps / meters["window"].calls
    assert window <= longest["window"] < 2 * window
    assert (meters["nested"].steps + meters["window"].steps) / 6 <= longest["nested"] < math.inf
    assert longest["searching"] == longest["main"] == math.inf
    assert names(Strategy(program).sealed) == {"window", "nested"}


def test_a_run_stops_exactly_inside_a_sealed_routine(optimised_at_once):
    program = assemble(load(LOOPS)["main"])
    slow, fast = Machine(program, engine="reference"), Machine(program)
    for until in (30_000, 30_001, 41_234, 77_777, None):
        assert fast.run(until).state == slow.run(until).state
    assert fast.halted


@pytest.mark.parametrize(
    ("slip", "spoil", "reason"),
    [(0, True, "no residue"), (1, False, "no residue"), (9, False, "bad index")],
)
def test_a_cell_from_the_cache_is_still_checked(optimised_at_once, slip, spoil, reason):
    program = assemble(load(LOCATED, slip=slip, spoil=spoil)["main"])
    assert names(Strategy(program).residues.locators) == {"first_residue"}
    tape = sum(cell << 3 * k for k, cell in enumerate([1, 7, 7, 7, 2, 7, 7, 7])).to_bytes(
        3, "little"
    )
    ends = []
    for name in ("reference", "native", "native"):
        machine = Machine(program, tape=tape, engine=name)
        with pytest.raises(Fault, match=reason) as caught:
            machine.run()
        ends.append((str(caught.value), machine.state))
    assert ends[0] == ends[1] == ends[2]


@pytest.mark.parametrize(
    ("name", "n", "options"), [("edit-distance", 3, {"classes": 2}), ("stconn", 5, {})]
)
def test_optimising_changes_no_meter_of_the_papers_programs(monkeypatch, name, n, options):
    problem = problem_named(name)
    job = problem.job(
        *problem.sample(n, random.Random(0), "path" if name == "stconn" else "random"), **options
    )
    states = []
    for hot in (math.inf, 3000):
        compiled.compiled.cache_clear()
        monkeypatch.setattr(compiled, "HOT", hot)
        monkeypatch.setattr(engine, "FIRST_STRIDE", 200_000)
        machine = start(job, tape="mixed", seed=1)
        states.append([machine.run(until).state.copy() for until in (200_001, 2_500_003, None)])
    assert states[0] == states[1]
    assert machine.steps > 2_500_003 + 2 * engine.ROOMY
