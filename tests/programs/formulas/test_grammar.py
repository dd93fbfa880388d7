"""The grammar of formulas, against Python's own where both apply."""

import random

import pytest
from command_line import in_process as command

from catalytic import InputError, evaluate_formula
from catalytic.programs.formulas.problem import FORMULA, MODULUS

VALUES = {"x": 3, "y": 5, "ϕ": 7, "φ": 2, "ℓ": 7, "l": 2, "lambda": 4, "x₁": 6, "x̄": 8, "मूल्य": 9}


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("ϕ - φ", 5),
        ("ℓ - l", 5),
        ("𝑥 + 1", 4),
        ("lambda*2", 8),
        ("x₁ + x̄ + मूल्य", 23),
        ("x  # rent\n+ y  # food", 8),
        ("2x", 6),
        ("2 (x + 1) - 3y", -7),
        ("007+1", 8),
        ("0x1F + 0b11 + 0o7 + 1_000 + True", 1042),
        ("2⋅x – 1", 5),
        ("2x^2 - y**2 + x³", 20),
        ("-x^2", -9),
        ("[x + {1}]^0 + 2^100", 1 + 2**100),
        pytest.param("(" * 5000 + "x" + ")" * 5000, 3, id="brackets"),
    ],
)
def test_it_reads(formula, value):
    assert evaluate_formula(formula, VALUES).answer == value % MODULUS


def test_any_run_of_tokens_is_read_as_python_reads_it_or_both_refuse():
    draw, read = random.Random(0), 0
    for _ in range(4000):
        tokens = draw.choices(["x", "y", "+", "-", "*", "(", ")", "** 2 +", "+ 7 *"], k=7)
        text = " ".join(tokens[: draw.randint(1, 7)])
        try:
            expected = eval(text.replace("(", "f("), {"x": 3, "y": 5, "f": lambda x: x}) % MODULUS
        except (SyntaxError, TypeError):
            with pytest.raises(InputError):
                FORMULA.solve(text, VALUES)
        else:
            read += 1
            assert FORMULA.solve(text, VALUES) == expected, text
    assert read > 200


@pytest.mark.parametrize(
    ("formula", "cause", "pointed"),
    [
        ("x y", "expected +, -, * or ^, not 'y'", "y"),
        ("x(y + 1)", "expected +, -, * or ^", "(y + 1)"),
        ("xy + 1", "or write x*y", "xy + 1"),
        ("x + # a\n\t(y * 2", "this ( has no partner", "(y * 2"),
        ("(x]", "this ] has no partner", "]"),
        ("x^y", "an exponent is a whole number", "^y"),
        ("x^2^3", "an exponent", "^3"),
        ("x^101", "from 0 to 100", "^101"),
        ("x * ", "not the end", " "),
        ("𝑥 - x", "𝑥 has no value", "𝑥 - x"),
        ("(((x^100)^100)^100)^100", "more than 4,194,304 nodes", "^100"),
    ],
)
def test_an_error_points_at_its_place(formula, cause, pointed):
    with pytest.raises(InputError) as error:
        FORMULA.solve(formula, {"x": 3, "y": 5})
    message, line, caret = str(error.value).split("\n")
    assert cause in message and line[caret.index("^") :] == pointed


def test_the_command_line_takes_the_same_names_and_signs():
    assert f" {MODULUS - 3}\n" in command("run", "formula", "x̄+1", "x̄=−4")
    assert "then --," in command("run", "formula", "-x*y", "x=3", "y=5", status=2)
    assert f" {MODULUS - 15}\n" in command("run", "formula", "--", "-x*y", "x=3", "y=5")
