"""`r[i] = TABLE[r[i]]`: against plain Python in every engine, and in symbols and proofs."""

import random
from textwrap import indent

import pytest
from generated_programs import load

import catalytic
from catalytic import GF, DefinitionError, Fault, Machine
from catalytic.analysis import verify
from catalytic.machine import assemble, disassemble
from catalytic.machine import native_engine as engine

ENGINES = ("reference", "quick", "native")
MIXING = """
r = allocate(3, P)
z = r[2]
@subroutine
def turn(x: Register, k: int):
    x = ROWS[k][x]
@subroutine
def mix():
    for k in range(12):
        turn(r[0], k % 3)
        r[1] = ROWS[r[0] % 3, r[1]]
        z = ROWS[1][z]
        r[0] += z
@driver
def main():
    with r.prepared():
        for k in range(3):
            output(r[k])
        with mix():
            for k in range(3):
                output(r[k])
"""


@pytest.fixture(autouse=True)
def compile_at_once(monkeypatch):
    for name, value in (("MARGIN", 8), ("WORTH_A_CALL", 1), ("WORTH_COMPILING", 40)):
        monkeypatch.setattr(engine, name, value)


def shuffled_rows(p):
    rng = random.Random(int(p))
    return [rng.sample(range(p), p) for _ in range(3)]


@pytest.mark.parametrize("p", [2, 6, 8, 101])
def test_every_engine_permutes_as_python_does_and_restores(p):
    rows = shuffled_rows(p)
    main = load(MIXING, P=p, ROWS=rows)["main"]
    for tape in ("ones", "mixed", "random"):
        machines = [Machine(main, engine=name, tape=tape, seed=p).run() for name in ENGINES]
        assert all(machine.meters() == machines[0].meters() for machine in machines)
        x, y, z = start = machines[0].state.output[:3]
        for k in range(12):
            x = rows[k % 3][x]
            y, z = rows[x % 3][y], rows[1][z]
            x = (x + z) % p
        assert all(machine.state.output == [*start, x, y, z] for machine in machines)


def program(body, p=5, **names):
    source = f"""
r = allocate(2, {p})
given = Input(t=Array(5, range(5)))
@subroutine
def change(x: Register, k: int):
{indent(body, "    ")}
@driver
def main():
    with r.prepared(), change(r[0], 1):
        output(1)
"""
    tables = {"T": [1, 2, 4, 0, 3], "M": [[0, 1, 2, 3, 4], [1, 2, 4, 0, 3]], "BAD": [0, 1, 1, 3, 4]}
    return load(source, **tables, **names)["main"]


def test_its_cost_and_both_tables_are_metered():
    field = GF(4)
    main = program("x = F[x]", "GF(4)", F=[field(bits) for bits in (1, 2, 3, 0)])
    result, code = catalytic.run(main), assemble(main)
    own = result.routines["change"]
    assert (own.steps, own.jumps) == (4, 4)
    assert own.bit_cost == 2 * (2 * (result.address_bits + 2) + 3)  # each direction also returns
    assert result.instructions == len(code.instructions) + 8
    assert "table inverse(F):2 = [3, 0, 1, 2]" in disassemble(main)
    stepper = catalytic.debug(main, tape="ones")
    stepper.break_at("change")
    cell, entry = stepper.resume().tapes.address
    assert (cell.tape, entry.tape, entry.address) == ("catalytic", "program", 6)


@pytest.mark.parametrize(
    ("body", "p", "reason"),
    [
        ("x = BAD[x]", 5, "`BAD` is no permutation of 0 to 4: it lacks 2"),
        ("x = [T, BAD][k][x]", 5, "row 1 of .* is no permutation"),
        ("x = [1, 2, 3, 4, 5][x]", 5, "it lacks 0"),
        ("x = T[x]", 7, "`x` has 7 values, and its table permutes 5"),
        ("x = T[x]", "Shared(p=range(5, 6)).p", "is mod `p`, which is no constant"),
        ("x = M[x]", 5, "as its last index"),
        ("x = given.t[x]", 5, "only through a constant table"),
        ("x = M[x & 1][x]", 5, "chooses the table that it goes through"),
        ("x = M[x][k]", 5, r"or `x = TABLE\[x\]` with a permutation"),
        ("r[0] = T[r[1]]", 5, "loses its old value"),
        ("if x == 1:\n    x = T[x]", 5, "the guard reads `x`"),
    ],
)
def test_what_has_no_inverse_is_refused(body, p, reason):
    with pytest.raises(DefinitionError, match=reason):
        assemble(program(body, p))


@pytest.mark.parametrize("name", ENGINES)
def test_a_bad_row_or_a_row_chosen_by_the_register_itself_is_a_fault(name):
    for body, reason in (("x = M[k + 1][x]", "bad index"), ("x = M[r[0] & 1][x]", "aliasing")):
        with pytest.raises(Fault, match=reason):
            catalytic.run(program(body), engine=name)


def test_fast_forward_does_not_take_it_for_affine():
    source = """
r = allocate(2, 101)
@subroutine
def stir(depth: Annotated[int, range(9)]):
    if depth == 0:
        r[0] = T[r[0]]
        r[1] += r[0]
    else:
        for k in range(4):
            stir(depth - 1)
@driver
def main():
    with r.prepared(), stir(8):
        output(r[0])
        output(r[1])
"""
    main = load(source, T=shuffled_rows(101)[0])["main"]
    fast, stepped = (Machine(main, engine="native", fast_forward=on).run() for on in (True, False))
    assert fast.state.output == stepped.state.output and fast.meters() == stepped.meters()


@pytest.mark.parametrize("update", ["x = T[x]", "x = M[r[1] & 1][x]", "x *= r[1] % 2 + 1"])
def test_symbols_claim_no_polynomial_until_it_is_undone(update):
    stepper = catalytic.debug(program(f"x += r[1]\n{update}\nx += 1"), seed=3)
    stepper.break_at("change")
    assert "no polynomial" in stepper.resume().out().symbols["r[0]"].note
    form = stepper.resume().out().symbols["r[0]"]
    assert (str(form), form.note) == ("τ₀", "")


def test_verify_finds_the_one_content_that_a_table_treats_differently():
    source = """
r = allocate(1, GF(256))
@driver
def main():
    r[0] = T[r[0]]
    output(1)
"""
    table = [*range(200), 201, 200, *range(202, 256)]
    assert verify(load(source, T=table)["main"]).verdict == "failed"
    twice = source.replace("output(1)", "r[0] = T[r[0]]")
    assert verify(load(twice, T=table)["main"]).verdict in ("proved", "exhausted")


@pytest.mark.parametrize(("back", "verdict"), [("BA", "proved"), ("AB", "failed"), ("B", "failed")])
def test_the_solver_composes_tables_in_their_order(back, verdict):
    """A and B are swaps that share a place. The order matters for just 3 of 101 contents."""
    a, b = ([*range(k), k + 1, k, *range(k + 2, 101)] for k in (70, 71))
    turns = "".join(f"        r[0] = {name}[r[0]]\n" for name in "AB" + back)
    source = f"r = allocate(1, 101)\n@driver\ndef main():\n    with r.prepared():\n{turns}"
    found = verify(load(source, A=a, B=b)["main"], samples=1)
    assert found.verdict == verdict
    assert ("register set-up" in [claim.name for claim in found.claims]) == found.passed
