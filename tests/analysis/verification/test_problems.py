"""The matrices that are proved for our problems, against matrices worked out independently."""

import random

import numpy
import pytest

from catalytic import InputError
from catalytic.analysis import verify
from catalytic.programs.catalog import problem_named

pytestmark = pytest.mark.usefixtures("without_solver")


def claims(found):
    return {claim.call.routine: claim for claim in found.claims if claim.call}


def added(claim, rows, columns):
    """M, where the forward routine does r_out += M·r_in and changes nothing else."""
    m, matrix = claim.map, numpy.zeros((rows, columns), int)
    assert claim.verdict == "proved" and "its inverse undoes it" in claim.statement
    assert not any(m.offset)
    for target, row in zip(m.registers, m.matrix, strict=True):
        for source, entry in zip(m.registers, row, strict=True):
            if entry := entry - (source == target):
                assert target.startswith("r_out[") and source.startswith("r_in[")
                matrix[int(target[6:-1]), int(source[5:-1])] = (
                    -entry if claim.call.inverse else entry
                )
    return matrix % m.modulus


@pytest.mark.parametrize("classes", [1, 2])
def test_inner_and_outer_apply_the_product_of_the_layers(classes):
    rng, layers, rows, p = random.Random(1), 5, 6, 101
    weights = numpy.zeros((layers, rows, 3), int)
    product = numpy.eye(rows, dtype=int)
    for layer in range(layers):
        step = numpy.zeros((rows, rows), int)
        for row, to in zip(
            *numpy.nonzero(numpy.tri(rows, k=1) * numpy.tri(rows, k=1).T), strict=True
        ):
            step[to, row] = weights[layer, row, to - row + 1] = rng.randrange(p)
        product = step @ product % p
    options = {"modulus": p, "classes": classes, "samples": 3}
    found = verify("grid", weights.tolist(), (0, 1), (layers, 4), **options)
    if classes == 1:
        assert (added(claims(found)["inner"], rows, rows) == product).all()
    else:
        assert (added(claims(found)["outer"], 3, 3) == product[3:, :3]).all()
    assert found.verdict == "sampled"


def test_short_and_long_count_walks():
    edges, n, p = [(0, 1), (1, 2), (2, 0), (2, 3)], 4, 101
    step = numpy.eye(n, dtype=int)
    for u, v in edges:
        step[v, u] = 1
    short, long = (numpy.linalg.matrix_power(step, length) % p for length in (2, 2 * n))
    options = {"walk_length": 2, "classes": 2, "prime": p, "samples": 2, "tape": "mixed"}
    proved = claims(verify("stconn", range(n), edges, 0, 3, **options))
    assert (added(proved["short"], n, n) == short).all()
    top, left = (2 * proved["short_propagate"].call.arguments[c] for c in ("c_out", "c_in"))
    assert (added(proved["short_propagate"], 2, 2) == short[top : top + 2, left : left + 2]).all()
    assert (added(proved["long_propagate"], n, n) == long).all()
    assert proved["long"].statement.startswith(f"shared.r_out += {long[3, 0]}, and no other")


@pytest.mark.parametrize("name", ["edit-distance", "lcs", "frechet", "grid", "stconn", "formula"])
def test_every_problem_on_prepared_registers_is_only_sampled_without_the_solver(name):
    instance = problem_named(name).sample(2, random.Random(1), "random")
    found = verify(name, *instance, samples=4, seed=0)
    *proofs, whole = found.claims
    assert proofs and {claim.verdict for claim in proofs} == {"proved"}
    assert (
        whole.verdict == found.verdict == "sampled"
        and "not installed" in found.unproved["every tape"]
    )
    assert "plain solution" in whole.statement


def test_a_later_call_can_be_chosen():
    first = claims(verify("edit-distance", "ab", "ba", samples=1))["inner"]
    later = claims(verify("edit-distance", "ab", "ba", samples=1, after=60_000))["push"]
    assert first.call.shared["z"] == 1 and later.call.shared["z"] != 1 and later.call.step > 60_000
    beyond = verify("edit-distance", "ab", "ba", samples=1, after=10**9)
    assert beyond.unproved["inner"] == "this run does not call it after that step"


def test_a_wrong_answer_fails(monkeypatch):
    monkeypatch.setattr("catalytic.analysis.plain.RightAnswers.expected", 7)
    found = verify("edit-distance", "ab", "ba")
    assert not found.passed
    assert (
        found.claims[-1].counterexample.error == "the answer is 2, but the plain solution gives 7"
    )


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (("a",), {}, "arguments do not fit"),
        (("a", "b"), {"samples": 0}, "number of samples"),
        (("a", "b"), {"after": -1}, "step to start from"),
        (("a", "b"), {"engine": "fast"}, "engine must be"),
    ],
)
def test_bad_arguments_are_named(instance, options, message):
    with pytest.raises(InputError, match=message):
        verify("edit-distance", *instance, **options)
