"""Ways to hold fast-forward against the reference engine, and against predictions."""

import random

from affine_programs import INPUTS

from catalytic import CatalyticError, Machine
from catalytic.analysis import budget
from catalytic.analysis.measure import measure
from catalytic.machine import Limits
from catalytic.programs.catalog import problem_named

TAPES = ("random", "zeros", "ones", "mixed")


def outcome(machine, until=None):
    try:
        machine.run(until)
    except CatalyticError as error:
        return type(error), str(error)
    return None


def compare(program, seed, limits=Limits(steps=120_000)):  # noqa: B008
    """One machine stops at random steps, and one goes through in one go."""
    rng, options = random.Random(seed), {"tape": TAPES[seed % 4], "seed": seed, "limits": limits}
    slow = Machine(program, INPUTS, engine="reference", **options)
    stopping, direct = (Machine(program, INPUTS, **options) for _ in range(2))
    ended = None
    while not ended and not slow.halted:
        until = slow.steps + rng.choice([1, 300, 3000, 9000, 30_000])
        ended = outcome(slow, until)
        assert outcome(stopping, until) == ended
        assert stopping.state == slow.state
    assert outcome(direct) == ended
    assert direct.state == slow.state
    assert direct.meters() == slow.meters()
    return direct, ended


def sample_job(name, n, family="random", **options):
    problem = problem_named(name)
    return problem.job(*problem.sample(n, random.Random(n), family), **options)


def measured(job, **options):
    result = measure(job, seed=3, **options)
    low, _, high = budget.model_of(job).steps.whole()
    assert low <= result.steps <= high
    assert result.restored and result.passed_over["steps"] > 0.9 * result.steps
    return result
