"""INNER, OUTER and the total path weight."""

import random
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

import catalytic
from catalytic import Array, Fault, Input, InputError, Machine, driver, function, output
from catalytic.machine import assemble
from catalytic.programs.grids.flow_program import grid_algorithm
from catalytic.programs.grids.shape import GridShape, choose_shape
from catalytic.programs.strings import EDIT_DISTANCE

P = 10007
TAPES = ["random", "zeros", "ones", "mixed"]


@cache
def grid_program(shape):
    given = Input(w=Array(3 * shape.layers * shape.rows, range(P)), ends=Array(4, range(200)))

    @function
    def weight(layer: int, row: int, slope: int):
        return given.w[3 * (layer * shape.rows + row) + slope + 1]

    grid = grid_algorithm(shape, weight, P)

    @driver
    def main():
        with grid.registers.prepared():
            output(grid.total_weight(given.ends[0], given.ends[1], given.ends[2], given.ends[3]))

    return assemble(main)


def by_dynamic_program(shape, w, first, u, last, v):
    totals = [int(row == u) for row in range(shape.rows)]
    for layer in range(first, last):
        totals = [
            sum(
                totals[row] * w[3 * (layer * shape.rows + row) + to - row + 1]
                for row in range(max(0, to - 1), min(shape.rows, to + 2))
            )
            for to in range(shape.rows)
        ]
    return totals[v] % P if first <= last else 0


@pytest.mark.parametrize(
    "shape",
    [
        GridShape(1, 1),
        GridShape(11, 5),
        GridShape(7, 8, 2),
        GridShape(9, 10, 3),
        GridShape(6, 3, 4),
        GridShape(9, 21, 8),
        GridShape(13, 17, 8, prune=True),
        GridShape(7, 5, 5, prune=True),
    ],
    ids=str,
)
def test_total_weight_equals_the_dynamic_program(shape):
    rng = random.Random(str(shape))
    for seed in range(16):
        w = [
            rng.choice([0, *rng.choices(range(P), k=7)])
            for _ in range(3 * shape.layers * shape.rows)
        ]
        first, last = (0, shape.layers) if seed % 3 else rng.choices(range(shape.layers + 1), k=2)
        ends = [first, rng.randrange(shape.rows), last, rng.randrange(shape.rows)]
        machine = Machine(
            grid_program(shape), {"w": w, "ends": ends}, tape=TAPES[seed % 4], seed=seed
        )
        assert machine.run().output == (by_dynamic_program(shape, w, *ends),)


@pytest.mark.parametrize("ends", [[0, 1, 1, 0], [0, 0, 2, 0]])
def test_a_vertex_outside_the_grid_is_a_fault(ends):
    with pytest.raises(Fault, match="outside the grid"):
        Machine(grid_program(GridShape(1, 1)), {"w": [1] * 3, "ends": ends}).run()


def bits_of_each_level(shape, name):
    """The work bits between successive frames of `name`, on the deepest stack of a short run."""
    ends = [0, 0, shape.layers, 0]
    inputs = {"w": [1] * 3 * shape.layers * shape.rows, "ends": ends}
    machine = Machine(grid_program(shape), inputs, tape="zeros")
    while not any(machine.program.code_at[f.pc].name == "push" for f in machine.state.frames):
        machine.run(machine.steps + 150)
    bases = [f.base for f in machine.state.frames if machine.program.code_at[f.pc].name == name]
    return [b - a for a, b in zip(bases, bases[1:], strict=False)]  # noqa: RUF007


def test_a_level_of_inner_adds_twelve_bits_at_any_size():
    # Three two-bit vector names, the odd bit, one of at most 16 call sites, and the direction.
    for layers, depth in ((7, 3), (64, 6), (127, 7)):
        assert bits_of_each_level(GridShape(layers, 4), "inner") == [12] * depth


def test_a_level_of_outer_adds_three_classes_more():
    for layers, log_c in ((32, 1), (90, 1), (32, 2), (32, 4)):
        levels = bits_of_each_level(GridShape(layers, 16, 2**log_c), "outer")
        assert len(levels) >= 2 and set(levels) == {12 + 3 * log_c}


@pytest.mark.parametrize("classes", [1, 2, 4, 8])
@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 3), (1, 0), (3, 2), (3, 3)])
@settings(derandomize=True, max_examples=3, deadline=None)
@given(st.data())
def test_edit_distance_equals_rapidfuzz(classes, m, n, data):
    x, y = (data.draw(st.text("aé😀", min_size=k, max_size=k)) for k in (m, n))
    for tape in TAPES:
        result = catalytic.edit_distance(
            x, y, classes=classes, tape=tape, seed=data.draw(st.integers(0, 9))
        )
        assert (result.answer, result.restored) == (Levenshtein.distance(x, y), True)


def test_the_savings_keep_the_answer():
    plain = catalytic.edit_distance("abc", "ba", classes=8)
    pruned = catalytic.edit_distance("abc", "ba", classes=8, prune=True)
    assert pruned.answer == plain.answer == 2 and pruned.steps < plain.steps
    paper, fewer = (catalytic.edit_distance("aaaa", "bbbb", fewer_primes=f) for f in (False, True))
    assert fewer.answer == paper.answer == 4
    assert fewer.counters["grid_evaluations"] < paper.counters["grid_evaluations"]


def test_the_engines_agree_on_edit_distance():
    job = EDIT_DISTANCE.job("ab", "b", classes=2)
    slow, fast = (
        Machine(job.plan.program, job.encoding.inputs, tape="mixed", engine=engine)
        for engine in ("reference", "native")
    )
    for until in (1, 4321, 50_000, 123_457, None):
        assert slow.run(until).state == fast.run(until).state
    assert fast.output == (1,)


def test_an_evaluation_makes_as_many_queries_as_the_c_yardstick():
    counters = catalytic.edit_distance("abcdefgh", "badcfehg").counters
    assert counters["oracle_queries"] == counters["grid_evaluations"] * 4 * 16**2 * (3 * 17 - 2)


def test_the_default_is_the_papers_c_only_where_that_saves_space():
    assert choose_shape(32, 33).classes == 1
    assert choose_shape(32, 33, paper=True).classes == 4
    assert choose_shape(512, 513).classes == 8
    assert choose_shape(2**4096, 2**4096 + 1).classes == 2**45


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"classes": 0}, "at least 1"),
        ({"classes": 2, "paper": True}, "not both"),
        ({"epsilon": 0}, "above 0"),
        ({"epsilon": float("nan")}, "above 0"),
        ({"colour": 3}, "no option `colour`"),
    ],
)
def test_bad_options_are_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        catalytic.edit_distance("a", "b", **options)
