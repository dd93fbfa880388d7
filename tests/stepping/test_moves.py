"""Every move is compared with a plain list of all the states of a run."""

import random
from itertools import pairwise

import pytest

import catalytic
from catalytic import (
    Fault,
    InputError,
    Machine,
    NotRestored,
    OverBudget,
    Shared,
    Tape,
    allocate,
    driver,
    function,
    inverse,
    output,
    random_bits,
    subroutine,
    variable,
)
from catalytic.machine.stepping import Stepper, breakpoints, search, timeline
from catalytic.machine.stepping.stepper import inside

r = allocate(3, modulus=11)
work = Shared(level=range(4), seen=range(1000))


@function
def triple(k: int) -> int:
    return 3 * k


@subroutine
def deeper():
    work.level += 1


@subroutine
def descend(k: int):
    if work.level == 2:
        r[0] += k * r[1]
    else:
        with deeper():
            descend(k)
            r[1], r[2] = r[2], r[1]
            inverse(descend)(k)


@driver
def main():
    with r.prepared():
        for k in range(1, 3):
            with descend(k):
                work.seen = work.seen + triple(triple(k)) + random_bits(2)
    output(work.seen)


OPTIONS = {"tape": "mixed", "seed": 5, "engine": "reference"}


@pytest.fixture(scope="module")
def program():
    return Machine(main).program


@pytest.fixture(scope="module")
def states(program):
    machine = Machine(program, **OPTIONS)
    found = [machine.state.copy()]
    while not machine.halted:
        found.append(machine.run(machine.steps + 1).state.copy())
    return found


@pytest.fixture
def stepper(program, monkeypatch):
    """With small thresholds, so that a short run needs snapshots, halving and watched bits."""
    monkeypatch.setattr(search, "SHORT", 16)
    monkeypatch.setattr(search, "CROWDED", 32)
    monkeypatch.setattr(breakpoints, "WORTH_WATCHING", 200)
    monkeypatch.setattr(timeline, "NEAR", 32)
    monkeypatch.setattr(timeline, "WARM_UP", 256)
    monkeypatch.setitem(timeline.SPACING, "reference", 256)
    return Stepper(Machine(program, **OPTIONS))


def visits(stepper, move, start):
    stepper.seek(start)
    found = []
    while move().stop.reason == "breakpoint":
        found.append(stepper.steps)
    return found


def assert_stops(stepper, expected):
    assert expected
    assert visits(stepper, stepper.resume, 0) == expected
    assert stepper.halted
    assert visits(stepper, lambda: stepper.resume(backward=True), None) == expected[::-1]
    assert stepper.steps == 0


def test_seeking_gives_the_very_state(stepper, states):
    for step in random.Random(1).choices(range(len(states)), k=60):
        assert inside(stepper.seek(step))[1] == states[step]
        assert inside(stepper.back("instruction"))[1] == states[max(0, step - 1)]
    assert stepper.seek(10**30).steps == len(states) - 1
    assert stepper.stop.reason == "halted"


def test_line_steps_visit_the_same_places_both_ways(stepper):
    forward = [0]
    while not stepper.step().halted:
        forward.append(stepper.steps)
        assert stepper.stack[-1].routine != "locate"
    assert [stepper.back().steps for _ in forward] == forward[::-1]
    assert stepper.back().stop.reason == "start"


def test_line_steps_follow_the_source(own):
    own.break_at("multiply_into")
    own.resume().clear()
    assert [own.line.text.strip()] + [own.step().line.text.strip() for _ in range(3)] == [
        "inverse(scale_into)(out, scratch, 5)",
        "out += k * x",
        "with scale_into(scratch, x, given.k):",
        "out += k * x",
    ]


@pytest.mark.parametrize("by", ["instruction", "line"])
def test_over_and_out_in_both_directions(stepper, states, by):
    stops = inside(stepper)[0].places.line_stops
    calls = [[frame.entered for frame in state.frames] for state in states]

    def first(steps, wanted, otherwise):
        return next((k for k in steps if wanted(k)), otherwise)

    last = len(states) - 1
    for here in random.Random(2).sample(range(last), 40):
        later, earlier = range(here + 1, last), range(here - 1, -1, -1)

        def outside(k, mine=calls[here]):
            return calls[k] == mine[: len(calls[k])]

        def over(k):
            return outside(k) and (by != "line" or states[k].frames[-1].pc in stops)

        def left(k, depth=len(calls[here])):  # noqa: B008
            return len(calls[k]) < depth

        assert stepper.seek(here).next(by).steps == first(later, over, last)
        assert stepper.seek(here).next(by, backward=True).steps == first(earlier, over, 0)
        assert stepper.seek(here).out().steps == first(later, left, last)
        assert stepper.seek(here).out(backward=True).steps == first(earlier, left, 0)


