from collections import Counter
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import LCSseq, Levenshtein

import catalytic
from catalytic import InputError, OverBudget
from catalytic.analysis.budget import model_of
from catalytic.programs.catalog import problem_named
from catalytic.programs.strings import EDIT_DISTANCE, LCS

quick = settings(max_examples=10, deadline=None, derandomize=True, database=None)
tapes = st.fixed_dictionaries(
    {"tape": st.sampled_from(["ones", "mixed", "zeros", "random"]), "seed": st.integers(0, 99)}
)
ROUTES = [{}, {"method": "crr"}, {"algorithm": "two-row"}, {"algorithm": "kiyomi"}]


def pairs(m, n):
    return st.tuples(*(st.text("abc", min_size=k, max_size=k) for k in (m, n)))


@pytest.mark.parametrize("route", ROUTES, ids=str)
@pytest.mark.parametrize("weights", [(1, 1, 1), (2, 6, 4), (0, 1, 0)], ids=str)
@quick
@given(strings=pairs(3, 4), tape=tapes)
def test_edit_distance_equals_rapidfuzz(route, weights, strings, tape):
    expected = Levenshtein.distance(*strings, weights=weights)
    assert catalytic.edit_distance(*strings, weights=weights, **route, **tape).answer == expected
    assert EDIT_DISTANCE.solve(*strings, weights=weights) == expected


@pytest.mark.parametrize(
    "route",
    [*ROUTES, {"method": "crr", "fewer_primes": True, "classes": 2, "prune": True}],
    ids=str,
)
@quick
@given(strings=pairs(4, 3), tape=tapes)
def test_lcs_equals_rapidfuzz(route, strings, tape):
    expected = LCSseq.similarity(*strings)
    assert catalytic.lcs(*strings, **route, **tape).answer == expected == LCS.solve(*strings)


@pytest.mark.parametrize("classes", [1, 2, 5, 8])
@quick
@given(strings=pairs(13, 9))
def test_the_recursive_yardstick_is_right_for_any_classes(classes, strings):
    result = catalytic.edit_distance(
        *strings, weights=(3, 1, 2), algorithm="kiyomi", classes=classes
    )
    assert result.answer == Levenshtein.distance(*strings, weights=(3, 1, 2))
    assert result.catalytic_bits == 0


def test_the_recursive_yardstick_needs_less_work_space_than_two_rows():
    x, y = "acgt" * 250, "gat" * 333
    rows = EDIT_DISTANCE.job(x, y, algorithm="two-row").plan.program
    recursion = EDIT_DISTANCE.job(x, y, algorithm="kiyomi", classes=32).plan.program
    assert recursion.shared_bits < rows.shared_bits / 2


@pytest.mark.parametrize("route", ROUTES, ids=str)
@pytest.mark.parametrize(("x", "y"), [("", ""), ("ab", ""), ("a", "a")])
def test_the_shortest_strings(route, x, y):
    edits = catalytic.edit_distance(x, y, weights=(1, 5, 2), tape="ones", **route)
    assert edits.answer == 5 * (len(x) - len(y))
    assert catalytic.lcs(x, y, tape="ones", **route).answer == len(y)


def test_more_classes_than_rows():
    assert catalytic.lcs("abc", "ac", algorithm="kiyomi", classes=9).answer == 2


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_free_edits_cost_nothing(route):
    assert catalytic.edit_distance("ab", "c", weights=(0, 0, 0), **route).answer == 0


@pytest.mark.parametrize("y", ["sitting", "kitten!", "XXXXXXX"])
def test_the_two_methods_agree_within_their_counts_of_evaluations(y):
    for solve, name in ((catalytic.edit_distance, "edit-distance"), (catalytic.lcs, "lcs")):
        fast, paper = (solve("kitten", y, method=method) for method in ("interpolation", "crr"))
        assert fast.answer == paper.answer
        assert paper.parameters["digit_bits"] == 26
        for result in (fast, paper):
            job = problem_named(name).job("kitten", y, method=result.parameters["method"])
            most = model_of(job).routines["total_weight"].calls.high
            assert result.counters["grid_evaluations"] <= most


def count_alignments(x, y, insert, delete, substitute, match):
    @cache
    def to(i, j):
        steps = [(i - 1, j, delete), (i, j - 1, insert)]
        if i and j:
            steps.append((i - 1, j - 1, match if x[i - 1] == y[j - 1] else substitute))
        counts = Counter({0: 1} if i == j == 0 else {})
        for a, b, cost in steps:
            if min(a, b) >= 0:
                counts.update({w + cost: count for w, count in to(a, b).items()})
        return counts

    return to(len(x), len(y))


def test_the_counts_are_those_of_a_dynamic_program():
    edits = catalytic.edit_distance(
        "kitten", "sitting", weights=(2, 2, 2), counts=True, tape="ones"
    )
    assert edits.answer == 6 and edits.details["counts_exact"]
    assert edits.details["counts"] == count_alignments("kitten", "sitting", 2, 2, 2, 0)


def test_counts_that_may_pass_the_prime_say_so():
    x, y = "ab" * 12, "bab"
    result = catalytic.lcs(x, y, counts=True)
    assert not result.details["counts_exact"]
    prime, exact = result.details["counts_modulus"], count_alignments(x, y, 0, 0, 0, 1)
    assert result.details["counts"] == {w: count % prime for w, count in exact.items()}


def test_any_hashable_items_are_letters():
    x, y = ["the", "cat", ("sat", 1)], ("the", None, "cat", ("sat", 2))
    assert catalytic.edit_distance(x, y).answer == 2
    assert catalytic.lcs(np.array([7, 8, 9, 10]), b"\x08\x00\x0a").answer == 2


def test_the_savings_are_reported_only_when_used():
    assert not {"prune", "fewer_primes"} & set(LCS.plan(4).parameters)
    for method in ("interpolation", "crr"):
        parameters = LCS.plan(4, method=method, prune=True, fewer_primes=True).parameters
        assert parameters["prune"] is parameters["fewer_primes"] is True


@pytest.mark.parametrize(
    ("x", "options", "reason"),
    [
        ("a", {"weights": (1, 1)}, "three weights"),
        ("a", {"weights": "111"}, "three weights"),
        ("a", {"weights": (1, -1, 1)}, "at least 0"),
        ("a", {"weights": (1, 1, 0.5)}, "whole number"),
        ("a", {"method": "guess"}, "interpolation, crr"),
        ("a", {"algorithm": "guess"}, "frontier, two-row, kiyomi"),
        ("a", {"counts": True, "method": "crr"}, "gives the counts"),
        ({"a", "b"}, {}, "no sequence"),
        ([["a"]], {}, "hashable"),
    ],
)
def test_bad_input_is_refused(x, options, reason):
    with pytest.raises(InputError, match=reason):
        catalytic.edit_distance(x, "b", **options)


@pytest.mark.parametrize("method", ["interpolation", "crr"])
def test_huge_weights_are_over_budget(method):
    with pytest.raises(OverBudget, match="predicted"):
        catalytic.edit_distance("ab", "c", weights=(1, 1, 10**15), method=method)
