"""A verdict of "proved" is held against every register content, by brute force."""

import random
from itertools import product
from types import SimpleNamespace

import pytest
from generated_programs import load

from catalytic import DefinitionError, Fault, Machine
from catalytic.analysis import verify
from catalytic.machine.unknowns import forms

pytestmark = pytest.mark.usefixtures("without_solver")

P = 5
PROGRAM = """
tape = Tape(9)
r = Registers(tape, 5, 3)
work = Shared(total=range(-8, 9), other=range(5), words=Array(5, range(5)))
given = Input(table=Array(5, range(5)))

@function
def double(x: int):
    return 2 * x

@function
def narrow(x: Annotated[int, range(4)]):
    return x

@function
def clipped(x: int) -> Annotated[int, range(4)]:
    return x

@function
def sign(x: int):
    if x > 1:
        return 0
    return x

@function
def steps(x: int):
    total = variable(range(100))
    for k in range(3):
        total = (total + x) % 5
    return total

@subroutine
def shift(a: Register, b: Register):
    a += 2 * b + 1

@subroutine
def square(a: Register, b: Register):
    a += b * (b + 1)

@subroutine
def subject():
    r[0] += 0
{body}

@driver
def main():
    subject()
    inverse(subject)()
"""
INPUTS = {"table": [0, 1, 0, 0, 0]}


def program(body):
    text = "\n".join(f"    {line}" for line in body.split("\n"))
    return load(PROGRAM.format(body=text))["main"]


def verified(main):
    found = verify(main, INPUTS, tape="zeros", engine="reference", samples=1)
    return next((c for c in found.claims if c.name == "subject"), None), found.unproved


def check_against_all_contents(main, claim):
    m, compiled = claim.map, Machine(main, INPUTS).program
    total = next((word for word in compiled.shared if word.name == "total"), None)
    for contents in product(range(P), repeat=3):
        tape = sum(value << 3 * k for k, value in enumerate(contents)).to_bytes(2, "little")
        machine = Machine(compiled, INPUTS, tape=tape, engine="reference").run(1).run(depth=2)
        bits = int.from_bytes(machine.tape, "little")
        before = {f"register[{k}]": contents[k] for k in range(3)} | {"shared.total": 0}
        after = {f"register[{k}]": bits >> 3 * k & 7 for k in range(3)}
        accumulates = "shared.total" in claim.scope
        after["shared.total"] = machine.state.shared[total] % P if accumulates else 0
        expected = dict(before)
        for name, terms in (claim.polynomials or {}).items():
            products = (x.replace("·", "*").replace("^", "**") for x in terms)
            meanings = {"register": contents, "shared": SimpleNamespace(total=0)}
            expected[name] = (
                sum(k * eval(x, meanings) for x, k in zip(products, terms.values(), strict=True))
                % P
            )
        for name, row, constant in zip(m.registers, m.matrix, m.offset, strict=True) if m else ():
            terms = (
                factor * before[source] for factor, source in zip(row, m.registers, strict=True)
            )
            expected[name] = (sum(terms) + constant) % P
        assert after == expected
        machine.run()


@pytest.mark.parametrize(
    ("body", "statement"),
    [
        ("r[0] += 3 * r[1] - r[2] + 2", "register[0] += 3·register[1] + 4·register[2] + 2,"),
        ("r[0] += (r[1] + r[2]) % 5 * 2", "register[0] += 2·register[1] + 2·register[2],"),
        (
            "r[0] -= double(r[1]) + steps(r[2] << 1)",
            "register[0] += 3·register[1] + 4·register[2],",
        ),
        ("r[0], r[2] = r[2], r[0]\nr[1] += 1", "registers ← M·registers + b,"),
        ("x = r[1]\nr[0] += x\nshift(r[2], r[0])", "registers += M·registers + b,"),
        ("if is_residue(r[1]):\n    r[0] += r[1]", "register[0] += register[1],"),
        ("x = variable(range(5), r[1])\nr[0] += x", "register[0] += register[1],"),
        ("work.total += r[0]\nwork.total -= r[1]", "shared.total += register[0] + 4·register[1],"),
        ("x = r[0] + r[1]\nr[2] += x\nr[0], r[1] = r[1], r[0]", "registers ← M·registers,"),
        ("work.total += r[1]\nr[0] += work.total", "(registers, shared.total) += M·registers,"),
        ("if r[1] < 5:\n    r[0] += r[1]", "register[0] += register[1],"),
        ("with shift(r[0], r[1]):\n    pass", "changes no register"),
        ("r[0] *= 2\nr[0] /= 4", "register[0] ← 3·register[0],"),
        ("r[0] += r[1] * r[2]", "register[0] += register[1]·register[2],"),
        (
            "r[0] += double(r[1]) * (r[1] - 1) + 1",
            "register[0] += 2·register[1]^2 + 3·register[1] + 1,",
        ),
        ("r[0] += pow(r[1], 5, 5) - r[1] ** 5 + r[2] ** 5", "register[0] += register[2],"),
        (
            "r[0] += r[1] ** 2\nr[1] += r[0] ** 2",
            "registers += polynomials of degree 4 in registers,",
        ),
    ],
)
def test_polynomial_code_is_proved_with_its_true_map(body, statement):
    claim, _ = verified(main := program(body))
    assert claim.verdict == "proved" and claim.statement.startswith(statement)
    check_against_all_contents(main, claim)


