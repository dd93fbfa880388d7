"""The four example files of docs/examples.md, against solutions that share no code with them."""

import itertools
import random
import re
import runpy
from functools import cache
from pathlib import Path

import networkx
import numpy as np
import pytest
from command_line import in_process
from pages import screens

import catalytic
from catalytic.analysis import predict
from catalytic.viewer import outline, recording

EXAMPLES = Path(__file__).parents[1] / "examples"
NAMES = ("matching", "threshold_circuit", "barrington", "williams")
TAPES = ("zeros", "ones", "mixed", "random")


@cache
def example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


@cache
def program(name, n):
    return example(name)["program"](n)


def run(name, n, inputs, **how):
    is_long = n > {"williams": 1, "threshold_circuit": 3}.get(name, n)  # and so worth compiling
    return catalytic.run(program(name, n), inputs, engine="native" if is_long else "quick", **how)


def samples(name, n, count):
    for seed in range(count):
        inputs = example(name)["sample"](n, random.Random(seed), "random")
        yield inputs, {"tape": TAPES[seed % 4], "seed": seed}


def test_matching_agrees_with_networkx_and_takes_both_branches():
    n, ways = 4, set()
    for inputs, how in samples("matching", n, 24):
        graph = networkx.Graph((e // n, n + e % n) for e in range(n * n) if inputs["edge"][e])
        result = run("matching", n, inputs, **how)
        pairs = {(row, n + column) for column, row in enumerate(result.answer)}
        if len(networkx.max_weight_matching(graph)) == n:
            assert networkx.is_perfect_matching(graph, pairs) and len(pairs) == n
        else:
            assert not pairs
        ways.add((bool(pairs), result.routines["auction"].calls))
    assert ways == {(True, 0), (True, 1), (False, 0)}


def tied_tape(n, blocks, generator):
    """Random weights, on which two matchings tie in just the first `blocks` blocks."""
    weights = []  # for n = 3, each is a byte
    orders = list(itertools.permutations(range(n)))
    while len(weights) < n**3:
        block = [generator.randrange(100, 110) for _ in range(n * n)]
        totals = sorted(sum(block[n * row + c] for row, c in enumerate(o)) for o in orders)
        if (totals[0] == totals[1]) == (len(weights) < blocks * n * n):
            weights += block
    return bytes(weights)


@pytest.mark.parametrize("tied", [0, 1, 2, 3])
def test_matching_compresses_just_the_tied_blocks(tied):
    for seed in range(4):
        tape = tied_tape(3, tied, random.Random(seed))
        result = run("matching", 3, {"edge": [1] * 9}, tape=tape)
        calls = {name: routine.calls for name, routine in result.routines.items()}
        assert (calls["compress"], calls["auction"]) == (2 * tied, tied == 3)
        assert sorted(result.answer) == [0, 1, 2]


def test_the_auction_keeps_its_prices_and_owners_in_the_freed_bits():
    edges = [1, 1, 1, 1, 0, 0, 0, 1, 1]  # row 1 has only column 0, and so evicts row 0
    tape = bytes([77] * 27)
    stepper = catalytic.debug(program("matching", 3), {"edge": edges}, tape=tape)
    stepper.break_at("auction")
    stepper.resume()
    assert [block >> 4 for block in stepper.tapes.catalytic[::9]] == [0, 0, 0]
    while not stepper.tapes.output:
        stepper.step()
    words = [(block >> 4 & 3, (block >> 6) - 1) for block in stepper.tapes.catalytic[::9]]
    assert words == [(2, 1), (1, 0), (1, 2)]
    assert run("matching", 3, {"edge": edges}, tape=tape).answer == [1, 0, 2]


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_the_threshold_circuit_agrees_with_matrices(n):
    answers = set()
    for inputs, how in samples("threshold_circuit", n, 12):
        values = np.array(inputs["x"])
        for wires in np.reshape(inputs["wire"], (-1, n, n)):
            values = (2 * wires @ values > wires.sum(axis=1)).astype(int)
        assert run("threshold_circuit", n, inputs, **how).answer == [values[0]]
        answers.add(values[0])
    assert answers == {0, 1}


@pytest.mark.parametrize("n", [1, 2, 5, 16])
def test_barrington_agrees_with_pythons_own_operators(n):
    def text(v, inputs):
        inner = (
            inputs["x"][v - n] if v >= n else " and ".join(text(2 * v + k, inputs) for k in (0, 1))
        )
        return f"({'not' if inputs['negated'][v] else ''} ({inner}))"

    answers = set()
    for inputs, how in samples("barrington", n, 16):
        answers.add(value := eval(text(1, inputs)))
        assert run("barrington", n, inputs, **how).answer == [value]
    assert answers == {0, 1}


def turing_machine(rule, tapes, steps):
    """A head turns round at each end of its tape, which takes a step."""
    state, heads, ways = 0, [0, 0], [1, 1]
    for _ in range(steps):
        new = rule[tapes[0][heads[0]] + 2 * tapes[1][heads[1]] + 4 * state]
        state = new >> 2
        for k, tape in enumerate(tapes):
            tape[heads[k]] = new >> k & 1
            if 0 <= heads[k] + ways[k] < len(tape):
                heads[k] += ways[k]
            else:
                ways[k] = -ways[k]
    return state


@pytest.mark.parametrize(("n", "first", "count"), [(1, 1, 8), (3, 2, 6), (4, 2, 12), (5, 4, 3)])
def test_williams_agrees_with_a_turing_machine(n, first, count):
    answers = set()
    for inputs, how in samples("williams", n, count):
        tapes = inputs["cells"][:first], inputs["cells"][first:]
        answers.add(state := turing_machine(inputs["rule"], tapes, n))
        assert run("williams", n, inputs, **how).answer == [state]
    assert answers == {0, 1}


def test_williams_is_predicted_to_pass_the_machines_cells_where_the_page_says():
    def saves(n):
        b, _, spans = example("williams")["shape"](n)
        return predict(example("williams")["program"], n).total_bits.high < b * sum(spans)

    assert not saves(4096) and saves(16384)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("matching", "< threshold(block, e)", "> threshold(block, e)"),
        ("threshold_circuit", "n + 1 - majority(g)", "n - majority(g)"),
        ("barrington", "INVERSE[g] if", "g if"),
        ("williams", "x[k] + (~start", "x[k] + (start"),
    ],
)
def test_check_and_verify_pass_and_check_notices_a_slip(name, right, wrong, tmp_path):
    file = EXAMPLES / f"{name}.py"
    report = in_process("check", file)
    assert "Every row holds" in report and "Warning" not in report
    assert "verdict: proved, for every tape" in in_process("verify", file)
    text = file.read_text(encoding="utf-8")
    (slipped := tmp_path / file.name).write_text(text.replace(right, wrong), encoding="utf-8")
    assert "wrong answers" in in_process("check", slipped, status=1)


