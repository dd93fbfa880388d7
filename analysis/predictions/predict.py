"""The resources of a problem at any size, or on one input."""

from collections.abc import Callable, Mapping
from numbers import Number
from typing import Any

from attrs import evolve

from ...machine import InputError
from ...programs.problem import Job, Plan, Problem, whole_number
from ...programs.shared.amounts import ZERO, Amount
from ...programs.shared.facts import Facts
from .. import hooks
from ..user_problem import Depths, Sampler, Template, depths_at, plan_of, problem_of
from .depths import depth_facts, evidence, has_statements, stays_within, tried_at_sizes
from .model import Model, Share
from .prediction import Estimate, Prediction, RoutineEstimates

LARGEST_EXPONENT = 1 << 14


def predict(
    problem: str | Template,
    n: Any,
    *instance: Any,
    depths: Depths = None,
    sample: Sampler | None = None,
    **options: Any,
) -> Prediction:
    """The meters at size n, read from the program's instructions.

    `problem` is a name such as "stconn", or a function from n and the options to a driver. With a
    name, an input may stand in place of n, as for `debug`: `predict("lcs", "kitten", "sitting")`.

    For a routine of your own that calls itself, `depths` gives the most calls of it that are
    open at once. That is tested on a short run, with inputs from `sample`. Nothing else is run.
    """
    described = problem_of(problem, options, sample)
    if isinstance(problem, str) and (instance or not isinstance(n, Number | None)):
        job = hooks.job_of(problem, n, *instance, **options)
        return predict_job(job, depths_at(depths, None, options))
    if instance:
        raise InputError("a program of your own takes its size, and options by name")
    if whole_number(n, "n", 0) > 1 << LARGEST_EXPONENT:
        raise InputError(f"n can be at most 2^{LARGEST_EXPONENT}")
    plan, stated = plan_of(described, n, options), depths_at(depths, n, options)
    facts = _facts(plan, plan.facts, stated)
    assumed = [described.assumes(n, **options)] if described.assumes else []
    if stated or has_statements(plan.program):
        assumed.append(tried_at_sizes(described, n, depths, options))
    return evolve(_read(described.name, plan, facts, assumed), n=n)


def untested(problem: Problem, n: int, depths: Depths, options: Mapping[str, Any]) -> Prediction:
    """As `predict`, but it takes the program's own statements on trust."""
    plan = plan_of(problem, n, options)
    return _read(problem.name, plan, _facts(plan, plan.facts, depths_at(depths, n, options)), [])


def predict_job(job: Job, depths: Mapping[str, int] | None = None) -> Prediction:
    """The meters on the job's own input, whatever the catalytic tape holds."""
    facts, assumed = _facts(job.plan, job.encoding.facts or job.plan.facts, depths), []
    if depths or has_statements(job.plan.program):
        tried = stays_within(job.plan.program, job.encoding.inputs, depths or {}, "")
        assumed.append(evidence("" if tried else None))
    return _read(job.problem, job.plan, facts, assumed)


def _facts(plan: Plan, ours: Callable[[], Facts] | None, depths: Mapping[str, int] | None) -> Facts:
    if ours and depths:
        raise InputError("depths go with a program of your own")
    return ours() if ours else depth_facts(plan.program, depths or {})


def _read(problem: str, plan: Plan, facts: Facts, assumed: list[str]) -> Prediction:
    model = Model(plan.program, facts)
    work, shares = _estimate(model.work_bits), model.routines
    return Prediction(
        problem=problem,
        n=None,
        steps=_estimate(model.steps),
        work_bits=work,
        catalytic_bits=_estimate(model.catalytic_bits),
        address_bits=Estimate(*map(plan.program.address_bits, _ends(work))),
        counters={
            name: _estimate(shares.get(routine, Share(ZERO, ZERO)).calls)
            for name, routine in plan.counters.items()
        },
        parameters=dict(plan.parameters),
        instructions=plan.program.size,
        widest_word=plan.program.widest_word,
        assumptions=(*assumed, *facts.assumptions),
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
