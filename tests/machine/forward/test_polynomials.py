"""Polynomial calls are passed over with the tapes, meters and faults of the reference engine."""

import random

import pytest
from forwarding import compare, measured, sample_job
from generated_programs import FUZZ, indented, load

from catalytic.machine import Limits, assemble
from catalytic.machine.forward import scope
from catalytic.machine.polynomial import names

STORAGE = """
work = Shared(level=range(9), marks=Array(3, range(8)))
given = Input(ws=Array(7, range(-9, 9)))
ring = {modulus}
r = allocate(8, ring)
u, v, w = r.vectors(3, 2, start=1)

@function
def mixed(a: Annotated[int, {values}], y: Vector) -> Annotated[int, {values}]:
    total = variable({values})
    for k in range(2):
        total = {step}
    return total

@function
def square(y: Vector):
    return y[0] * y[1]

@subroutine
def descend():
    work.level += 1
"""


def program(seed, wild):
    rng = random.Random(seed)
    p = rng.choice([2, 4, 8, 256] if seed % 2 else [2, 3, 4, 6, 101])
    step = "total + a * y[k]" if seed % 2 else f"(total + a * y[k]) % {p}"
    modulus = f"GF({p})" if seed % 2 else p
    unit = "ring.generator" if seed % 2 else -1
    storage = STORAGE.format(
        modulus=modulus, values="ring" if seed % 2 else f"range({p})", step=step
    )

    def update():
        (to, one, two), (i, j), sign = (
            rng.sample("xyt", 3),
            rng.choices("01", k=2),
            rng.choice("+-"),
        )
        choices = [
            f"{to}[{i}] {sign}= {one}[{j}] * {two}[{i}]",
            f"{to}[{i}] {sign}= mixed({one}[{j}], {two})",
            f"{to}[{i}] {sign}= square({two})",
            f"{to}[{i}] {sign}= given.ws[work.level + {j}] & 1",
            f"{to}[{i}] *= {unit}",
            f"{to}[{i}], {one}[{j}] = {one}[{j}], {to}[{i}]",
            f"work.marks[{i}] ^= work.level + 1",
            f"{rng.choice(['r[0]', f'{to}[0]'])} += {one}[{j}]",
        ]
        odd = [
            f"{to}[{i}] += int({one}[{j}]) & 1",
            f"{to}[work.level] += 1",
            f"{to}[{i}] += {one}.name & 1",
            f"{to}[{i}] += r[{rng.randrange(8)}]",
            f"{to}[{i}] *= work.level & 1",
        ]
        return rng.choice(odd if wild and rng.random() < 0.25 else choices)

    def call(name):
        vectors = rng.choices("xyt", k=3) if wild and rng.random() < 0.1 else rng.sample("xyt", 3)
        return f"{rng.choice([name, f'inverse({name})'])}({', '.join(vectors)})"

    body = [f"with {call('step')}:", f"    {rng.choice(['x[0] += 1', 'work.marks[2] ^= 1'])}"]
    body = [call("step"), rng.choice(["y[1] += 1", f"t[0] *= {unit}"]), *body]
    lines = [
        storage,
        "@subroutine",
        "def step(x: Vector, y: Vector, t: Vector):",
        "    if work.level == 2:",
        *indented(indented([f"t[0] {rng.choice('+-')}= x[1] * y[0]", update(), update()])),
        "    else:",
        "        with descend():",
        *indented(indented(indented(body))),
        "@driver",
        "def main():",
        "    with r.prepared():",
        "        for turn in range(3):",
        "            step(w, u, v)",
        "            output(int(u[0]) + int(v[1]) + int(w[0]))",
        "            inverse(step)(w, u, v)",
    ]
    return assemble(load("\n".join(lines) + "\n")["main"])


@pytest.fixture(autouse=True)
def any_length(monkeypatch, eager):
    monkeypatch.setattr(scope, "LONGER_BY_HAND", 0)


@pytest.mark.parametrize("seed", range(8 * FUZZ))
def test_polynomial_programs_are_passed_over_exactly(seed):
    machine, ended = compare(program(seed, wild=False), seed)
    assert not ended and machine.state.passed_steps > machine.steps / 4


@pytest.mark.parametrize("seed", range(10 * FUZZ))
def test_other_programs_end_in_the_same_fault_or_limit(seed):
    rng = random.Random(seed)
    limits = Limits(50_000, rng.choice([None, None, 60, 75]), rng.choice([None, None, None, 20]))
    machine, ended = compare(program(seed, wild=True), seed, limits)
    assert machine.halted or ended


@pytest.mark.parametrize("line", ["x[0] += x.name & 1", "r[1] += 1", "r[2 * x.name + 3] += 1"])
def test_vectors_are_exchanged_only_where_their_names_do_not_matter(line, monkeypatch):
    storage = STORAGE.format(modulus="GF(4)", values="ring", step="total").replace("8, r", "9, r")
    source = f"""{storage}
@subroutine
def step(x: Vector, y: Vector):
    for k in range(2):
        y[k] += x[0] * x[1]
    {line}
@driver
def main():
    for turn in range(3):
        with step(v, u):
            output(int(v[0]) + 4 * int(u[0]) + 16 * int(w[0]) + 64 * int(r[0]))
"""
    compare(assemble(load(source)["main"]), 0)
    monkeypatch.setattr(names, "_only_addresses", lambda *_: True)
    with pytest.raises(AssertionError):
        compare(assemble(load(source)["main"]), 0)


def test_a_tree_beyond_stepping_has_its_value_and_its_count_of_calls():
    job = sample_job("tree-evaluation", 5)
    result = measured(job, tape="ones")
    assert result.answer == job.solve()
    assert result.counters["recursive_calls"] == 2 * (28**6 - 1) // 27
