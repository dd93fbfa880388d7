"""Random walks, against powers of the transition matrix in sympy's rationals."""

import json
import random
from itertools import islice
from pathlib import Path

import networkx
import pytest
import sympy
from attrs import evolve
from command_line import in_process as command

import catalytic
from catalytic import InputError, InputWarning, random_walk
from catalytic.analysis import predict, verify
from catalytic.analysis.checks.limits import bound_of
from catalytic.analysis.measure import measure
from catalytic.analysis.sweeps.points import Point, measured_row
from catalytic.analysis.verification.hostile import hostile_tapes
from catalytic.debugger.session import job_of
from catalytic.machine.stepping.stepper import inside
from catalytic.programs.problem import Problem
from catalytic.programs.walks.problem import RANDOM_WALK
from catalytic.viewer.drawings import drawing_of

BOARD = Path(__file__).parents[3] / "examples" / "data" / "board.txt"
SHORT = BOARD, "start", "goal", "--length", 4, "--error", 0.1


def chance(n, edges, s, t, length):
    ways = [{v for u, v in edges if u == row} or {row} for row in range(n)]
    matrix = sympy.Matrix(n, n, lambda u, v: sympy.Rational(int(v in ways[u]), len(ways[u])))
    return (matrix**length)[s, t]


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_is_near_and_the_meters_are_as_predicted_on_hostile_tapes(seed):
    draw = random.Random(seed)
    n, density = draw.randint(1, 6), draw.random()
    edges = [(u, v) for u in range(n) for v in range(n) if draw.random() < density]
    instance = range(n), edges, draw.randrange(n), draw.randrange(n)
    options = {"length": draw.randrange(6), "error": draw.choice([0.2, 0.03])}
    exact = chance(n, *instance[1:], options["length"])
    for algorithm in RANDOM_WALK.algorithms:
        job = RANDOM_WALK.job(*instance, algorithm=algorithm, **options)
        assert job.solve() == pytest.approx(float(exact), abs=1e-15)
        predicted = predict("random-walk", *instance, algorithm=algorithm, **options)
        tapes = islice(hostile_tapes(job.plan.program, seed), 8 * (algorithm == "cook-pyne"))
        for tape in ("zeros", *tapes):
            result = measure(job, tape=tape, seed=seed)
            assert abs(sympy.Rational(result.details["share"]) - exact) <= options["error"]
            for meter in ("steps", "work_bits", "catalytic_bits", "address_bits"):
                assert getattr(result, meter) in getattr(predicted, meter), (algorithm, meter)


def test_the_error_holds_wherever_a_rotor_overflows():
    """Three edges do not divide a power of two. This tries every start of the rotor at s."""
    job = RANDOM_WALK.job(range(3), [(0, 0), (0, 1), (0, 2)], 0, 1, length=1, error=0.11)
    assert job.plan.parameters["walks"] == 14 and job.plan.parameters["register_bits"] == 4
    shares = {measure(job, tape=bytes([start, 0])).details["share"] for start in range(16)}
    assert shares == {"4/14", "5/14"}


def test_every_tape_of_a_small_walk_is_restored():
    found = verify("random-walk", "ab", [(0, 0), (0, 1), (1, 0)], 0, 1, length=2, error=0.75)
    assert found.verdict == "exhausted" and "acceptable" in found.claims[-1].statement


def test_too_few_walks_fail_verify_compare_and_a_sweep(monkeypatch):
    right = Problem.job

    def hasty(problem, *instance, **options):
        job = right(problem, *instance, **options)
        if job.plan.parameters["algorithm"] != "cook-pyne":
            return job
        careless = right(problem, *instance, **options | {"error": 0.99}).encoding
        return evolve(job, encoding=evolve(careless, acceptable=job.encoding.acceptable))

    monkeypatch.setattr(Problem, "job", hasty)
    assert "not acceptable" in command("verify", "random-walk", *SHORT[:3], status=1)
    assert "disagree" in command("compare", "random-walk", *SHORT[:3], status=1)
    point = Point(
        "random-walk", 4, {"length": 3, "error": 0.001}, "random", 1, "ones", "native", None
    )
    assert measured_row(RANDOM_WALK, point)["correct"] is False


