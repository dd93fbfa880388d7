"""Proofs of programs that multiply registers: true ones are found, and false ones are not."""

import random
from itertools import product
from pathlib import Path

import pytest
from command_line import in_process
from generated_programs import load

from catalytic import GF, Machine
from catalytic.analysis import verify
from catalytic.machine import assemble, rings
from catalytic.machine.unknowns import forms

pytestmark = pytest.mark.usefixtures("without_solver")

ALL = "all register contents"
ENOUGH = 200_000  # for the right tree evaluation; a wrong one would use up any budget
EXAMPLE = Path(__file__).parents[3] / "examples" / "powering.py"
POWERING = EXAMPLE.read_text(encoding="utf-8")
TREE = """
F = GF(4)
given = Input(leaf=Array(8, bits(1)), table=Array(32, bits(1)))
r = allocate(3, F)

@function
def extension(u: int, x: Register, y: Register):
    total = variable(F)
    for a in range(4):
        total += given.table[4 * u + a] * (x if a & 2 else 1 - x) * (y if a & 1 else 1 - y)
    return total

@subroutine
def add(u: int, out: Register, x: Register, y: Register):
    if u >= 8:
        out += given.leaf[u - 8]
    else:
        for _ in range(3):
            x *= F.generator
            y *= F.generator
            with add(2 * u, x, y, out), add(2 * u + 1, y, x, out):
                out -= extension(u, x, y)

@driver
def main():
    before = r[0]
    with add(1, r[0], r[1], r[2]):
        output(r[0] - before)
"""
# The root is a NAND, above an AND and an OR, above four ANDs.
TREE_INPUTS = {
    "leaf": [1, 1, 0, 1, 1, 1, 1, 1],
    "table": [0] * 4 + [1, 1, 1, 0] + [0, 0, 0, 1] + [0, 1, 1, 1] + [0, 0, 0, 1] * 4,
}


def claims(source, inputs=None, **options):
    names = load(source)
    main = names["program"](4) if "sample" in names else names["main"]
    found = verify(main, inputs or {}, samples=1, tape="zeros", **options)
    return {claim.name: claim for claim in found.claims}, found


def test_powering_is_proved():
    proved, _ = claims(POWERING, {"x": 5})
    assert proved[ALL].verdict == "proved"
    assert proved["add_power"].statement.startswith(f"register[0] += {5**4}, and no other")
    assert proved["add_powers"].polynomials["register[2]"] == {
        "register[2]": 1,
        "register[5]^2": 1,
        "register[5]": 10,
        "1": 25,
    }


def test_powering_keeps_its_bounds():
    assert "Every row holds" in in_process("check", EXAMPLE)


def test_a_wrong_sign_that_a_tape_of_zeros_hides_is_found():
    proved, found = claims(POWERING.replace("out += pow(-base", "out -= pow(-base"), {"x": 5})
    assert proved[ALL].verdict == "failed" and not found.passed


def test_tree_evaluation_is_proved_for_all_tapes(monkeypatch):
    monkeypatch.setattr(forms, "MOST_EFFORT", ENOUGH)
    proved, found = claims(TREE, TREE_INPUTS)
    assert found.verdict == "proved" and not found.unproved
    assert proved["add"].statement.startswith("out += 1, and no other register changes")
    assert "over GF(4)" in proved["add"].scope and found.as_dict()["claims"][0]["map"]["field"]


def test_the_built_in_tree_evaluation_is_proved():
    xor = [[a ^ b for b in range(4)] for a in range(4)]
    tree = {"value_bits": 2, "leaves": [1, 3], "tables": [xor]}
    found = verify("tree-evaluation", tree)
    assert found.verdict == "proved" and not found.unproved


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (
            "x *= F.generator\n            y *= F.generator",
            "x *= F.generator\n            y /= F.generator",
        ),
        ("            y *= F.generator\n", ""),
        ("out += given.leaf[u - 8]", "out += given.leaf[u - 8] + (u == 9) * x * (x + 1) * y"),
    ],
)
def test_a_wrong_tree_evaluation_is_not_proved(right, wrong, monkeypatch):
    monkeypatch.setattr(forms, "MOST_EFFORT", ENOUGH)
    source = TREE.replace(right, wrong)
    program, tapes = assemble(load(source)["main"]), (bytes([k]) for k in range(64))
    answers = {Machine(program, TREE_INPUTS, tape=tape).run().output for tape in tapes}
    assert len(answers) > 1
    proved, found = claims(source, TREE_INPUTS)
    assert found.verdict != "proved" and (ALL in found.unproved or proved[ALL].verdict == "failed")


