import inspect
import json
import math
from pathlib import Path

import pytest
from attrs import evolve
from command_line import catalytic as command

from catalytic import InputError, bits, driver, output, variable
from catalytic.analysis import check, predict
from catalytic.analysis.checks.appendix import APPENDIX, _touching
from catalytic.analysis.checks.check import _PAPER
from catalytic.analysis.checks.formulas import evaluate, written
from catalytic.analysis.checks.headline import headline
from catalytic.analysis.checks.limits import bound_of
from catalytic.analysis.checks.randomness import Drawn, _in_the_papers_range
from catalytic.analysis.checks.runs import slowest_tape
from catalytic.analysis.checks.verdicts import judge
from catalytic.analysis.measure import measure
from catalytic.cli.checks import paper_report
from catalytic.programs.catalog import problem_named

EXAMPLE = Path(__file__).parents[2] / "examples" / "checked_program.py"
FINDINGS = {
    "connectivity: bits of the count": "slip",
    "INNER: catalytic bits": "slip",
    "address tape: address bits": "slip",
    "random prime: chance of a zero": "asymptotic",
    "U: chance of a miss": "asymptotic",
    "propagation: own work bits": "less frugal",
    "U: seed bits": "less frugal",
    "U: random bits": "less frugal",
    "appendix: catalytic bits": "less frugal",
}


def meters_only(found):
    """A run, but for all that is not read from its meters."""
    if isinstance(found, Drawn):
        return Drawn(None, meters_only(found.run))
    return evolve(found, answer=None, parameters=None, details=None)


@pytest.mark.parametrize("experiment", _PAPER, ids=lambda each: each.claims[0].statement)
def test_each_claim_holds(experiment):
    """test_controls.py has the programs that fail."""
    observations = list(experiment.observations())
    for claim in experiment.claims:
        row = judge(claim, observations)
        assert row.passed and len(row.cases) > 1, row
        assert row.finding == FINDINGS.get(row.name, "")
        assert (
            bool(row.finding) == bool(row.why) == bool(row.as_stated and not row.as_stated.passed)
        )
        if claim.basis == "measured":
            blind = [evolve(seen, found=meters_only(seen.found)) for seen in observations]
            assert judge(claim, blind) == row
            assert claim.quantity != "steps" or row.margin < 4, row


def test_a_measured_run_borrows_fewer_than_n_bits():
    experiment = headline()
    observations = list(experiment._replace(settings=experiment.settings[:1]).observations())
    rows = [judge(claim, observations) for claim in experiment.claims]
    assert all(row.passed and row.basis == "measured" for row in rows)
    assert observations[0].found.answer == 1
    assert "60 catalytic bits for n = 127 layers" in paper_report(rows, full=True)


def test_no_tape_is_slower_than_the_slowest():
    job = problem_named("lcs").job("ab", "ba")
    slowest = measure(job, tape=slowest_tape(job.plan.program)).steps
    for seed, tape in enumerate(["zeros", "ones", "random", "mixed", "mixed"]):
        assert measure(job, tape=tape, seed=seed).steps < slowest


def test_the_papers_range_of_primes_improves_as_the_finding_says():
    for t in (512, 4096, 32768):
        assert _in_the_papers_range(t) == pytest.approx(0.7 / math.log2(t), rel=0.1)


def test_the_report_puts_the_findings_first_and_fits_a_screen(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    rows = []
    for experiment in _PAPER:  # one small case each is enough for the layout
        if experiment.claims[0].basis != "predicted":
            claims = [claim for claim in experiment.claims if claim.finding]
        else:
            claims = experiment.claims
        seen = (
            list(experiment._replace(settings=experiment.settings[:1]).observations())
            if claims
            else []
        )
        rows += [judge(claim, seen) for claim in claims]
    short, full = paper_report(rows, full=False), paper_report(rows, full=True)
    assert short.startswith("Slips in the paper") and full.startswith(short.split("\n\nBounds")[0])
    assert max(map(len, short.splitlines())) <= 80 and len(short.splitlines()) <= 40
    assert [bound in short for bound in ("n^6 *", "n^8 *", "n^19 *", "n^5 *")] == [1, 1, 1, 0]
    assert all(row.quantity in full for row in rows)
    rows[0] = evolve(rows[0], passed=False)
    assert "FAILS" in paper_report(rows, full=False)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        *((name, {}) for name in ("grid", "edit-distance", "lcs", "frechet", "stconn")),
        *((name, {"paper": True}) for name in ("grid", "frechet", "stconn")),
        ("edit-distance", {"method": "crr", "classes": 8}),
        *((name, {"method": "crr"}) for name in ("edit-distance", "lcs")),
    ],
    ids=str,
)
def test_the_constants_cover_the_worst_case_of_the_instructions(problem, options):
    for n in (2, 7, 100, 2**64):
        prediction = predict(problem, n, **options)
        for meter in ("steps", "work_bits", "catalytic_bits"):
            assert getattr(prediction, meter).high <= bound_of(problem, meter, n, options), (
                n,
                meter,
            )