@pytest.mark.parametrize("title", ["triple", "descend", "inverse(descend)"])
def test_a_routine_breakpoint_stops_at_each_entry(stepper, states, program, title):
    stepper.break_at(title)
    entered = [s for s in states[1:-1] if s.frames[-1].entered == s.steps]
    codes = [(s.steps, program.code_at[s.frames[-1].pc]) for s in entered]
    assert_stops(stepper, [step for step, code in codes if title in (code.name, code.title)])


def test_a_line_breakpoint_with_a_condition(stepper, states, program):
    line = next(x for x in descend.definition.source.lines if "r[0] +=" in x.text)
    stepper.break_at(f"test_moves.py:{line.number}", "work.seen > 0")
    expected = []
    for before, state in pairwise(states[:-1]):
        lines = [program.instructions[s.frames[-1].pc].line for s in (before, state)]
        returned = len(state.frames) < len(before.frames)
        if lines[1] == line != lines[0] and not returned and state.shared[work.seen]:
            expected.append(state.steps)
    assert_stops(stepper, expected)


def test_a_condition_stops_where_it_becomes_true(stepper, states):
    stepper.break_at(condition="level == 2 and seen > 0")
    holds = [s.shared[work.level] == 2 and s.shared[work.seen] > 0 for s in states]
    assert_stops(stepper, [k for k in range(1, len(states)) if holds[k] > holds[k - 1]])


def test_a_watched_register_stops_at_each_change(stepper, states):
    values = [stepper.seek(0).registers]
    values += [stepper.step("instruction").registers for _ in states[1:]]
    stepper.watch("r[0]")
    pairs = enumerate(pairwise(values), 1)
    assert_stops(stepper, [k for k, (a, b) in pairs if a and b and a[0].value != b[0].value])


def test_a_watched_local_and_a_watched_bit(stepper, states):
    number = stepper.watch("k")
    assert stepper.next().stop.text.endswith("watch k: now 0")
    assert stepper.resume().stop.text.endswith("watch k: 0 → 1")
    stepper.clear()
    with pytest.raises(InputError, match="no breakpoint"):
        stepper.clear(number)
    bit = stepper.seek(0).next().registers[0].cell * 4
    stepper.watch(f"tape[{bit}]")
    bits = [s.tape[bit >> 3] >> (bit & 7) & 1 for s in states]
    assert_stops(stepper, [k for k in range(1, len(states)) if bits[k] != bits[k - 1]])


@pytest.mark.parametrize("by", ["instruction", "line"])
def test_stepping_over_a_call_stops_at_a_breakpoint_inside(stepper, by):
    stepper.break_at("descend")
    entry = stepper.resume().steps
    assert stepper.seek(entry - 1).next(by).steps == entry
    assert stepper.stop.reason == "breakpoint"


def test_the_meters_are_the_machines(stepper, program):
    stepper.seek(None).seek(700)
    assert stepper.meters == Machine(program, **OPTIONS).run(700).meters()


def test_freed_arguments_are_still_shown(stepper, states, program):
    for state in states[:-1:7]:
        for call, frame in zip(stepper.seek(state.steps).stack, state.frames, strict=True):
            passed = states[frame.entered].frames[-1].values
            assert call.arguments.items() >= {v.name: x for v, x in passed.items()}.items()
        assert (
            sum(call.bits for call in stepper.stack) + program.fixed_bits == stepper.tapes.work_bits
        )


def test_a_fault_ends_the_run_just_before_its_instruction():
    @driver
    def overflows():
        x = variable(range(3))
        while True:
            x += 1

    stepper = catalytic.debug(overflows).resume()
    assert isinstance(stepper.error, Fault) and stepper.stop.reason == "fault"
    assert stepper.evaluate("x") == 2 and stepper.line.text.strip() == "x += 1"
    end = stepper.steps
    assert stepper.step().next().out().steps == end
    assert stepper.back().error is None and stepper.steps < end


def test_a_step_limit_ends_the_run():
    stepper = catalytic.debug(main, max_steps=50).resume()
    assert stepper.steps == 50 and isinstance(stepper.error, OverBudget)


