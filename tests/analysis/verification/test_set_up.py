"""Appendix A's set-up is proved for every tape, and each mutant of it is refuted."""

import inspect

import pytest
from generated_programs import load

from catalytic import Fault, Machine
from catalytic.analysis import verify
from catalytic.programs.shared import dense_program, registers_program

USER = """
r = allocate({count}, {p}, {packing!r})

@subroutine
def mark():
    for k in range({count}):
        r[k] += 1

@driver
def main():
    with r.prepared():
        {extra}
        for k in range({count}):
            before = r[k]
            with mark():
                output((r[k] - before) % {p})
"""


def user(allocate=registers_program.allocate, count=3, p=5, packing="standard", extra="pass"):
    return load(USER.format(**locals()), allocate=allocate)["main"]


def mutant(old, new):
    dense = inspect.getsource(dense_program.dense_healing)
    parts = ("_standard_healing", "_preparation", "allocate")
    source = dense + "".join(inspect.getsource(getattr(registers_program, name)) for name in parts)
    assert source.count(old) == 1
    names = {k: v for m in (dense_program, registers_program) for k, v in vars(m).items()}
    return load(source.replace(old, new), **names | {"__name__": "mutant"})["allocate"]


@pytest.mark.parametrize(
    ("count", "p", "packing"), [(3, 5, "standard"), (6, 5, "dense"), (2, 4, "standard")]
)
def test_a_program_on_prepared_registers_is_proved(count, p, packing):
    found = verify(user(count=count, p=p, packing=packing), engine="quick")
    claims = {claim.name: claim for claim in found.claims}
    assert (
        found.verdict == "proved"
        and f"{count} registers mod {p}" in claims["register set-up"].scope
    )


@pytest.mark.parametrize(
    ("old", "new", "packing"),
    [
        ("residues < per_group", "residues < per_group - 1", "standard"),
        ("residues < per_group", "residues <= 3 * per_group", "standard"),
        ("        heal(group)", "        pass", "standard"),
        ("== group + 1, checked", "!= 0, checked", "standard"),
        ("== group + 1, checked", ">= group, checked", "standard"),
        (
            "work.unhealthy_list += group + 1\n\n    return heal\ndef _prep",
            "work.unhealthy_list += 1\n\n    return heal\ndef _prep",
            "standard",
        ),
        ("work.unhealthy_list ^= tape[at] << k", "pass", "standard"),
        ("explicit = variable(bits(3 * log_m))", "explicit = variable(bits(2))", "standard"),
        ("indicators ^= 1 << t", "indicators ^= 1", "standard"),
        ("zeros -= explicit & 7", "zeros -= explicit & 3", "standard"),
        ("bit_length() - 1  #", "bit_length() - 2  #", "standard"),
        ("skip -= 1", "skip -= is_residue(cells[cell + 1])", "standard"),
        ("if skip == 0:", "if skip == 0 or cell == 9:", "standard"),
        ("range(start, start + group_size)", "range(start, start + group_size - 1)", "standard"),
        ("for lowest in (6, 2)", "for lowest in (2,)", "dense"),
        (
            "flip_top_bits(block, _PATTERNS[number])",
            "flip_top_bits(block, _PATTERNS[number] ^ 1)",
            "dense",
        ),
    ],
)
def test_a_mutant_of_the_set_up_is_refuted(old, new, packing):
    # One sample is the tape of zeros, so it is the solver that must find the tape.
    main = user(mutant(old, new), count=6 if packing == "dense" else 3, packing=packing)
    found = verify(main, samples=1, tape="zeros", engine="quick", seconds=120)
    assert found.verdict == "failed"
    try:
        real = Machine(main, tape=found.claims[-1].counterexample.tape, engine="quick").run()
    except Fault:
        return
    assert set(real.output) != {1}


@pytest.mark.parametrize(
    ("extra", "verdict"),
    [
        ("output(r.locate(0) > 4)", "failed"),
        ("output(r.tape[20] & r.tape[23] & r.tape[5])", "failed"),
        ("output(r.locate(0) < 999)", "proved"),
        ("assert r[0] * r[0] % 5 != 2", "proved"),
        ("assert r[0] * r[0] % 5 != 4", "failed"),
    ],
)
def test_what_depends_on_the_placing_or_on_contents_goes_to_the_solver(extra, verdict):
    found = verify(user(count=1, extra=extra), samples=1, tape="zeros", engine="quick")
    assert found.verdict == verdict


OUTSIDE = """
work = Shared(p=range(5, 8))
r = allocate(1, work.p)

@subroutine
def nudge():
    r[0] += 1

@driver
def main():
    for k in range(2):
        if k == 0:
            r.prepared()
        {first}
        with nudge():
            output(k)
        {second}
        if k == {last}:
            inverse(r.prepared)()
"""


@pytest.mark.parametrize(
    ("first", "second", "last", "verdict"),
    [
        ("pass", "pass", 1, "proved"),
        ("pass", "pass", 0, "failed"),
        ("work.p = 7 - 2 * k", "work.p = 7", 1, "failed"),
    ],
)
def test_a_register_counts_only_while_it_is_prepared_for_its_modulus(first, second, last, verdict):
    source = OUTSIDE.format(**locals()).replace("    for k", "    work.p = 7\n    for k")
    assert verify(load(source)["main"], samples=1, tape="zeros", engine="quick").verdict == verdict
