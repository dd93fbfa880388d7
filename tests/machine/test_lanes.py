"""Loops that are taken several turns at once must stop, fault and count as the reference does."""

import random

import pytest
import sympy
from generated_programs import FUZZ, indented, load

from catalytic import CatalyticError, Machine, driver, output
from catalytic.machine import assemble
from catalytic.machine import native_engine as engine
from catalytic.machine.native import compiled, lanes
from catalytic.programs.shared.arithmetic_program import is_prime

STORAGE = """
work = Shared(limit=range(-2**{bits}, 2**{bits}))
given = Input(xs=Array(300, range(-40000, 40000)))

@function
def gap(i: Annotated[int, range({widest})], j: Annotated[int, range(-9, 300)]):
    total = variable(range(2**40))
    for axis in range(2):
        d = given.xs[2 * i + axis] - j
        if d == 7:
            return 3
        total += {measure}
    return total
"""


def loop_program(rng):
    def value():
        a, b = rng.choices(["k", "k", "n", "work.limit", "3", "(k + turn)"], k=2)
        plain = [a, f"({a} - {b})", f"{a} * k", f"max({a}, {b})", f"({a} ^ {b})"]
        plain += [
            "n % (k + 1)",
            "n // (k + 1)",
            f"({a} >> (k & 3))",
            f"given.xs[k + {rng.choice([0, 190])}]",
        ]
        return rng.choice([*plain, "gap(k, turn)", "gap(turn, k)"])

    def test():
        return f"{value()} {rng.choice(['<', '<=', '==', '!=', '>'])} {value()}"

    body = []
    for _ in range(rng.randint(1, 2)):
        body += rng.choice(
            [
                [f"found += {test()}"],
                [f"if {test()} or {test()}:", f"    found += {value()} & 3"],
                [
                    f"if k > 18 + turn and {test()}:",
                    f"    {rng.choice(['break', 'return k'])}",
                ],
            ]
        )
    bits = rng.choice([20, 31])
    storage = STORAGE.format(
        bits=bits,
        widest=rng.choice([100, 200]),
        measure=rng.choice(["d * d", "abs(d)"]),
    )
    lines = [
        storage,
        "@function",
        "def search(n: Annotated[int, range(2**31)], turn: int):",
        f"    found = variable(range(2000), turn * {rng.choice([0, 0, 84])})",
        f"    for k in range({rng.choice([0, 2])}, {rng.choice(['90', '60 + 3 * turn'])}):",
        *indented(indented(body)),
        "    return found",
        "@driver",
        "def main():",
        "    for turn in range(24):",
        f"        work.limit = (turn - 3) * {rng.choice([1, 2**bits // 21])}",
        f"        output(search(turn * turn * {rng.choice([1, 4099, 2**21 + 1])} + 5, turn))",
    ]
    spread = rng.choice([9, 9, 30000, 39999])
    inputs = {"xs": [rng.randint(-spread, spread) for _ in range(300)]}
    return assemble(load("\n".join(lines) + "\n")["main"]), inputs


def outcome(machine, until):
    try:
        machine.run(until)
    except CatalyticError as error:
        return str(error)
    return machine.halted


@pytest.fixture
def built(monkeypatch):
    """Optimises early, and lists the loops that got lanes."""
    monkeypatch.setattr(compiled, "HOT", 1500)
    monkeypatch.setattr(engine, "MARGIN", 50)
    monkeypatch.setattr(engine, "ROOMY", 9)
    monkeypatch.setattr(engine, "FIRST_STRIDE", 2000)
    loops, gains = [], lanes.Lanes.gains
    monkeypatch.setattr(lanes.Lanes, "gains", lambda self: loops.append(self) or gains(self))
    return loops


def compare(seed):
    rng = random.Random(seed)
    program, inputs = loop_program(rng)
    fast, slow = (Machine(program, inputs, engine=name) for name in ("native", "reference"))
    until, ended = 3000, False
    while not ended:
        ended = outcome(slow, until)
        assert outcome(fast, until) == ended and fast.state == slow.state
        until += rng.randrange(30_000)


def test_generated_loops_agree_with_the_reference(built):
    for seed in range(14 * FUZZ):
        compare(seed)
    assert len(built) > 5 * FUZZ


@pytest.mark.parametrize("low", [2**26 - 6, 2**30 - 150])
def test_a_search_for_primes_agrees_with_sympy_and_with_plain_code(low, built, monkeypatch):
    def search():
        @driver
        def main():
            for n in range(low, low + 300):
                output(is_prime(n))

        return Machine(main).run()

    fast = search()
    assert built and fast.output == tuple(map(sympy.isprime, range(low, low + 300)))
    monkeypatch.setattr(compiled, "HOT", 10**15)
    assert fast.meters() == search().meters()


def test_lanes_that_do_not_notice_trouble_are_caught(built, monkeypatch):
    monkeypatch.setattr(lanes.Lanes, "failed", lambda self: "false")
    with pytest.raises(AssertionError):
        for seed in range(14):
            compare(seed)