def test_the_set_up_constant_covers_the_worst_tape():
    (claim,) = (claim for claim in APPENDIX.claims if claim.quantity == "set-up steps")
    for m in (1, 12, 10**6):
        routines = predict(_touching, m, modulus=257).routines
        most = sum(routines[r].steps.high for r in ("prepare", "is_unhealthy", "heal", "top_bit"))
        assert most <= 2 * evaluate(claim.bound, {"m": m, "μ": m.bit_length()})


def test_no_bound_is_given_where_it_was_not_derived():
    assert bound_of("stconn", "steps", 8, {"algorithm": "bfs"}) is None
    assert bound_of("edit-distance", "steps", 8, {"weights": (1, 1, 9)}) is None
    assert bound_of("formula", "steps", 8, {}) is None


def test_a_formula_is_printed_as_it_is_checked():
    formula = "3*c*(c + 2) + (4*C)**ℓ*ceil(n + 1, C)**2"
    assert written(formula) == "3c·(c + 2) + (4C)^ℓ·⌈(n + 1)/C⌉²"
    assert evaluate(formula, {"c": 1, "C": 2, "ℓ": 2, "n": 4}) == 9 + 64 * 9


def triangle(n):
    @driver
    def main():
        for i in range(n):
            for j in range(i + 1):
                output(j)

    return main


def test_a_users_bounds_with_the_fitted_exponent():
    bounds = {"steps": lambda n: 4 * n * n, "main.steps": lambda n: 40 * n}
    square, linear = check(triangle, [16, 32, 64, 128], bounds=bounds)
    assert square.passed and square.bound_exponent == pytest.approx(2)
    assert 1.8 < square.exponent < 2 and 0 < square.exponent_error < 0.05
    assert not linear.passed and linear.n == 128 and linear.margin < 1


def test_an_exact_claim_fails_in_both_directions():
    for offset, passed in ((-1, False), (0, True), (1, False)):
        claim = {"base_cases": lambda n, offset=offset: 4 * n * n + offset}
        (row,) = check("grid", [2], exact=claim, modulus=5)
        assert row.passed is passed and row.exponent is None


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("sorting",), {}, "must be one of"),
        (("grid",), {"classes": 2}, "set their own options"),
        ((None, [2]), {"bounds": {"steps": abs}}, "give the problem"),
        ((triangle,), {"bounds": {"steps": abs}}, "give the sizes"),
        ((triangle, [2]), {}, "give bounds"),
        ((triangle, [2]), {"bounds": {"steps": 7}}, "a function of n"),
        ((triangle, [2]), {"bounds": {"speed": abs}}, "no meter `speed`"),
        ((triangle, [2]), {"bounds": {"steps": lambda n: math.nan}}, "must be a number"),
        (("lcs", [2]), {"bounds": {"steps": abs}, "colour": 1}, "no option `colour`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_requests_name_their_cause(arguments, options, message):
    with pytest.raises(InputError, match=message):
        check(*arguments, **options)


def test_the_command_exits_with_1_when_a_row_fails(tmp_path):
    report = json.loads(command("check", EXAMPLE, "--json", "--n", "4,8").stdout)
    assert [row["passed"] for row in report["checks"]] == [True] * 3
    assert report["checks"][0]["name"] == "program: catalytic_bits"
    (wrong := tmp_path / "wrong.py").write_text(EXAMPLE.read_text().replace("2 * n", "n"))
    assert "FAILED: program: add_to.calls" in command("check", wrong, "--n", 4, status=1).stdout


@pytest.mark.parametrize("flag", ["--n=4", "--set=classes=2", "--family=random", "--seed=0"])
def test_a_built_in_problem_takes_none_of_a_files_flags(flag):
    assert "go with a file" in command("check", "stconn", flag, status=2).stderr


def unrolled(n):
    table = tuple(k * k % 7 for k in range(n))

    @driver
    def main():
        for entry in table:
            output(entry)

    return main


def wide(n):
    @driver
    def main():
        word = variable(bits(n))
        output(word)

    return main


@pytest.mark.parametrize(
    ("program", "meter", "doubt"),
    [
        (unrolled, "instructions", "program grows from 5 instructions at n = 4 to 17 at n = 16"),
        (wide, "widest_word", "widest word grows from 4 bits at n = 4 to 16 at n = 16"),
    ],
)
def test_what_no_meter_counts_draws_a_warning_and_can_be_bounded(program, meter, doubt):
    bounds = {"work_bits": lambda n: 30, meter: lambda n: 10}
    with pytest.warns(UserWarning, match=doubt) as warned:
        work, size = check(program, [4, 8, 16], bounds=bounds)
    assert work.passed and not size.passed and len(warned) == 1


def test_a_uniform_program_draws_none(recwarn):
    assert check(triangle, [4, 16, 64], bounds={"instructions": lambda n: 20})[0].passed
    assert not recwarn
    assert json.loads(command("check", EXAMPLE, "--json").stdout)["warnings"] == []


def test_the_command_prints_the_warning(tmp_path):
    head = (
        "from catalytic import *\nbounds = {'steps': lambda n: 99}\nprogram = lambda n: wide(n)\n"
    )
    (file := tmp_path / "wide.py").write_text(head + inspect.getsource(wide))
    assert "Warning: The widest word grows" in command("check", file, "--n", "4,8,16").stdout
