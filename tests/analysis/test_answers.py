"""Which answers count as right, in verify, check, sweep and compare."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve
from command_line import catalytic as command

import catalytic
from catalytic import InputError, Registers, Tape, driver, output
from catalytic.analysis import check, verify
from catalytic.analysis.plain import RightAnswers
from catalytic.analysis.sweeps.points import Point, measured_row
from catalytic.analysis.user_problem import own_problem
from catalytic.analysis.verification.verify import verifier_for
from catalytic.api import comparison
from catalytic.programs.connectivity import STCONN
from catalytic.programs.curves import FRECHET

EXAMPLES = Path(__file__).parents[2] / "examples"
ROTORS = (EXAMPLES / "rotor_walk.py").read_text("utf-8")


def written(tmp_path, text):
    (file := tmp_path / "mine.py").write_text(text)
    return file


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev"])
@pytest.mark.parametrize("unit", ["1", "1/10", "1e-200", "1e200", "rounded"])
def test_frechet_accepts_its_own_answers_and_no_others(metric, unit):
    draw = random.Random(unit)

    def coordinate():
        if unit == "rounded":
            return Fraction(draw.getrandbits(90), draw.getrandbits(80))
        return draw.randrange(100) * Fraction(unit)

    for _ in range(5):
        p, q = ([[coordinate(), coordinate()] for _ in range(3)] for _ in "pq")
        job = FRECHET.job(p, q, metric=metric, algorithm="two-row")
        answer = catalytic.frechet(
            p, q, metric=metric, algorithm="two-row", engine="reference"
        ).answer
        right = RightAnswers(job)
        assert answer in right
        assert Fraction(answer) * Fraction(1_000_001, 1_000_000) not in right


def test_a_whole_distance_is_held_exactly():
    right = RightAnswers(FRECHET.job([[0]], [[2**59]], metric="manhattan"))
    assert 2**59 in right and 2**59 + 1 not in right


def test_verify_passes_a_square_root():
    assert verify("frechet", [["0.2", "5.3"]], [["7.1", "8.2"]], samples=2).passed


@pytest.mark.parametrize(("error", "agree"), [(2e-16, True), (1e-9, False)])
def test_compare_allows_the_last_digit_only(monkeypatch, error, agree):
    def measure(job, real=comparison.measure, **how):
        result = real(job, **how)
        off = error * (job.options["algorithm"] == "two-row")
        return evolve(result, answer=result.answer * (1 + off))

    monkeypatch.setattr(comparison, "measure", measure)
    found = catalytic.compare("frechet", [(0, 0)], [(1, 1)], engine="reference")
    assert len({result.answer for result in found.results.values()}) == 2
    assert found.agree is agree


def test_an_answer_that_depends_on_the_tape_needs_the_files_own_test(tmp_path):
    report = command("verify", EXAMPLES / "rotor_walk.py").stdout
    assert "an acceptable answer" in report and "verdict: exhausted" in report
    without = written(tmp_path, ROTORS.replace("def acceptable", "def unused"))
    assert "acceptable(n, inputs, answer)" in command("verify", without, status=1).stdout


@pytest.mark.parametrize("verb", [["verify"], ["check"], ["sweep", "--n", 4]])
def test_a_wrong_estimate_is_not_acceptable(tmp_path, verb):
    wrong = written(tmp_path, ROTORS.replace("output(hits)", "output(hits + n)"))
    assert "not acceptable" in command(verb[0], wrong, *verb[1:], status=1, cwd=tmp_path).stdout


def test_an_error_in_the_test_names_its_line(tmp_path):
    broken = written(tmp_path, ROTORS.replace("answer[0]", "answer[1]"))
    assert "mine.py, line " in command("verify", broken, status=2).stderr


def sum_of_two(n=None):
    r = Registers(Tape(4), 4, 2)

    @driver
    def main():
        output((r[0] + r[1]) % 4)

    return main


def test_a_basis_proves_nothing_about_a_test_of_the_answer():
    found = verify(sum_of_two(), acceptable=lambda n, inputs, answer: answer[0] < 2)
    assert found.verdict == "failed"


@pytest.mark.parametrize(
    ("acceptable", "message"),
    [(lambda answer: True, "cannot be called"), (lambda n, inputs, answer: None, "True or False")],
)
def test_a_bad_test_is_refused(acceptable, message):
    with pytest.raises(InputError, match=message):
        check(sum_of_two, [1], acceptable=acceptable)


@pytest.mark.parametrize(("most", "correct"), [(3, True), (-1, False)])
def test_a_sweeps_row_asks_the_test_before_the_solution(most, correct):
    own = own_problem(sum_of_two, (), None, None, lambda *_: 9, lambda n, _, a: a[0] <= most)
    row = measured_row(own.problem(), Point("own", 1, {}, "random", 0, "ones", "reference", None))
    assert (row["answer"], row["expected"], row["correct"]) == ([2], [9], correct)


def test_check_holds_the_output_against_solve(tmp_path):
    right = EXAMPLES / "swept_program.py"
    (row,) = json.loads(command("check", right, "--n", "2,4", "--json").stdout)["checks"]
    assert row["passed"] and row["name"] == "program: wrong answers"
    wrong = written(tmp_path, right.read_text().replace("+= r[k] *", "+= 2 * r[k] *"))
    assert "the plain solution gives" in command("check", wrong, "--n", "2,4", status=1).stdout


def test_random_bits_do_not_excuse_a_wrong_answer_that_is_called_certain():
    job = STCONN.job("ab", [(0, 1)], 0, 1, algorithm="cook-pyne")
    verifier = verifier_for(evolve(job, solve=lambda: False), None, False, 2, 0, None, seed=0)
    verifier.run()
    assert verifier.report().verdict == "failed"
