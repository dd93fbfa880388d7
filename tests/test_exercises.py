"""The judges, on wrong answers and on right ones. The lessons' own solutions run with the site."""

import re

import numpy as np
import pytest

import catalytic
from catalytic import (
    Array,
    Input,
    InputError,
    Register,
    Vector,
    allocate,
    bits,
    driver,
    inverse,
    output,
    subroutine,
)
from catalytic.exercises import judge
from catalytic.exercises.questions import CHECKS
from catalytic.exercises.sheets import COURSE

r = allocate(3, 101)
given = Input(a=range(101), b=range(101), c=range(101), edge=Array(64, bits(1)))


@subroutine
def multiply_into(out: Register, x: Register, scratch: Register):
    out += x * given.a * given.b


@subroutine
def times_c(out: Register, x: Register):
    out += x * given.c


@subroutine
def noisy(out: Register, x: Register, scratch: Register):
    with multiply_into(scratch, x, out):
        times_c(out, scratch)


@subroutine
def three(out: Register, x: Register, scratch: Register):
    inverse(times_c)(out, scratch)
    noisy(out, x, scratch)


@subroutine
def direct(out: Register, x: Register, scratch: Register):
    out += x * given.a * given.b * given.c


@subroutine
def swap(x: Register, y: Register):
    x, y = y, x


@subroutine
def turn(x: Register, y: Register):
    y -= x
    x += y
    y -= x


@subroutine
def foreign(x: Register, y: Register):
    x += r[1]


@subroutine
def blank(v: Vector):
    pass


@subroutine
def left(v: Vector):
    for k in range(5):
        v[k], v[k + 1] = v[k + 1], v[k]


@subroutine
def too_far(v: Vector):
    for k in range(6):
        v[k] += v[k + 1]


def moving(stay, backwards=False):
    @subroutine
    def move(r_in: Vector, r_out: Vector):
        for u in range(8):
            r_out[u] += stay * r_in[u]
            for v in range(8):
                if given.edge[v * 8 + u if backwards else u * 8 + v]:
                    r_out[v] += r_in[u]

    return move


def cells(*good):
    return np.array([[0] * count + [6] * (32 - count) for count in good])


def half(m, n, distance):
    return (m + n - distance) // 2


