"""The meters, against counts made by hand and against what the state really holds."""

import os
import random
import signal

import pytest
from generated_programs import INPUTS, Generator, load

import catalytic
from catalytic import Machine, driver, output
from catalytic.cli.report import report
from catalytic.machine import RoutineMeters, assemble, reference
from catalytic.machine.tapes import random_word

SMALL = """
given = Input(x=bits(4))
work = Shared(total=bits(6))
tape = Tape(100)

@subroutine
def mark(k: Annotated[int, range(8)]):
    tape[40, 3] ^= k

@driver
def main():
    x = given.x
    for i in range(3):
        with mark(5):
            work.total += x
    output(work.total)
    random_bits(7)
"""


@pytest.mark.parametrize("engine", ["reference", "quick", "native"])
def test_every_meter_of_a_small_program(engine):
    machine = Machine(load(SMALL)["main"], {"x": 9}, engine=engine).run()
    meters = machine.meters()
    assert machine.output == (27,)
    # main: input, mov, 3 × (call, add, call, next), output, random, ret. mark: flip, ret.
    assert meters.steps == 17 + 6 * 2
    # The shared word, a counter for 13 instructions, x and i in main, and in mark: k, one of two
    # call sites, and the direction.
    assert meters.work_bits == 6 + 4 + (4 + 2) + (3 + 1 + 1)
    assert (meters.catalytic_bits, meters.address_bits, meters.jumps) == (43, 7, 7)
    assert (meters.input_bits, meters.output_bits, meters.random_bits) == (4, 6, 7)
    flip, ret = 7 + 3, 2 + 1
    assert meters.routines["mark"] == RoutineMeters(6, 12, 6 * (flip + ret), 6, 5, 21)
    assert meters.bit_cost == 6 * (flip + ret) + (7 + 4) + 2 + 3 * (6 + 6 + 6 + 2) + 6 + 7 + 1


@pytest.mark.parametrize("seed", range(4))
def test_a_run_needs_no_word_that_the_work_meter_leaves_out(seed):
    """Erase all dead words before each step: the run is the same, and the rest fit the meter."""
    program = assemble(load(Generator(random.Random(seed), wild=False).program())["main"])
    plain, erased = (Machine(program, INPUTS, tape="mixed", engine="reference") for _ in range(2))
    plain.run(6000)
    state = erased.state
    while state.steps < plain.steps:
        held = sum(word.width for frame in state.frames for word in frame.values)
        returns = sum(program.code_at[frame.pc].return_bits for frame in state.frames)
        assert program.fixed_bits + returns + held <= max(state.highest)
        reference.step(erased.setup, state)
        state.forget_dead(program)
    assert state == plain.state


def test_random_bits_are_splitmix64():
    # The published first output for the seed 1234567.
    assert random_word(1234567, 0, 64) == 6457827717110365317


def test_running_to_a_depth_stops_on_the_return():
    machine = Machine(load(SMALL)["main"], {"x": 9}).run(until=3)
    assert len(machine.state.frames) == 2 and machine.state.frames[1].entered == 3
    assert machine.run(depth=2).steps == 5


@pytest.mark.parametrize("engine", ["reference", "quick", "native"])
def test_an_interrupted_run_stands_between_instructions_and_resumes(engine):
    source = "t = Tape(8)\n@driver\ndef main():\n    while True:\n        t[0] ^= 1"
    machine = Machine(load(source)["main"], tape="zeros", engine=engine)
    with pytest.raises(KeyboardInterrupt):
        machine.run(progress=lambda steps: os.kill(os.getpid(), signal.SIGINT))
    stopped = machine.steps
    assert machine.run(until=stopped + 5).steps == stopped + 5 == sum(machine.state.executed)
    assert machine.tape[0] == (machine.steps + 1) // 2 % 2


def test_a_table_in_the_code_and_a_wide_word_are_reported():
    table = (3, 1, 4, 1, 1 << 40)

    @driver
    def main():
        for entry in table:
            output(entry)

    result = catalytic.run(main, engine="reference")
    assert (result.instructions, result.widest_word) == (6, 41) and result.work_bits < 5
    assert "6 instructions, on words of at most 41 bits" in report(result)
