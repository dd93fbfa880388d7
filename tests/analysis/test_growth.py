"""Orders of growth, against published bounds and against programs whose growth is known."""

import json
import math
import subprocess

import pytest
from command_line import in_process
from tools import need_tex

from catalytic import Shared, allocate, driver, subroutine, variable
from catalytic.analysis import Growth, growth
from catalytic.analysis.predictions.growth import growth_table
from catalytic.analysis.predictions.orders import NO_FORM, order_of
from catalytic.analysis.tables.formats import as_latex
from catalytic.machine import InputError


def log(n):
    return (n - 1).bit_length()


def root(n, k):
    """Right to many digits, at any size."""
    whole, part = divmod(math.log2(n) * k, 1)
    return int(2 ** (part + 40)) << int(whole) >> 40


SIZES = [*(1 << (1 << k) for k in range(9, 16)), (1 << 4096) // 6 | 1, (1 << 32768) // 6 | 1]
SIMPLE = [
    (lambda n: 7, "1", 0, 0),
    (lambda n: 5 * n + 10**30, "n", 1, 0),
    (lambda n: n * n + 10**9 * n * log(n), "n²", 2, 0),
    (lambda n: n * n * (26 * log(n) + 900), "n² log n", 2, 1),
    (lambda n: log(n) + 10**6, "log n", 0, 1),
    (lambda n: 3 * log(n) + 20 * log(log(n)), "log n", 0, 1),
    (lambda n: n * math.isqrt(n) * log(n) ** 3, "n^1.5 log³ n", 1.5, 3),
    (lambda n: n // log(n), "n / log n", 1, -1),
    (lambda n: n * math.isqrt(log(n)), "n √log n", 1, 0.5),
    (lambda n: root(n, 2 / 3), "n^0.667", 0.6667, 0),
    (lambda n: 7 ** log(n), "n^2.807", 2.8074, 0),
    (lambda n: 3 ** log(n) * (log(n) + 9), "n^1.585 log n", 1.585, 1),
    (lambda n: 8 ** log(n), "n³", 3, 0),
]
OTHERS = [
    (lambda n: n * log(log(n)), "n log log n"),
    (lambda n: n * log(n) * (log(log(n)) + 50), "n log n log log n"),
    (lambda n: 4 * log(log(n)) + 30, "log log n"),
    (lambda n: n >> math.isqrt(log(n)), "n / 2^Θ(√log n)"),
    (lambda n: n * n * log(n) << math.isqrt(3 * log(n)), "n² · 2^Θ(√log n)"),
    (lambda n: 1 << math.isqrt(log(n)), "2^Θ(√log n)"),
    (lambda n: 1 << log(n) * math.isqrt(log(n)), "2^Θ(log^1.5 n) (quasi-polynomial)"),
    (lambda n: n ** log(log(n)), "2^Θ(log n log log n) (quasi-polynomial)"),
    (lambda n: n << round(log(n) ** (2 / 3)), NO_FORM),
    (lambda n: n << round(log(n) ** (1 / 3)), NO_FORM),
    (lambda n: n * log(n) ** log(log(n)), NO_FORM),
    (lambda n: int(100 * log(n) ** 0.3) * n, NO_FORM),
    (lambda n: int(100 * log(n) ** 0.9) * n, NO_FORM),
    (lambda n: n * log(n) // log(log(n)), NO_FORM),
    (lambda n: n * log(log(n)) ** 2, NO_FORM),
    (lambda n: n * n if n % 2 else n, NO_FORM),
    (lambda n: n * n if log(n) % 3 == 1 else n, NO_FORM),
    (lambda n: n * n.bit_count(), NO_FORM),
    (lambda n: n + (n * n >> 20000), NO_FORM),
]


@pytest.mark.parametrize(("function", "text", "power", "log_power"), SIMPLE)
def test_a_simple_form_has_its_exact_powers(function, text, power, log_power):
    found = order_of({n: function(n) for n in SIZES})
    assert found.as_dict() == {"text": text, "power": power, "log_power": log_power}


@pytest.mark.parametrize(("function", "text"), OTHERS)
def test_any_other_has_no_powers(function, text):
    assert order_of({n: function(n) for n in SIZES}).as_dict() == {"text": text}


@pytest.mark.parametrize("top", range(10, 16))
def test_small_sizes_give_the_right_form_or_none(top):
    sizes = [*(1 << k for k in range(top - 4, top + 1)), (8 << top) // 48 | 1, (1 << top) // 48 | 1]
    for function, text in [
        (lambda n: n * log(n) + 40 * n + 100, "n log n"),
        (lambda n: n**3 + 9 * n * n, "n³"),
        (lambda n: 3 ** log(n), "n^1.585"),
        (lambda n: 2**n + 500, "2^Θ(n) (exponential)"),
    ]:
        assert order_of({n: function(n) for n in sizes}).text in (text, NO_FORM)


# The paper's time is n^(3 + ε) on a grid. Its C = 2^√(ε log n / 2.1) costs C^log C of that.
SUBLINEAR, EXPONENTIAL = "n / 2^Θ(√log n)", "2^Θ(n) (exponential)"
PUBLISHED = [
    ("grid", {}, "n^3.48 · 2^O(√log n)", "log n", SUBLINEAR),
    ("stconn", {}, "n^3.48 · 2^O(√log n)", "log n", SUBLINEAR),
    ("lcs", {}, "n^5.48 · 2^O(√log n)", "log n", SUBLINEAR),
    ("frechet", {"epsilon": 0.42}, "n^4.2 · 2^O(√log n)", "log n", SUBLINEAR),
    ("stconn", "bfs", "n", "n log n", "0"),
    ("stconn", "savitch", "2^Θ(log² n) (quasi-polynomial)", "log² n", "0"),
    ("stconn", "bbrs", "n^2.48 · 2^O(√log n)", SUBLINEAR, "0"),
    ("stconn", "cook-pyne", "n² log n", "log n", "n² log n"),
    ("stconn", "cook-pyne-linear", "n² log n", "log n", "n log n"),
    ("stconn", "edenhofer", "2^Θ(log^1.5 n) (quasi-polynomial)", "log^1.5 n", SUBLINEAR),
    ("edit-distance", "two-row", "n²", "n log n", "0"),
    ("edit-distance", "kiyomi", "n^2.48 · 2^O(√log n)", SUBLINEAR, "0"),
    ("frechet", "chakraborty-tewari", "n⁴ log n", "√n log n", "0"),
    ("formula", {}, "n²", "log n", "1"),
    ("random-walk", "cook-pyne", "n", "log n", "n log n"),
    ("random-walk", "sampling", "1", "log n", "0"),
    ("random-walk", "table", "n", "n log n", "0"),
    ("tree-evaluation", "cook-mertz", EXPONENTIAL, "n", "1"),
    ("tree-evaluation", "pebbling", EXPONENTIAL, "n", "0"),
]


METERS = ("steps", "work_bits", "catalytic_bits")


def texts(orders):
    return [orders[meter].text for meter in METERS]


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: f"{case[0]}-{case[1]}")
def test_each_algorithm_grows_as_published(case):
    problem, options, *orders = case
    options = options if isinstance(options, dict) else {"algorithm": options}
    assert texts(growth(problem, **options)) == orders


def looping(turns):
    def program(n):
        count = turns(n)

        @driver
        def main():
            odd = variable(range(2))
            for _ in range(count):
                odd ^= 1

        return main

    return program


@pytest.mark.parametrize(
    ("turns", "steps", "work_bits"),
    [
        (lambda n: 3**n, EXPONENTIAL, "n"),
        (lambda n: 2 ** math.isqrt(n), "2^Θ(√n) (exponential)", "√n"),
        (math.factorial, "2^Θ(n log n) (exponential)", "n log n"),
        (lambda n: n ** log(n), "2^Θ(log² n) (quasi-polynomial)", "log² n"),
        (lambda n: int(n**1.5), "n^1.5", "log n"),  # a float, which overflows at large n
        (lambda n: sum(k for k in range(n)), "n²", "log n"),  # Python itself takes n steps
    ],
)
def test_a_program_that_cannot_be_built_at_huge_sizes(turns, steps, work_bits):
    assert texts(growth(looping(turns))) == [steps, work_bits, "0"]


def test_a_recursion_as_deep_as_n():
    def program(n):
        r = allocate(n, 101)

        @subroutine
        def towers(k: int):
            if k > 0:
                towers(k - 1)
                r[k - 1] += 1
                towers(k - 1)

        @driver
        def main():
            with r.prepared(), towers(n):
                pass

        return main

    assert texts(growth(program)) == [EXPONENTIAL, "n log n", "n"]


def test_a_program_for_powers_of_two_and_a_loop_without_limit():
    def program(n):
        assert n.bit_count() == 1 and n >= 16
        work = Shared(x=range(n))

        @driver
        def main():
            while work.x:
                work.x -= 1

        return main

    orders = growth(program)
    assert texts(orders) == ["no known limit", "log n", "0"]
    assert "powers of two only" in orders["steps"].basis


def test_a_depth_that_holds_at_one_size_only_is_refused():
    def program(n):
        @subroutine
        def halve(k: int):
            if k > 1:
                halve(k // 2)

        @driver
        def main():
            halve(n)

        return main

    with pytest.raises(InputError, match="at most 4 frames"):
        growth(program, depths={"halve": 4})


def test_a_wrong_option_is_named():
    with pytest.raises(InputError, match="no option `colours`"):
        growth("grid", colours=3)


def test_predict_says_the_sentence_for_a_file_and_its_powers_as_json():
    report = in_process("predict", "examples/swept_program.py", "--growth")
    assert "steps grow as n log n, work bits as log n, borrowed bits as n." in report
    assert "not proved" in report
    found = json.loads(
        in_process("predict", "lcs", "--algorithm=two-row", "--growth", "--n=9", "--json")
    )
    assert found["n"] == 9 and found["growth"]["steps"] == {
        "text": "n²",
        "power": 2,
        "log_power": 0,
    }


def test_compare_gives_a_table_that_latex_sets(tmp_path):
    table = in_process("compare", "tree-evaluation", "--growth", "--format", "latex")
    assert r"pebbling & $2^{\Theta(n)}$ & $n$ & $0$" in table
    orders = [text for _, text, *_ in (*SIMPLE, *OTHERS) if text != NO_FORM]
    body = as_latex(
        growth_table("own", {text: dict.fromkeys(METERS, Growth(text)) for text in orders})
    )
    assert r"$n^{1.5} \log^{3} n$" in body and r"$n / 2^{\Theta(\sqrt{\log n})}$" in body
    need_tex()
    preamble = r"\documentclass{article}\usepackage{amssymb,array,booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}", encoding="utf-8")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, check=True, capture_output=True
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("predict lcs kitten sitting --growth", "takes no input"),
        ("predict examples/own_oracle.py --growth", "needs a function program(n)"),
    ],
)
def test_growth_needs_a_program_for_every_size(arguments, message):
    assert message in in_process(*arguments.split(), status=2)
