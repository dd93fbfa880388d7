"""Ben-Or and Cleve's formula evaluation, against Python's arithmetic."""

import random

import pytest

import catalytic
from catalytic import InputError
from catalytic.analysis.budget import expected_steps
from catalytic.analysis.measure import measure
from catalytic.programs.formulas.problem import FORMULA

TAPES = ("random", "ones", "zeros", "mixed")


def written(leaves, generator):
    if leaves == 1:
        return generator.choice(["x", "y", "0", "1", "57", "12345678901234567890"])
    left = generator.randint(1, leaves - 1)
    sign = generator.choice("+-*")
    return f"({written(left, generator)} {sign} {written(leaves - left, generator)})"


@pytest.mark.parametrize("modulus", [2, 100, 1_000_000_007])
def test_agrees_with_python(modulus):
    generator = random.Random(modulus)
    for seed in range(40):
        formula, values = written(8, generator), {"x": generator.randrange(-99, 99), "y": 2**70}
        options = {"modulus": modulus, "tape": TAPES[seed % 4], "seed": seed}
        result = catalytic.evaluate_formula(formula, values, **options)
        assert result.answer == eval(formula, dict(values)) % modulus
        assert result.answer == FORMULA.solve(formula, values, modulus=modulus)


@pytest.mark.parametrize(("formula", "value"), [("7", 7), (" -x * -(+3)\n", 6), ("x × 5 − 1", 9)])
def test_reads_formulas_as_people_write_them(formula, value):
    assert catalytic.evaluate_formula(formula, {"x": 2}).answer == value


def test_a_product_makes_four_calls_in_the_same_three_registers():
    small, large = (FORMULA.job(*FORMULA.sample(n, random.Random(0), "products")) for n in (2, 32))
    few, many = measure(small), measure(large)
    assert many.counters["recursive_calls"] == 4 * sum(4**depth for depth in range(6))
    assert many.catalytic_bits == few.catalytic_bits
    assert 1 / 3 < expected_steps(large) / many.steps < 3


@pytest.mark.parametrize(
    ("formula", "values", "message"),
    [
        ("x +", {}, "cannot read"),
        ("", {}, "cannot read"),
        ("1\0", {}, "cannot read"),
        ("x / 2", {"x": 4}, "not '/'"),
        ("1 + 2.5", {}, "not '2.5'"),
        ("print(1)", {}, "print has no value"),
        ("x * y", {"x": 1}, "y has no value"),
        ("x", {"x": 0.5}, "whole number"),
        ("x", [1], "dict"),
        (5, {}, "as text"),
        pytest.param("1" + "+1" * 500, {}, "too deeply", id="long"),
        pytest.param("1" + "+1" * 50_000, {}, "too deeply", id="very long"),
    ],
)
def test_names_what_is_wrong(formula, values, message):
    with pytest.raises(InputError, match=message):
        catalytic.evaluate_formula(formula, values)
