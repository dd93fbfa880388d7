"""Facts that stand beside their loops, and recursions whose depth is derived."""

import random
import runpy
from pathlib import Path

import pytest
from generated_programs import load

import catalytic
from catalytic import DefinitionError, InputError
from catalytic.analysis import predict

TREE = Path(__file__).parents[1] / "samples" / "tree_evaluation.py"
HALVING = """
def program(n):
    given = Input(x=range(n + 1))

    @driver
    def main():
        rest = variable(range(n + 1), given.x)
        while rest > 0:
            {loop}
            if rest & 1:
                {branch}
                output(1)
            rest >>= 1

    return main
"""


def halving(loop="pass", branch="pass", source=HALVING):
    return load(source.format(loop=loop, branch=branch))["program"]


def largest(n, generator, family):
    return {"x": n}


def test_a_fact_takes_no_step_and_bounds_the_prediction():
    plain, told = halving(), halving("expect(turns=n.bit_length())", "expect(share=1)")
    steps = catalytic.run(told(15), {"x": 15}).steps
    assert steps == catalytic.run(plain(15), {"x": 15}).steps
    assert predict(plain, 15).steps.high is None
    assert predict(told, 15, sample=lambda n, *_: {"x": n} if n == 15 else {}).steps == steps


def test_renaming_a_variable_breaks_no_fact():
    fact = "expect(turns=(0, n.bit_length()))"
    programs = (halving(fact, source=s) for s in (HALVING, HALVING.replace("rest", "left")))
    first, second = (predict(program, 2**200, sample=largest).steps for program in programs)
    assert first == second and first.high < 10 * 201


def test_a_wrong_fact_is_caught_by_a_short_run():
    with pytest.raises(InputError, match="an `expect` is wrong at n = 8"):
        predict(halving("expect(turns=(0, 2))"), 2**100, sample=largest)


@pytest.mark.parametrize(
    ("loop", "message"),
    [
        ("expect(share=1)", "directly inside an `if`"),
        ("expect(3)", "directly inside a loop"),
        ("expect(turns=rest)", "`rest` is on the machine"),
    ],
)
def test_a_misplaced_fact_is_refused_at_its_line(loop, message):
    with pytest.raises(DefinitionError, match=f"line 9: .*{message}"):
        halving(loop)(4)


@pytest.mark.parametrize("value", ["'many'", "(3, 1)", "-1", "1 // 0", "unknown"])
def test_a_fact_that_is_no_amount_is_refused_at_its_line(value):
    with pytest.raises(InputError, match="line 9: `turns` cannot be used"):
        predict(halving(f"expect(turns={value})"), 4)


@pytest.mark.parametrize("height", [1, 2])
def test_two_routines_that_call_each_other_are_followed_to_their_end(height):
    tree = runpy.run_path(str(TREE))
    prediction = predict(tree["program"], height)
    for tape in ("zeros", "mixed"):
        inputs = tree["sample"](height, random.Random(0), "random")
        result = catalytic.run(tree["program"](height), inputs, tape=tape)
        assert result.steps in prediction.steps and result.work_bits in prediction.work_bits
        assert all(
            m.steps in prediction.routines[name].steps for name, m in result.routines.items()
        )
    assert prediction.routines["add"].calls == result.routines["add"].calls == tree["calls"](height)
    assert prediction.steps.high < 20 * prediction.steps.low
    assert predict(tree["program"], 200).routines["add"].calls == tree["calls"](200)


RECURSION = """
def program(n):
    given = Input(x=range(n + 1))

    @function
    def count(k: Annotated[int, range(2 * n + 1)]) -> Annotated[int, range(1)]:
        {fact}
        if k {test}:
            return 0
        return count({down}) + count({down})

    @driver
    def main():
        output(count({start}))

    return main
"""


@pytest.mark.parametrize(
    ("test", "down", "start", "fact", "exact"),
    [
        ("== 0", "k - 1", "n", "pass", True),
        (">= n", "2 * k + 1", "0", "pass", True),
        ("< 2", "k // 2", "given.x", "pass", False),
        ("% 3 == 0", "k + 1", "given.x % 3", "expect(depth=3)", False),
    ],
)
def test_every_run_of_a_recursion_is_within_its_prediction(test, down, start, fact, exact):
    program = load(RECURSION.format(test=test, down=down, start=start, fact=fact))["program"]
    prediction = predict(program, 7, sample=largest)
    assert prediction.steps.exact == exact and prediction.steps.high is not None
    for x in range(8):
        result = catalytic.run(program(7), {"x": x}, engine="reference")
        assert result.steps in prediction.steps and result.work_bits in prediction.work_bits


def test_a_depth_that_cannot_be_derived_is_asked_for_and_then_tested():
    source = RECURSION.format(test="% 3 == 0", down="k + 1", start="given.x % 3", fact="{}")
    with pytest.raises(InputError, match=r"count calls itself.*expect\(depth=…\)"):
        predict(load(source.format("pass"))["program"], 7)
    with pytest.raises(InputError, match="at most 2 frames"):
        predict(load(source.format("expect(depth=2)"))["program"], 7, sample=largest)
