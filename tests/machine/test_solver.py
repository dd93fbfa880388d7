"""The solver's meaning of every instruction, against the reference engine at the edges."""

import itertools
import random
from contextlib import suppress
from typing import get_args

import pytest
from generated_programs import FUZZ, expression, load

from catalytic import DefinitionError, Fault, Machine, OverBudget
from catalytic.machine import assemble
from catalytic.machine.instructions import Op
from catalytic.machine.unknowns import terms
from catalytic.machine.unknowns.all_paths import DRAWN, OUTPUTS, AllPaths
from catalytic.machine.unknowns.solver import example

SOURCE = """
given = Input(a={a}, b={b})
work = Shared(x=range(-4, 12), y=range(8), p=range(9), xs=Array(3, range(-2, 6)))
tape = Tape(12)
r = Registers(tape, {p}, 4)
TURN = [[1, 2, 3, 4, 0], [0, 2, 4, 1, 3]]

@function
def less_one(k: Annotated[int, range(5)]) -> Annotated[int, range(3)]:
    return k - 1

@subroutine
def change(a: int, b: int):
    {change}

@driver
def main():
    a = given.a
    b = given.b
    {body}
"""
SIGNED, WIDE, SMALL = "range(-8, 8)", "range(-2**31, 2**31)", "range(-1, 6)"
SHOWN = "change(a, b); output(work.x); output(work.y); output(work.xs[1])"


def value(text, a=SIGNED, b=SIGNED):
    return {"body": f"output({text})", "a": a, "b": b}


def update(text, p=5, first="work.x = 6"):
    return {"change": text, "body": f"{first}; {SHOWN}", "p": p, "a": SMALL, "b": SMALL}


BINARY = ["+", "-", "*", "//", "%", "&", "|", "^", "<<", ">>", "==", "!=", "<", "<=", ">", ">="]
ON_REGISTERS = ["r[a] += b", "r[a] -= b", "r[a] *= b", "r[a] /= b", "r[a], r[b] = r[b], r[a]"]
CASES = [
    *(value(f"a {op} b", each, each) for op in BINARY for each in (SIGNED, "range(9)")),
    *(value(f"a {op} b", WIDE, WIDE) for op in ("+", "-", "&", "^", "<", "==")),
    *(value(f"a {op} b", WIDE, SMALL) for op in ("*", "//", "%", "<<", ">>")),
    *map(value, ["min(a, b)", "max(a, b)", "a.bit_length()", "less_one(a)", "[3, -1, 7][a]"]),
    *(value(f"a {op} b", "GF(8)", "GF(8)") for op in "*/"),
    *map(value, ["tape[a, b]", "is_residue(r[a])", "r[a]", "work.xs[a]"]),
    value("random_bits(2) if a else 0); output(random_bits(3)"),
    *(update(f"work.x {op}= b") for op in ("+", "-", "^", "*", "//")),
    *(update(f"work.xs[a] {op}= b") for op in "+-^"),
    *(update(f"tape[a + 7, {width}] {op}= b") for op in "+-^" for width in ("3", "a")),
    *(update(text, p) for text in ON_REGISTERS for p in (6, "GF(8)")),
    *(update(text, "work.p", "work.p = a + 3") for text in ON_REGISTERS[1:4]),
    update("r[a] = TURN[b][r[a]]"),
    update("work.x, work.y = work.y, work.x", first="work.x = 2 * a"),
    update("k = variable(range(4), a); k += b; work.x += k; k -= 1"),
    update("assert a != b"),
    update("for k in range(a, b + 1): work.y += 2"),
    update("pass", first="work.x = a\n    while work.x < b: work.x += 2; output(1)\n    pass"),
]


def assembled(case):
    return assemble(load(SOURCE.format(**{"change": "pass", "p": 5} | case))["main"])


def edges(values):
    low, high = values
    return sorted(v for v in {low, low + 1, -1, 0, 1, 2, 3, high - 1, high} if low <= v <= high)


def disagrees(program, tapes=(0, 0xFFF, 0o4215, 0o3504), reference=None):
    """Whether, for unknowns equal to some edge values, the solver's outcome can be another."""
    paths, wrong = AllPaths(program, bool), []
    _, end = paths.call(program.codes[0], [], {})
    faults = terms.any_of(paths.faults)
    tapes = tapes if program.catalytic_bits else [0]
    for tape, *picks in itertools.product(tapes, *(edges(w.values) for w in program.inputs)):
        inputs = {word.name: pick for word, pick in zip(program.inputs, picks, strict=True)}
        start = tape.to_bytes(2, "little")
        real = Machine(
            reference or program, inputs, tape=start, engine="reference", random_string="10110"
        )
        given = {(word, 0): inputs[word.name] for word in program.inputs}
        given |= {k: tape >> k & 1 for k in range(12)}
        given |= {(DRAWN, k): int(bit) for k, bit in enumerate("10110")}
        with suppress(Fault):
            real.run()
        differs = terms.no(faults)
        if real.halted:
            left = int.from_bytes(real.tape, "little")
            after = {k: left >> k & 1 for k in range(program.catalytic_bits)}
            after |= {OUTPUTS: len(real.output)} | {
                (OUTPUTS, k): v for k, v in enumerate(real.output)
            }
            differs = terms.any_of([faults, *paths.differences(after, end, after)])
        wrong.append(
            terms.both(differs, terms.no(terms.any_of(paths.differences(given, {}, given))))
        )
    return bool(example(wrong, bool))


@pytest.mark.parametrize("case", CASES, ids=lambda c: c.get("change", c["body"]))
def test_an_instruction_means_what_the_reference_engine_does(case):
    assert not disagrees(assembled(case))


def test_those_cases_have_every_instruction():
    used = {i.op for case in CASES for i in assembled(case).instructions}
    assert used == {op for kind in get_args(Op) for op in kind}


@pytest.mark.parametrize(("ours", "theirs"), [("a // b", "a % b"), ("a // 3", "a // 3 + 0 // b")])
def test_another_meaning_is_noticed(ours, theirs):
    ours, theirs = (assembled(value(text)) for text in (ours, theirs))
    assert disagrees(ours, reference=theirs)


@pytest.mark.parametrize("seed", range(15 * FUZZ))
def test_a_generated_expression_means_the_same(seed):
    text = expression(random.Random(seed), ["a", "b"], wild=True)
    try:
        program = assembled(value(text, SIGNED, SMALL))
        Machine(program, {"a": 0, "b": 0})
    except (DefinitionError, OverBudget):
        program = assembled(value("a"))
    assert not disagrees(program)
