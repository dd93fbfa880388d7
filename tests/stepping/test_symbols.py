"""Registers in terms of the starting values."""

import re

import pytest
from generated_programs import load

import catalytic
from catalytic import Register, Vector, allocate, driver, inverse, subroutine
from catalytic.machine.stepping import symbols

PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉−·", "0123456789-*")


def shown(stepper):
    return [str(form) for form in stepper.symbols.values()]


@pytest.mark.parametrize("tape", ["random", "zeros", "ones"])
def test_the_borrowed_term_appears_and_cancels(multiply, tape):
    stepper = catalytic.debug(multiply["main"], multiply["inputs"], tape=tape)
    assert stepper.symbols == {}
    stepper.break_at("scale_into")
    first = stepper.resume().out().symbols
    assert shown(stepper) == ["τ₀ − 5·τ₂", "τ₁", "τ₂"]
    stepper.resume().out()
    assert shown(stepper) == ["τ₀ − 5·τ₂", "τ₁", "τ₂ + 3·τ₁"]
    stepper.resume().out()
    assert shown(stepper) == ["τ₀ + 15·τ₁", "τ₁", "τ₂ + 3·τ₁"]
    assert stepper.symbols["r[0]"].since(first["r[0]"]) == "new: + 15·τ₁; cancelled: − 5·τ₂"
    stepper.resume(backward=True).resume(backward=True)
    assert stepper.symbols == first


def test_every_form_gives_the_value_on_the_tape():
    stepper = catalytic.debug("formula", "(x - 2) * (x * 7 + 1)", {"x": 5}, engine="reference")
    seen = set()
    while not stepper.seek(stepper.steps + 37).halted:
        taus = {f"τ{k}": register.tau for k, register in enumerate(stepper.registers)}
        for register, text in zip(stepper.registers, shown(stepper), strict=True):
            assert eval(text.translate(PLAIN), dict(taus)) % register.modulus == register.value
            seen.add(text)
    assert "τ₀ + 108·τ₁ + 108" in seen


def test_symbols_and_values_over_a_field():
    r = allocate(2, catalytic.GF(8))

    @subroutine
    def mix():
        r[1] *= 6
        r[0] -= (r[1] + 7) ** 2

    @driver
    def main():
        with mix():
            pass

    stepper = catalytic.debug(main, tape="ones")
    stepper.break_at("mix")
    stepper.resume().out()
    # Mod x³ + x + 1, 6² = 2, 7² = 3 and 6 · 7 = 4, and the mixed term of a square vanishes.
    assert shown(stepper) == ["τ₀ + 2·τ₁² + 3", "6·τ₁"]
    assert str(list(stepper.registers)[1]) == "τ + 3 = 4 (τ = 7, over GF(8))"


def test_small_polynomials_and_what_is_none():
    r = allocate(3, modulus=101)

    @subroutine
    def square(out: Register, x: Register):
        out += (x + 2) * (x - 3 * r[2])

    @subroutine
    def halve(out: Register, x: Register):
        out += x // 2

    @subroutine
    def look():
        pass

    @driver
    def main():
        with r.prepared(), square(r[0], r[1]):
            with halve(r[0], r[1]):
                look()
            look()

    stepper = catalytic.debug(main)
    stepper.break_at("look")
    form = stepper.resume().symbols["r[0]"]
    assert str(form) == f"τ₀ + {stepper.registers[0].added}" and "no polynomial" in form.note
    form = stepper.resume().symbols["r[0]"]
    assert str(form) == "τ₀ + 2·τ₁ − 6·τ₂ + τ₁² − 3·τ₁·τ₂" and not form.note