@pytest.mark.parametrize(
    ("graph", "t", "options", "expected"),
    [
        ({"s": ["t"]}, "t", {"length": 9}, 1),  # no way out
        ({"s": ["t"]}, "s", {"length": 0}, 1),
        ({"s": ["t"]}, "t", {"length": 0}, 0),
        ({"s": []}, "s", {}, 1),
        ({"s": ["s", "t"]}, "t", {"length": 2}, 3 / 4),  # a loop is one of the ways
        ({"s": ["t"]}, "t", {"length": 2, "undirected": True}, 0),
        (networkx.Graph([("s", "s"), ("s", "t")]), "t", {"length": 2}, 1 / 4),
    ],
)
def test_corner_cases(graph, t, options, expected):
    for algorithm in ("cook-pyne", "table"):
        result = random_walk(graph, "s", t, algorithm=algorithm, engine="reference", **options)
        assert result.answer == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("kind", [list, networkx.MultiDiGraph, networkx.MultiGraph])
def test_a_repeated_edge_counts_once_and_gets_a_note(kind):
    with pytest.warns(InputWarning, match="1 repeated edge"):
        result = random_walk(kind([("s", v) for v in "aab"]), "s", "a", length=1)
    assert result.answer == 0.5 and "all edges weigh the same" in result.reading


@pytest.mark.parametrize("error", [0, 1, -0.1, float("nan"), "0.1", None, True])
def test_a_bad_error_is_refused(error):
    with pytest.raises(InputError, match="between 0 and 1"):
        random_walk(BOARD, "start", "goal", error=error)


@pytest.mark.parametrize(
    ("arguments", "message", "status"),
    [
        (("start", "gaol"), "did you mean 'goal'", 2),
        (("start", "goal", "--set", "length=-1"), "the length must be a whole number", 2),
        (("start", "goal", "--algorithm", "dice"), "one of cook-pyne, sampling, table", 2),
        (("start", "goal", "--set", "steps=3"), "no option `steps`", 2),
        (("start", "goal", "--error", "1e-300"), "predicted to take", 3),
        (("start", "goal", "--length", "1e9"), "predicted to take", 3),
    ],
)
def test_a_bad_request_names_its_cause(arguments, message, status):
    assert message in command("run", "random-walk", BOARD, *arguments, status=status)


@pytest.mark.parametrize("algorithm", ["cook-pyne", "table"])
@pytest.mark.parametrize(("n", "length"), [(1, 1), (2, 0), (50, 10), (2**200, 3), (5, 2**200)])
@pytest.mark.parametrize("weighted", [None, True])
def test_the_bounds_cover_the_worst_predicted_case(algorithm, n, length, weighted):
    options = {"algorithm": algorithm, "length": length, "error": 0.003, "weighted": weighted}
    prediction = predict("random-walk", n, **options)
    for meter in ("steps", "work_bits", "catalytic_bits"):
        assert getattr(prediction, meter).high <= (bound_of("random-walk", meter, n, options) or 0)


def test_every_command_takes_it(tmp_path):
    report = json.loads(command("compare", "random-walk", *SHORT, "--seed", 0, "--json"))
    assert report["agree"] and len(report["results"]) == 3
    saved = tmp_path / "here.json"
    command("debug", "random-walk", *SHORT, stdin=f"goto 90\nsave {saved}\n")
    assert (
        catalytic.debug(position=saved).seek(None).answer
        == report["results"]["cook-pyne"]["answer"]
    )
    assert "log n" in command("predict", "random-walk", "--n", "2^4096")
    assert "Wrote" in command("plot", "frontier", "random-walk", "-o", tmp_path / "all.svg")


def test_the_drawing_shows_where_the_walk_is_and_where_the_rotors_point():
    session = catalytic.debug("random-walk", BOARD, "start", "goal", tape="zeros", error=0.5)
    observer = inside(session)[0]
    drawing = drawing_of(job_of(session), observer)
    names = drawing.picture()["names"]
    session.break_at("follow")
    seen = [drawing.overlay(observer.timeline.at(session.resume().steps)) for _ in range(11)]
    # Rotors at 0 point along each vertex's first edge. The second walk finds that of s turned.
    assert [names[each["vertex"]] for each in seen[:3]] == ["start", "a", "b"]
    assert (0, 1) in seen[0]["thick"] and (0, 2) in seen[10]["thick"]
    assert seen[2]["levels"] == "walking, step 3 of 10"


def test_a_table_for_people_rounds_the_chance_and_says_so():
    job = "compare", "random-walk", "--n", 4, "--length", 3, "--error", 0.13, "--format"
    exact = command(*job, "csv").splitlines()[-3].split(",")[1]
    assert len(exact) > 10 and f"≈ {float(exact):.6g} |" in command(*job, "markdown")