@pytest.mark.parametrize(
    ("name", "orders"),
    [
        ("matching", "2^Θ(n log n) (exponential), work bits as n log n, borrowed bits as n³ log n"),
        ("williams", "2^Θ(√n log n) (exponential), work bits as √n log n, borrowed bits as √n log"),
    ],
)
def test_growth_needs_no_hints(name, orders):
    assert orders in in_process("predict", EXAMPLES / f"{name}.py", "--growth")


@pytest.mark.parametrize(
    ("name", "steps", "work"), [("threshold_circuit", 5, 34), ("barrington", 2, 20)]
)
def test_the_polynomial_ones_are_predicted_to_be_so(name, steps, work):
    """Their whole --growth takes ten seconds each."""
    small, large = (predict(example(name)["program"], 2**k) for k in (40, 60))
    assert round((large.steps.high // small.steps.high).bit_length() / 20) == steps
    assert large.work_bits.high - small.work_bits.high <= 20 * (work + 2)


@pytest.mark.parametrize("name", NAMES)
def test_each_tells_its_story(name, tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "MOST_MOMENTS", 200)  # little is recorded beside the story
    monkeypatch.setitem(outline.MOST_EVENTS, "native", 30)
    in_process("view", EXAMPLES / f"{name}.py", "--tape", "zeros", "-o", tmp_path / "run.html")
    texts = [screen["text"] for screen in screens(tmp_path / "run.html")]
    assert 12 <= len(texts) <= 25 and "?" in texts[0]
    assert not re.search(r"[{}]|\(s\)|Runs `|more turn", " ".join(texts))