@pytest.mark.parametrize(
    ("engine", "rounds"), [("reference", 300), ("quick", 30_000), ("native", 3_000_000)]
)
def test_the_last_write_of_a_bit_that_was_not_restored(engine, rounds):
    tape = Tape(16)

    @driver
    def careless():
        for k in range(3):
            tape[9] ^= 1 + 0 * k  # the culprit
        for _ in range(rounds):
            tape[3] ^= 1
            tape[9] ^= 0

    stepper = catalytic.debug(careless, tape="zeros", engine=engine).resume()
    assert isinstance(stepper.error, NotRestored) and stepper.error.bits == (9,)
    stepper.last_write()
    assert "culprit" in stepper.line.text and stepper.evaluate("k") == 2
    assert stepper.stop.text == "this instruction changes bit 9 from 0 to 1"
    assert stepper.tapes.address[0].address == 9
    here = stepper.steps
    with pytest.raises(InputError, match="bit 3 has not changed"):
        stepper.last_write(3)
    with pytest.raises(InputError, match="no bit of the catalytic tape differs"):
        stepper.last_write()
    assert stepper.steps == here


@driver
def endless():
    while True:
        work.seen = (work.seen + 1) % 1000


def test_an_endless_run_starts_at_once_and_can_be_interrupted():
    stepper = catalytic.debug(endless, engine="reference").step().step()
    assert inside(stepper)[0].timeline.furthest < 100

    def impatient(step):
        if step > 20_000:
            raise KeyboardInterrupt

    with stepper.reporting(impatient), pytest.raises(KeyboardInterrupt):
        stepper.seek(None)
    assert stepper.stop.reason == "interrupted" and stepper.steps > 10_000
    assert stepper.back("instruction").stop.reason == "moved"


def test_snapshots_stay_within_their_budget(monkeypatch):
    monkeypatch.setattr(timeline, "SNAPSHOT_BYTES", 20_000)
    monkeypatch.setitem(timeline.SPACING, "reference", 10)
    stepper = catalytic.debug(endless, engine="reference")
    line = inside(stepper)[0].timeline
    for step in (60_000, *range(0, 60_000, 7001)):
        assert inside(stepper.seek(step))[1].steps == step
        for kept in (line._lasting, line._recent):
            assert sum(map(timeline.snapshot_bytes, kept)) <= 20_000
    assert stepper.seek(500).meters == Machine(endless, engine="reference").run(500).meters()


def test_no_step_back_replays_from_afar(monkeypatch):
    stepper = catalytic.debug(endless, engine="reference").seek(70_000)
    line, replayed = inside(stepper)[0].timeline, []
    run = line.run
    monkeypatch.setattr(
        line, "run", lambda state, to, depth: (replayed.append(to - state.steps), run(state, to))
    )
    for _ in range(100):
        stepper.step("instruction").back("instruction").back("instruction")
    assert stepper.steps == 69_900 and max(replayed) <= 2 * timeline.LEADS["reference"][0]


def test_a_long_native_run():
    stepper = catalytic.debug("edit-distance", "kitten", "sitting", tape="ones")
    stepper.break_at("total_weight")
    entries = [stepper.resume().steps for _ in range(3)]
    assert stepper.resume(backward=True).steps == entries[1]
    assert [r.added for r in stepper.registers] == [0] * 42 and stepper.tapes.dirty_bits > 0
    stepper.clear()
    assert stepper.resume().answer == 3
    machine = Machine(
        stepper.program, {"x": [0, 1, 2, 2, 3, 4], "y": [5, 1, 2, 2, 1, 4, 6]}, tape="ones"
    )
    for step in (12_345, 31_415_926):
        assert inside(stepper.seek(step))[1] == machine.run(step).state


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda s: s.seek(-1), "at least 0"),
        (lambda s: s.seek(1.5), "whole number"),
        (lambda s: s.step("word"), "by line or by instruction"),
        (lambda s: s.break_at("nowhere"), "no routine `nowhere`; it has .*scale_into"),
        (lambda s: s.break_at(2), "no statement"),
        (lambda s: s.break_at("other.py:12"), "position_program.py"),
        (lambda s: s.break_at(), "needs a routine"),
        (lambda s: s.break_at("main", "typo > 1"), "nothing named `typo`"),
        (lambda s: s.watch("r[3]"), "outside 0..2"),
        (lambda s: s.last_write(10**6), "no bit"),
        (lambda s: s.evaluate("1", frame=4), "no frame"),
        (lambda s: catalytic.debug("edit-distance", "a"), "do not fit"),
        (lambda s: catalytic.debug("sorting"), "must be one of"),
        (lambda s: catalytic.debug(main, colour=1), "no option `colour`"),
        (lambda s: catalytic.debug(main, engine="fast"), "native or reference"),
        (lambda s: catalytic.debug(len), "@driver"),
        (lambda s: Stepper(Machine(main, engine="reference").run(1)), "not run yet"),
    ],
)
def test_bad_requests_name_their_cause(own, action, message):
    with pytest.raises(InputError, match=message):
        action(own)
