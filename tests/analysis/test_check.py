import json
import math
from pathlib import Path
from typing import Annotated

import pytest
from attrs import evolve
from command_line import catalytic as command

from catalytic import InputError, Shared, Vector, allocate, driver, inverse, output, subroutine
from catalytic.analysis import check, predict
from catalytic.analysis.checks.appendix import APPENDIX, _touching
from catalytic.analysis.checks.check import _PAPER
from catalytic.analysis.checks.formulas import evaluate, written
from catalytic.analysis.checks.limits import bound_of
from catalytic.analysis.checks.propagation import PROPAGATION
from catalytic.analysis.checks.theorems import PREDICTED
from catalytic.analysis.checks.verdicts import judge
from catalytic.programs import walks, weighted_grid
from catalytic.programs.grid_shape import GridShape

EXAMPLE = Path(__file__).parents[2] / "examples" / "checked_program.py"
NOT_AS_STATED = {
    "propagation: own work bits",
    "connectivity: bits of the count",
    "random prime: chance of a zero",
    "U: seed bits",
    "U: chance of a miss",
    "INNER: catalytic bits",
    "address tape: bits out of reach",
    "appendix: catalytic bits",
}


def failing(experiment):
    observations = list(experiment.observe())
    return {claim.quantity for claim in experiment.claims if not judge(claim, observations).passed}


@pytest.mark.parametrize("experiment", _PAPER, ids=lambda each: each.claims[0].statement)
def test_each_claim_holds_and_fails_on_a_larger_reading(experiment):
    observations = list(experiment.observe())
    for claim in experiment.claims:
        row = judge(claim, observations)
        assert row.passed and len(row.cases) > 1, row
        assert (row.name in NOT_AS_STATED) == bool(row.as_stated and not row.as_stated.passed)
        # Just past the bound, in the tightest case.
        excess = row.allowed - row.value + 1
        larger = evolve(claim, read=lambda found, read=claim.read, more=excess: read(found) + more)
        assert not judge(larger, observations).passed


def wasteful(extra_calls=False, layer_by_value=False):
    """A correct propagation subroutine, with one of two faults in its resources."""

    def propagation(base, *, levels, classes):
        work, colour = Shared(depth=range(levels + 1)), range(classes)
        layers = range(1 << levels if layer_by_value else 1)

        @subroutine
        def descend():
            work.depth += 1

        @subroutine
        def propagate(
            a: Vector,
            b: Vector,
            c: Vector,
            c_in: Annotated[int, colour],
            c_out: Annotated[int, colour],
            layer: Annotated[int, layers],
        ):
            if work.depth == levels:
                base(a, b, c, c_in, c_out)
            else:
                with descend():
                    for c_mid in range(classes):
                        inverse(propagate)(c, b, a, c_mid, c_out, layer)
                        propagate(a, c, b, c_in, c_mid, layer)
                        propagate(c, b, a, c_mid, c_out, layer)
                        inverse(propagate)(a, c, b, c_in, c_mid, layer)
                    if extra_calls:
                        with propagate(a, c, b, c_in, c_in, layer):
                            pass

        @subroutine
        def enter(a: Vector, b: Vector, c: Vector, c_in: int, c_out: int):
            propagate(a, b, c, c_in, c_out, 0)

        return enter

    return propagation


@pytest.fixture
def patch(monkeypatch):
    """Plans are cached, and a faulty one must not outlive its test."""
    caches = (walks._planned, weighted_grid._planned)
    for cache in caches:
        cache.cache_clear()
    yield monkeypatch.setattr
    for cache in caches:
        cache.cache_clear()


def test_log_squared_work_bits_fail(patch):
    patch(walks, "propagation", wasteful(layer_by_value=True))
    assert failing(PROPAGATION) == {"own work bits"}


def test_the_same_program_without_that_fault_passes(patch):
    patch(walks, "propagation", wasteful())
    assert failing(PROPAGATION) == set()


def test_an_extra_recursive_call_fails(patch):
    patch(walks, "propagation", wasteful(extra_calls=True))
    assert "base cases" in failing(PROPAGATION)


def test_linear_catalytic_space_fails(patch):
    proper = walks.walk_program

    def walk_program(graph, *sizes):
        patch(walks, "allocate", lambda _, p: allocate(3 * graph.n, p))
        return proper(graph, *sizes)

    patch(walks, "walk_program", walk_program)
    assert failing(PROPAGATION) == {"catalytic bits"}


def test_linear_catalytic_space_fails_the_predicted_theorem(patch):
    patch(GridShape, "window_rows", property(lambda shape: shape.rows))
    (grid,) = (experiment for experiment in PREDICTED if experiment.problems == ("grid",))
    assert failing(grid) == {"catalytic bits"}


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        *((name, {}) for name in ("grid", "edit-distance", "lcs", "frechet", "stconn")),
        *((name, {"paper": True}) for name in ("grid", "frechet", "stconn")),
        ("edit-distance", {"method": "crr", "classes": 8}),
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
        (("formula",), {}, "must be one of"),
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
