import random
from collections import Counter

import pytest
from attrs import evolve
from generated_programs import (
    FUZZ,
    INPUTS,
    Generator,
    Tangle,
    expression,
    free_block,
    indented,
    load,
)

from catalytic import CatalyticError, DefinitionError, Fault, Machine
from catalytic.machine import Limits, assemble, reference
from catalytic.machine import native_engine as engine
from catalytic.machine.native import compiled
from catalytic.machine.quick import engine as quick_engine

TAPES = ("random", "zeros", "ones", "mixed")


@pytest.fixture
def eager(monkeypatch, seed):
    """Leave as little as possible to the reference engine, and count what is left."""
    for name, value in (("MARGIN", 8), ("WORTH_A_CALL", 1), ("WORTH_COMPILING", 40)):
        monkeypatch.setattr(engine, name, value)
    monkeypatch.setattr(quick_engine, "WORTH_ENTERING", 1)
    if seed % 3 == 0:
        monkeypatch.setattr(quick_engine, "STRIDE", 50)
        monkeypatch.setattr(quick_engine, "MOST_ENTRIES", 3)
        monkeypatch.setattr(compiled, "HOT", 300)
        monkeypatch.setattr(engine, "ROOMY", 100)
    interpreted, step = Counter(), reference.step

    def counted(setup, state):
        interpreted[id(state)] += 1
        step(setup, state)

    monkeypatch.setattr(reference, "step", counted)
    return lambda machine: interpreted.pop(id(machine.state), 0)


def outcome(machine, until=None):
    try:
        machine.run(until)
    except CatalyticError as error:
        return type(error), str(error)
    return None


def compare_engines(program, rng, seed, limits):
    """Stop at random steps. One machine keeps to each engine, and one changes at every stop."""
    options = {"tape": TAPES[seed % 4], "seed": seed, "limits": limits}
    engines = ("reference", "native", "quick", "native")
    machines = [Machine(program, INPUTS, engine=e, **options) for e in engines]
    slow, fast, quick, changing = machines
    for machine in machines:
        machine.setup = evolve(machine.setup, watch=seed % 7 if seed % 2 else None)
    while True:
        until = slow.steps + rng.choice([1, 17, 300, 3000, 9000])
        changing.engine = rng.choice(engines[:3])
        ended = outcome(slow, until)
        for other in (fast, quick, changing):
            assert outcome(other, until) == ended
            assert other.state == slow.state
            assert other.meters() == slow.meters()
        if ended or slow.halted:
            return (fast, quick), ended
        assert slow.steps == until


@pytest.mark.parametrize("seed", range(12 * FUZZ))
def test_a_routine_and_its_inverse_are_the_identity_in_all_engines(seed, eager):
    rng = random.Random(seed)
    program = assemble(load(Generator(rng, wild=False).program())["main"])
    (machine, quick), ended = compare_engines(program, rng, seed, Limits(steps=40_000))
    assert eager(machine) < machine.steps / 2 and eager(quick) < machine.steps / 2

    whole = Machine(program, INPUTS, tape=TAPES[seed % 4], seed=seed).run()
    assert whole.tape == whole.initial_tape
    assert not any(value for word, value in whole.state.shared.items() if word.name != "p")
    assert not any(any(words) for words in whole.state.arrays.values())
    assert "limit" in ended[1] if ended else whole.state.executed == machine.state.executed


@pytest.mark.parametrize("seed", range(20 * FUZZ))
def test_wrong_programs_end_in_the_same_fault_in_all_engines(seed, eager):
    rng = random.Random(f"wild {seed}")
    program = None
    while program is None:
        try:
            program = assemble(load(Generator(rng, wild=True).program())["main"])
        except DefinitionError as error:
            assert ", line " in str(error)
    work, catalytic = rng.choice([None, None, None, 250]), rng.choice([None, None, None, 200])
    (machine, _), ended = compare_engines(program, rng, seed, Limits(30_000, work, catalytic))
    assert machine.halted or ended


THERE_AND_BACK = """
@driver
def main():
    work.a, work.b, work.xs[0], work.xs[1] = given.words[0], given.words[1], 1, 2
    {0}(r[given.words[2] & 1], given.words[3])
    inverse({0})(r[given.words[2] & 1], given.words[3])
    output(work.a)
    output(work.b)
    output(work.xs[0])
    output(work.xs[1])
    output(work.p)
"""


@pytest.mark.parametrize("seed", range(10 * FUZZ))
def test_whatever_runs_forwards_is_undone_by_its_inverse(seed):
    rng = random.Random(f"tangle {seed}")
    tangle, undone = Tangle(rng), 0
    while undone < 100:
        tangle.subroutines, text = [], ""
        names = load(f"{tangle.HEAD}given = Input(words=Array(4, range(4)))")
        while len(tangle.subroutines) < 4:
            try:
                names, source = tangle.extended(names)
            except DefinitionError:
                continue
            text += source
            program = assemble(load(THERE_AND_BACK.format(tangle.subroutines[-1]), **names)["main"])
            _, back = (k for k in range(program.codes[0].end) if program.instructions[k].callee)
            for _ in range(3):
                words = [rng.randrange(4) for _ in range(4)]
                tape = rng.randrange(5) | rng.randrange(5) << 3 | rng.randrange(8) << 6
                machine = Machine(
                    program, {"words": words}, tape=tape.to_bytes(2, "little"), engine="reference"
                )
                try:
                    machine.run(2000)
                except Fault as fault:
                    assert not machine.state.executed[back], f"{text}\n{fault}"
                if machine.halted:
                    assert machine.output == (*words[:2], 1, 2, 5), text
                    undone += 1


@pytest.mark.parametrize("seed", range(4 * FUZZ))
def test_expressions_mean_what_they_mean_in_python(seed, eager):
    rng = random.Random(seed)
    texts = [expression(rng, ["x", "y"], 3) for _ in range(12)]
    body = "".join(f"            output({text})\n" for text in texts)
    loops = "    for x in range(-9, 10):\n        for y in range(0, 12):\n"
    program = assemble(load(f"@driver\ndef main():\n{loops}{body}")["main"])
    expected = tuple(
        eval(text, {"x": x, "y": y}) for x in range(-9, 10) for y in range(12) for text in texts
    )
    for name in (
        "reference",
        "quick",
        "native",
        "native",
    ):  # the second native run may be optimised
        assert Machine(program, engine=name).run().output == expected


@pytest.mark.parametrize("seed", range(6 * FUZZ))
def test_loops_and_jumps_mean_what_they_mean_in_python(seed, eager):
    rng = random.Random(seed)
    start = [f"{x} = variable(range(12), k % {m})" for x, m in (("a", 12), ("b", 7))]
    start += [f"n{depth} = variable(range(12), 0)" for depth in (1, 2, 3)]
    source = "".join(
        "\n".join([f"@function\ndef f{n}(k: int):", *indented(body), "    return a * 12 + b\n"])
        for n in range(4)
        for body in [start + free_block(rng, ["a", "b", "k"], 3)]
    )
    plain = load(source, function=lambda f: f, variable=lambda values, start: start)
    expected = tuple(plain[f"f{n}"](k % 40) for k in range(100) for n in range(4))
    source += "@driver\ndef main():\n    for k in range(100):\n"
    source += "".join(f"        output(f{n}(k % 40))\n" for n in range(4))
    (machine, _), ended = compare_engines(assemble(load(source)["main"]), rng, seed, Limits())
    assert (ended, machine.output) == (None, expected)