ROWS = [{"n": 4, "work_bits": 185}, {"n": 16, "work_bits": 260}]
RIGHT = {
    "left-behind": [35],
    "three-factors": [three],
    "rotate": [left],
    "quarter-turn": [turn],
    "borrowed-bits": [np.int64(640)],
    "one-unhealthy-group": [cells(4, 3, 32)],
    "base-cases": [2048],
    "move-or-stay": [moving(1)],
    "stones": [[1, 4, 7, 10]],
    "lucky-seed": [4, 2],
    "path-counts": [{1: 1, 2: 1, 3: 3, 4: 0}],
    "lcs-by-distance": [(2, 2, 5), lambda m, n, distance: (m + n - distance // 2) // 2],
    "least-factor": [62, ROWS],
    "least-epsilon": [3],
    "late-turn": [15],
    "rare-tape": [bytes([0, 0, 0xE8, 3, 0, 0, 0, 0])],
    "enough-blocks": [14],
    "smaller-error": [10, 100],
    "three-ones": [8, 7],
    "narrowest-value": [18],
}
WRONG = [
    ("left-behind", [10], "ought to hold"),
    ("left-behind", [136], "mod 101"),
    ("left-behind", [36], "it is not 36"),
    ("left-behind", ["35?"], "whole number"),
    ("three-factors", [noisy], "with a = 2, b = 3, c = 5, multiply_three leaves τ₀ + 30·τ₁ + 5·τ₂"),
    ("three-factors", [direct], "but direct does"),
    ("three-factors", [times_c], "keep the parameters"),
    ("three-factors", [half], "@subroutine above it"),
    ("rotate", [inverse(left)], "and should leave"),
    ("rotate", [too_far], "cannot be checked"),
    ("quarter-turn", [swap], "leaves τ₀ in r[1]"),
    ("quarter-turn", [foreign], "only the registers that are passed"),
    ("borrowed-bits", [160], "number of cells"),
    ("one-unhealthy-group", [cells(4, 4, 4)], "group 1 has 4 good cells"),
    ("one-unhealthy-group", [cells(4, 3, 3)], "needs healing too"),
    ("one-unhealthy-group", [cells(4, 2, 4)], "more good cells"),
    ("one-unhealthy-group", [cells(4, 3, 4) * 2], "12 does not fit"),
    ("one-unhealthy-group", [cells(4, 3)], "keep 3 groups"),
    ("base-cases", [1024], "also undone"),
    ("move-or-stay", [moving(0)], "with the edges"),
    ("move-or-stay", [moving(1, backwards=True)], "with the edges"),
    ("stones", [{3, 6, 9}], "the next stone after 9 is 13"),
    ("stones", [{2, 4, 6, 9, 12}], "fewer than 5"),
    ("stones", [{14}], "not among them"),
    ("stones", [4], "a collection"),
    ("lucky-seed", [2, 0], "no seed helps"),
    ("lucky-seed", [8, 0], "a shorter walk"),
    ("lucky-seed", [3, 0], "power of two"),
    ("lucky-seed", [4, 1], "wrong places"),
    ("path-counts", [{1: 1, 3: 3}], "there are more"),
    ("path-counts", [{2: 2, 3: 3}], "not at their costs"),
    ("path-counts", [5], "a dictionary"),
    ("lcs-by-distance", [(1, 1, 1), half], "but the length is"),
    ("lcs-by-distance", [(1, 1, 2), lambda m, n, d: m / d], "raises ZeroDivisionError"),
    ("lcs-by-distance", [(1, 1), half], "three costs"),
    ("least-factor", [61, ROWS], "at n = 4"),
    ("least-factor", [63, ROWS], "a smaller one"),
    ("least-factor", [62, 7], "no longer holds the sweep"),
    ("least-epsilon", [2], "has not begun"),
    ("least-epsilon", [4], "not the least"),
    ("least-epsilon", [0], "above 0"),
    ("late-turn", [3], "deal alike"),
    ("late-turn", [16], "4 bits"),
    ("rare-tape", [bytes(8)], "lighter by 1000"),
    ("rare-tape", [bytes(7)], "8 bytes"),
    ("enough-blocks", [8], "less than a weight"),
    ("enough-blocks", [13], "256 edges"),
    ("smaller-error", [100, 100], "with rotors"),
    ("smaller-error", [10, 1000], "with coins"),
    ("three-ones", [4, 6], "survives"),
    ("three-ones", [8, 3], "not come round"),
    ("three-ones", [8, 14], "fewer rounds"),
    ("three-ones", [16, 15], "not the smallest"),
    ("three-ones", [5, 4], "power of two"),
    ("narrowest-value", [17], "no less than pebbling"),
    ("narrowest-value", [19], "narrower ones too"),
]
IN_THE_PLAYGROUND = {"dirty-scratch", "noise", "square"}  # see tests/stepping/test_playground.py


def test_every_judge_is_tried_both_ways():
    assert {*COURSE, *CHECKS} - IN_THE_PLAYGROUND == set(RIGHT) == {name for name, *_ in WRONG}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_answer_is_accepted(name):
    assert repr(judge(name, *RIGHT[name])) == "✓ Solved."


@pytest.mark.parametrize(("name", "answer", "complaint"), WRONG, ids=[name for name, *_ in WRONG])
def test_a_wrong_answer_is_told_why_and_no_more(name, answer, complaint):
    said = judge(name, *answer)
    assert not said.solved and complaint in said.complaint and "the judge" not in said.complaint
    right, *more = RIGHT[name]
    if isinstance(right, int | np.integer) and not more and name != "late-turn":  # it has many
        assert not re.search(rf"\b{right}\b", said.complaint.replace(repr(answer[0]), ""))


@pytest.mark.parametrize("name", RIGHT)
def test_a_blank_is_no_mistake_and_nonsense_raises_nothing(name):
    assert "Not answered yet" in repr(judge(name, ..., *RIGHT[name][1:]))
    for nonsense in (None, "text", -1, 2.5, [], [[None]], {"a": 1}, print):
        assert not judge(name, *[nonsense] * len(RIGHT[name])).solved


def test_an_untouched_cell_is_a_blank():
    for said in judge("rotate", blank), judge("one-unhealthy-group", np.zeros((3, 32), int)):
        assert "Not answered yet" in repr(said)


def test_a_changed_call_of_the_judge_is_explained():
    with pytest.raises(InputError, match="must be one of"):
        judge("rotation", left)
    with pytest.raises(InputError, match=r"judge\('lucky-seed', walk_length, seed\)"):
        judge("lucky-seed", 4)


def test_the_judges_rules_agree_with_the_machine():
    def run(count, modulus, tape="zeros"):
        bank = allocate(count, modulus)

        @driver
        def main():
            with bank.prepared():
                output(bank[0])

        return catalytic.run(main, tape=tape, engine="reference")

    def healings(cells):
        tape = np.packbits(cells[..., None] >> np.arange(3) & 1, bitorder="little").tobytes()
        return run(9, 5, tape).routines["heal"].calls // 2

    assert judge("borrowed-bits", run(20, 11).catalytic_bits).solved
    assert (healings(cells(4, 3, 32)), healings(cells(4, 4, 4))) == (1, 0)
    counts = catalytic.edit_distance("at", "a", counts=True).details["counts"]
    assert judge("path-counts", {int(cost): count for cost, count in counts.items()}).solved