@pytest.fixture
def shifting():
    r = allocate(12, modulus=101)
    a, b, _ = r.vectors(3, 4)

    @subroutine
    def shift(r_in: Vector, r_out: Vector):
        for k in range(3):
            r_out[k + 1] += 2 * r_in[k]

    @driver
    def main():
        with r.prepared():
            inverse(shift)(a, b)
            a[1] += 1
            shift(a, b)
            b[2] -= 2
            a[1] -= 1

    stepper = catalytic.debug(main)
    stepper.break_at("shift")
    return stepper.resume().out()


def test_long_vectors_are_blocks(shifting):
    assert shown(shifting) == ["τ[0:4]", "τ[4:8] − τ[0:4]·W₁", "τ[8:12]"]
    assert shown(shifting.resume().out()) == ["τ[0:4] + e₁", "τ[4:8] + 2·e₂", "τ[8:12]"]


def test_beyond_its_budget_it_says_so_and_shows_numbers(shifting, monkeypatch):
    monkeypatch.setattr(symbols, "EFFORT", 10)
    form, added = shifting.symbols["r[4:8]"], [r.added for r in shifting.registers[4:8]]
    assert str(form) == "τ[4:8] + {1}·e₁ + {2}·e₂ + {3}·e₃".format(*added)
    assert "could not be followed" in form.note


def test_a_long_call_is_taken_from_its_summary():
    stepper = catalytic.debug("edit-distance", "kitten", "sitting")
    stepper.break_at("inverse(flow)")
    stepper.resume().resume()
    assert stepper.steps > 10**6
    pattern = r"τ\[0:14\] \+ e₆ τ\[14:28\] \+ τ\[0:14\]·W₁ \+ .*e.* τ\[28:42\]"
    assert re.fullmatch(pattern, " ".join(shown(stepper)))


def test_the_forms_are_the_same_on_the_way_back(monkeypatch):
    monkeypatch.setattr(symbols, "LEAD", 90)
    stepper = catalytic.debug("formula", "(x - 2) * (x * 7 + 1)", {"x": 5}, engine="reference")
    forwards = {step: shown(stepper.seek(step)) for step in range(0, 2000, 41)}
    assert {step: shown(stepper.seek(step)) for step in reversed(forwards)} == forwards
    assert len(set(map(tuple, forwards.values()))) > 8


def test_the_terminal_marks_what_is_new(cli, samples):
    script = "b scale_into\nc\nr\nregisters\nc\nc\nr\nregisters\n"
    _, out, _ = cli("debug", samples / "position_program.py", stdin=script)
    assert re.search(r"r\[0\] +τ₀ \+ 15·τ₁ .* new: \+ 15·τ₁; cancelled: − 5·τ₂", out)


def test_too_many_registers_are_listed_in_numbers(cli, samples, monkeypatch):
    monkeypatch.setattr(symbols, "MOST_REGISTERS", 2)
    _, out, _ = cli("debug", samples / "position_program.py", stdin="b scale_into\nc\nr\nregs\n")
    assert "symbols are kept for at most" in out and re.search(r"r\[0\] +τ \+ \d+", out)


@pytest.mark.parametrize(
    ("change", "form", "noted"),
    [
        ("r[0] *= r[1]", "τ₀·τ₁", False),
        ("r[0] *= r[1]; r[0] /= r[1]", "τ₀", False),
        ("work.a[0] += r[1]; r[0] += work.a[0]", None, True),
        ("if r[1] < 100: r[0] += 1", "τ₀ + 1", True),
        ("for k in range(r[1] + 1): r[0] += 1", None, True),
    ],
)
def test_a_form_is_true_on_every_tape_or_says_that_it_is_not(change, form, noted):
    source = f"""
r, work = allocate(2, 101), Shared(a=Array(1, range(101)))
@subroutine
def change():
    {change}
@driver
def main():
    with r.prepared(), change():
        pass
"""
    stepper = catalytic.debug(load(source)["main"], seed=1)
    stepper.break_at("change")
    shown = stepper.resume().out().symbols["r[0]"]
    assert form in (None, str(shown)) and bool(shown.note) == noted