def test_polynomials_that_grow_too_large_are_given_as_the_reason(monkeypatch):
    monkeypatch.setattr(forms, "MOST_EFFORT", 2000)
    assert "over the budget" in claims(TREE, TREE_INPUTS)[1].unproved[ALL]


FIELD = """
F = GF(4)
r = allocate(3, F)
@subroutine
def square(a: Register, b: Register):
    a += b * (b + 2)
@subroutine
def subject():
    r[0] += 0
    {}
@driver
def main():
    with subject():
        pass
"""


def statement(rng):
    a, b, c = (f"r[{k}]" for k in rng.sample(range(3), 3))
    return rng.choice(
        [
            f"{a} += {b} * {c} - {b} / 3 + 1",
            f"{a} -= ({b} + 2 * {c}) ** {rng.randrange(7)}",
            f"{a} {rng.choice('*/')}= 2",
            f"{a}, {b} = {b}, {a}",
            f"square({a}, {b})",
            f"inverse(square)({a}, {b})",
        ]
    )


@pytest.mark.parametrize("seed", range(8))
def test_every_map_over_a_field_holds_for_all_contents(seed):
    rng, field = random.Random(seed), GF(4)
    source = FIELD.format("\n    ".join(statement(rng) for _ in range(1 + seed)))
    claim = claims(source, engine="reference")[0]["subject"]
    polynomials = claim.polynomials or {
        name: {**dict(zip(claim.map.registers, row, strict=True)), "1": constant}
        for name, row, constant in zip(
            claim.map.registers, claim.map.matrix, claim.map.offset, strict=True
        )
    }
    program = assemble(load(source)["main"])
    for contents in product(range(4), repeat=3):
        tape = bytes([sum(value << 2 * k for k, value in enumerate(contents))])
        (after,) = Machine(program, tape=tape, engine="reference").run(1).run(depth=2).tape
        for k in range(3):
            expected = 0
            for monomial, factor in polynomials.get(
                f"register[{k}]", {f"register[{k}]": 1}
            ).items():
                for part in monomial.split("·") if monomial != "1" else ():
                    for _ in range(int(part.partition("^")[2] or 1)):
                        factor = rings.ring_of(field).times(factor, contents[int(part[9])])
                expected ^= factor
            assert after >> 2 * k & 3 == expected


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("r[0] += int(r[1]) * int(r[2]) % 4", "as a whole number"),
        ("r[0] += (int(r[1]) ^ 4) >> 1", "`xor`"),
        ("r[0] += 1 / (r[1] + 1)", "`fdiv`"),
        ("r[0] += r[1] >> 1", "into bits"),
        ("r[0] += int(GF8(int(r[1])) * 2) & 3", "`fmul`"),
    ],
)
def test_what_is_no_polynomial_over_the_field_is_not_proved(body, reason):
    proved, found = claims("GF8 = GF(8)" + FIELD.format(body), engine="reference")
    assert "subject" not in proved and reason in found.unproved["subject"]


BITS = """
r = allocate(2, GF(4))
@subroutine
def add():
    r[0] += {constant}
@driver
def main():
    before = {before}
    with add():
        output(({after}) ^ before)
"""


def bits_expression(rng, depth=3):
    if depth == 0:
        return rng.choice(["int(r[0])", "int(r[0])", "int(r[1])", *"123"])
    op, a = rng.choice(["&", "|", "^", "<<", ">>"]), bits_expression(rng, depth - 1)
    return f"({a} {op} {bits_expression(rng, 0) if op in '&|^' else rng.randrange(3)})"


def test_an_output_made_of_bits_is_proved_only_if_it_is_the_same_on_every_tape():
    rng, seen = random.Random(0), set()
    for _ in range(60):
        before = bits_expression(rng)
        after = rng.choice([before, before, bits_expression(rng)])
        source = BITS.format(constant=rng.randrange(4), before=before, after=after)
        program = assemble(main := load(source)["main"])
        machines = (Machine(program, tape=bytes([k]), engine="reference") for k in range(16))
        same = len({machine.run().output for machine in machines}) == 1
        proved = verify(main, seed=1, samples=1, engine="reference").verdict == "proved"
        assert same or not proved, source
        seen.add((same, proved))
    assert {(True, True), (False, False)} <= seen
