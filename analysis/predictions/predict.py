"""The resources of a problem at any size."""

from collections.abc import Mapping
from typing import Any

from ...machine import InputError
from ...programs.costs.amounts import ZERO, Amount, between
from ...programs.costs.facts import Behaviour, Facts, Recursion
from ...programs.problem import Plan, whole_number
from ..own import Template, plan_of, problem_of
from .model import Model, Share
from .prediction import Estimate, Prediction, RoutineEstimates

LARGEST_EXPONENT = 1 << 14


def predict(
    problem: str | Template, n: int, *, depths: Mapping[str, int] | None = None, **options: Any
) -> Prediction:
    """The meters at size n, read from the program's instructions. Nothing is run.

    `problem` is a name such as "stconn", or a function from n and the options to a driver. For
    a routine of your own that calls itself, `depths` gives the most frames that it has at once.
    """
    described = problem_of(problem, options)
    if whole_number(n, "n", 0) > 1 << LARGEST_EXPONENT:
        raise InputError(f"n can be at most 2^{LARGEST_EXPONENT}")
    plan = plan_of(described, n, options)
    if plan.facts and depths:
        raise InputError("depths go with a program of your own")
    model = Model(plan.program, plan.facts() if plan.facts else _own_facts(plan, depths or {}))
    work, shares = _estimate(model.work_bits), model.routines
    return Prediction(
        problem=described.name,
        n=n,
        steps=_estimate(model.steps),
        work_bits=work,
        catalytic_bits=_estimate(model.catalytic_bits),
        address_bits=Estimate(*map(plan.program.address_bits, _ends(work))),
        counters={
            name: _estimate(shares.get(routine, Share(ZERO, ZERO)).calls)
            for name, routine in plan.counters.items()
        },
        parameters=dict(plan.parameters),
        instructions=len(plan.program.instructions),
        widest_word=plan.program.widest_word,
        routines={
            name: RoutineEstimates(_estimate(share.calls), _estimate(share.steps))
            for name, share in shares.items()
        },
    )


def _estimate(amount: Amount) -> Estimate:
    return Estimate(*amount.whole())


def _ends(work: Estimate) -> tuple[int, int, int]:
    assert work.high is not None, "every recursion has a stated depth"
    return work.low, work.expected, work.high


def _own_facts(plan: Plan, depths: Mapping[str, int]) -> Facts:
    if not isinstance(depths, Mapping):
        raise InputError("depths must be a dictionary from a routine's name to a number of frames")
    if unknown := set(depths) - {code.name for code in plan.program.codes}:
        raise InputError(f"depths names `{min(unknown)}`, and the program has no such routine")
    deepest = {name: whole_number(most, f"the depth of {name}") for name, most in depths.items()}
    routines = {
        name: Behaviour({}, Recursion(between(1, most, most), even=False))
        for name, most in deepest.items()
    }
    return Facts(routines=routines)