# Each of these agrees with an affine map on zero and on the basis vectors.
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("r[0] *= r[1] + 1", "may be no unit"),
        ("r[0] += narrow(r[1] * r[2])", "not fit in `x`"),
        ("r[0] += r[1] * r[2] % 3", "other than the modulus"),
        ("r[0] += r[1] * (5 * r[2]) == 0", "is tested"),
        ("r[0] += r[1] * (r[2] + 5) - r[1] * r[2] == 0", "is tested"),
        ("r[0] += (0, 1, 0, 0, 0)[r[1]]", "indexes an array"),
        ("r[0] += r[1] % 3", "other than the modulus"),
        ("r[0] += 4 % (r[1] + 1)", "other than the modulus"),
        ("r[0] += r[1] // 2", "`div`"),
        ("r[0] += r[1] & 1", "`and`"),
        ("r[0] += 1 << r[1]", "`shl`"),
        ("r[0] += min(r[1], 1)", "`min`"),
        ("r[0] += abs(r[1] - 2)", "`max`"),
        ("if r[1] == 4:\n    r[0] += 1", "steers control"),
        ("r[0] += sign(r[1])", "steers control"),
        ("for k in range(r[1]):\n    r[0] += k", "steers control"),
        ("r[0] += given.table[r[1]]", "indexes an array"),
        ("work.words[0] += r[1]", "stored"),
        ("r[r[2] % 5] += 1", "not fit"),
        ("r[0] += narrow(r[1])", "not fit in `x`"),
        ("r[0] += clipped(r[1])", "not fit in the result"),
        ("x = variable(range(4), r[1])\nr[0] += x", "not fit in `x`"),
        ("for k in range(3):\n    work.total += r[1]", "not fit in `total`"),
        ("assert r[1] != 3", "steers control|is tested"),
        ("tape[0] ^= tape[8]", "raw bits"),
    ],
)
def test_code_that_only_looks_affine_on_a_basis_is_not_proved(body, reason):
    claim, unproved = verified(program(body))
    assert claim is None
    assert any(part in unproved["subject"] for part in reason.split("|"))


def test_an_aliasing_fault_that_zero_hides_is_found_on_the_basis():
    claim, _ = verified(program("x = r[0]\nr[2] += x\nr[0] += r[1]"))
    assert (claim.verdict, claim.scope) == ("failed", "register[1] = 1 and the rest 0")
    assert "aliasing" in claim.counterexample.error


def random_statement(rng):
    a, b, c = (f"r[{k}]" for k in rng.sample(range(3), 3))

    def term(depth):
        if depth == 0:
            return rng.choice([b, c, b, "2", "3"])
        forms = ["({} + {})", "({} - {})", "({} * {})", "({} % 5)", "double({})", "steps({} % 5)"]
        forms += rng.choice([[], [], ["({} % 4)", "narrow({})", "clipped({})", "({} >> 1)"]])
        return rng.choice(forms).format(term(depth - 1), term(rng.randrange(depth)))

    name, value = f"x{rng.getrandbits(20)}", term(rng.randrange(3))
    return rng.choice(
        [
            *[f"{a} {sign}= {value}" for sign in "+-"],
            f"{a}, {b} = {b}, {a}",
            f"shift({a}, {b})",
            f"{a} {rng.choice('*/')}= {rng.choice([2, 3, -1])}",
            f"{a} += {b} * {c}\nwith square({b}, {a}), square({a}, {c}):\n    square({c}, {b})",
            f"{name} = {value} % 5\n{a} += {name}",
            f"work.total += {value} % 5",
            f"for {name} in range(3):\n    {a} += {name} * {value}",
        ]
    )


def test_every_proof_of_a_random_subroutine_holds_for_all_contents(monkeypatch):
    monkeypatch.setattr(forms, "MOST_EFFORT", 200_000)  # the nested squares use up any budget
    rng, proved = random.Random(0), 0
    for _ in range(40):
        body = "\n".join(random_statement(rng) for _ in range(rng.randint(1, 3)))
        try:
            claim, _ = verified(main := program(body))
        except DefinitionError:
            continue
        if claim and claim.verdict == "proved":
            proved += 1
            try:
                check_against_all_contents(main, claim)
            except (AssertionError, Fault) as error:
                pytest.fail(f"a false proof of:\n{body}\n{error}")
    assert proved >= 10
