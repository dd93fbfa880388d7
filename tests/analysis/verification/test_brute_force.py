"""Generated programs, small enough to run on every tape, input and random string."""

import itertools
import random

import pytest
from generated_programs import FUZZ, load

from catalytic import DefinitionError, Fault, Machine
from catalytic.analysis import verify
from catalytic.machine import assemble

SOURCE = """
given = Input(x=range(3))
work = Shared(kept=Array(2, bits(2)))
tape = Tape(4)
r = Registers(tape, 4, 2)

@subroutine
def change(k: Annotated[int, bits(2)]):
    {first}
    {second}

@driver
def main():
    coin = {coin}
    before = r[0]
    with change(coin):
        output({shown})
    if {rarely}:
        {slip}
"""
UPDATES = [
    *("r[0] += r[1] * k + given.x", "r[1] -= r[0] * r[0]", "r[k & 1] += 3", "r[0] *= 3"),
    *("r[0], r[1] = r[1], r[0]", "tape[k] ^= 1", "tape[tape[3], 2] += given.x"),
    *("work.kept[k & 1] ^= r[1]", "r[0] += work.kept[0]", "if tape[3]: r[0] += 1"),
    *("r[1] *= 2 * k + 1", "for j in range(k): r[1] += j", "r[0] += 1", "r[1] += given.x"),
]
SHOWN = ["1", "given.x", "coin", "1", "(r[0] - before) % 4", "r[0] * (r[0] + 1) % 2"]
TESTS = [
    "coin == 3",
    "given.x == 2",
    "r[0] == 3",
    "tape[1, 3] == 5",
    "r[1] * r[1] % 4 == 2",
    "False",
]
SLIPS = ["r[1] += 2", "output(0)", "assert coin != 3", "r[0] += 2 * r[1] * (r[1] + 1)", "pass"]


def generated(seed):
    pick = random.Random(seed).choice
    while True:
        parts = {"first": pick(UPDATES), "second": pick(UPDATES), "shown": pick(SHOWN)}
        parts |= {"rarely": f"{pick(TESTS)} and {pick([*TESTS, 'True'])}", "slip": pick(SLIPS)}
        coin = pick(["1", "random_bits(2)", "random_bits(1) and random_bits(2)"])
        try:
            main = load(SOURCE.format(coin=coin, **parts))["main"]
            return main, assemble(main)
        except DefinitionError:
            continue


def outputs(program, x, string, tapes=range(16)):
    """None if a run fails."""
    how = {"engine": "reference", "random_string": string}
    try:
        return {Machine(program, {"x": x}, tape=bytes([t]), **how).run().output for t in tapes}
    except Fault:
        return None


@pytest.mark.parametrize("seed", range(40 * FUZZ))
def test_the_verdict_is_the_truth(seed):
    (main, program), every = generated(seed), seed % 2 == 0
    cases = itertools.product(range(3) if every else [1], (f"{k:03b}" for k in range(8)))
    right = all(len(outputs(program, x, string) or ()) == 1 for x, string in cases)
    # With one sample, nothing is left to chance or to exhaustion.
    found = verify(main, {"x": 1}, all_inputs=every, samples=1, seed=seed, engine="reference")
    assert found.verdict == ("proved" if right else "failed")
    if example := found.claims[-1].counterexample:
        how = {"random_string": example.random_string, "seed": seed, "engine": "reference"}
        runs = (
            Machine(program, example.input or {"x": 1}, tape=t, **how)
            for t in (example.tape, b"\0")
        )
        with pytest.raises((Fault, AssertionError)):
            assert len({machine.run().output for machine in runs}) == 1


def test_both_verdicts_come_up():
    truths = [
        all(len(outputs(generated(seed)[1], 1, s) or ()) == 1 for s in ("000", "111"))
        for seed in range(20)
    ]
    assert 5 <= sum(truths) <= 15
