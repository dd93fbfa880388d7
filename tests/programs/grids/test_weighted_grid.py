import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import catalytic
from catalytic import Input, InputError, bits, function
from catalytic.programs.grids.problem import GRID
from catalytic.readers.grids.reader import read_grid


def by_matrices(weights, source, target):
    rows = weights.shape[1]
    product = np.eye(rows, dtype=int).astype(object)
    for layer in weights[source[0] : target[0]].astype(object):
        step = np.diag(layer[1:, 0], -1) + np.diag(layer[:, 1]) + np.diag(layer[:-1, 2], 1)
        product = product @ step
    return product[source[1], target[1]]


@pytest.mark.parametrize(
    "options", [{}, {"modulus": 2}, {"modulus": 2**31}, {"modulus": 101, "classes": 4}], ids=str
)
@settings(max_examples=10, deadline=None, derandomize=True, database=None)
@given(
    seed=st.integers(0, 999),
    u=st.integers(0, 6),
    v=st.integers(0, 6),
    tape=st.sampled_from(["ones", "mixed", "random"]),
)
def test_an_array_of_weights_gives_the_product_of_its_matrices(options, seed, u, v, tape):
    weights = np.random.default_rng(seed).integers(0, 2**62, (8, 7, 3))
    ends = (1, u), (8, v)
    expected = by_matrices(weights, *ends) % options.get("modulus", 2**31 - 1)
    result = catalytic.total_path_weight(weights, *ends, tape=tape, seed=seed, **options)
    assert result.answer == expected == GRID.solve(weights.tolist(), *ends, **options)


def test_the_empty_path_and_no_path():
    weights = np.ones((2, 2, 3))
    for target, expected in (((1, 0), 1), ((1, 1), 0), ((0, 0), 0)):
        assert catalytic.total_path_weight(weights, (1, 0), target).answer == expected
        assert GRID.solve(weights, (1, 0), target) == expected


def test_a_users_oracle_reads_its_input_and_is_counted_once():
    given = Input(level=bits(3))

    @function
    def weight(layer: int, row: int, slope: int) -> int:
        return given.level if slope == 0 else layer - row

    ends, size = ((0, 1), (5, 2)), {"layers": 5, "rows": 4, "inputs": {"level": 6}}
    result = catalytic.total_path_weight(weight, *ends, modulus=97, tape="ones", **size)
    array = np.array([[(i - j, 6, i - j) for j in range(4)] for i in range(5)])
    assert result.answer == by_matrices(array, *ends) % 97
    assert result.counters["oracle_queries"] == result.routines["weight"].calls > 0
    with pytest.raises(InputError, match="`layers` and `rows`"):
        catalytic.total_path_weight(weight, *ends)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"weights": lambda layer, row, slope: 1}, "@catalytic.function"),
        ({"weights": np.ones((2, 2))}, "shape"),
        ({"weights": []}, "shape"),
        ({"weights": [[[1, 0.5, 1]]]}, "whole number"),
        ({"weights": [[[1, -1, 1]]]}, "whole number"),
        ({"source": 0}, "a layer and a row"),
        ({"target": (2, 0)}, "outside the grid"),
        ({"modulus": 1}, "at least 2"),
        ({"modulus": 2**31 + 1}, "at most"),
        ({"layers": 3}, "go with an oracle"),
    ],
)
def test_bad_input_is_refused(change, reason):
    arguments = {"weights": [[[1, 1, 1]]], "source": (0, 0), "target": (1, 0)}
    with pytest.raises(InputError, match=reason):
        catalytic.total_path_weight(**(arguments | change))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "the grid is empty"),
        ("0,0,1\n", "4 columns"),
        ("0,0,1,2.5\n", "edge 1: all four must be whole"),
        ("0,0,0,1\n0,0,2,1\n", "edge 2: row 2 is not next to row 0"),
        ("0,0,0,1\n0,0,0,2\n", "edge 2: this edge is listed twice"),
        ("1000000000,0,0,1\n", "limit"),
    ],
)
def test_a_bad_table_of_edges_is_refused(tmp_path, text, reason):
    (path := tmp_path / "edges.csv").write_text(text)
    with pytest.raises(InputError, match=f"edges.csv.*{reason}"):
        read_grid(path)
