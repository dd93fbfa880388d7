"""Predicts how long the native engine takes over a job, with and without fast-forward."""

from math import prod

from ..machine import OverBudget
from ..machine.assembly.capacity import check_capacity
from ..machine.forward.scope import Scope
from ..machine.native.flow import Flow
from ..machine.native.strategy import Strategy
from ..machine.stepping.places import Places
from ..programs.problem import Job
from .predictions.model import Model

# Work is counted in the time of one step. Scans for a register's cell are cached, and are free.
WORK_PER_SECOND = 2 * 10**9
_A_SUMMARY = 1000
_AN_ENTRY = 2  # of a matrix that is applied
_VARIANTS = 6  # of each call in a propagation: three orders of its vectors, in two directions


def stepping_work(model: Model) -> int:
    return sum(_steps(model).values())


def forwarding_work(job: Job, model: Model) -> int:
    """A routine that is passed over costs only its distinct calls. Applying them comes on top."""
    program, steps = job.plan.program, _steps(model)
    try:
        check_capacity(program)
    except OverBudget:
        return stepping_work(model)
    scope = Scope(Flow(program), Strategy(program))
    calls = {name: max(1, share.calls.whole()[1]) for name, share in model.routines.items()}
    distinct, work = _by_ranges(scope), 0
    if job.plan.distinct:
        base_case, different, entries = job.plan.distinct(job.plan.parameters, calls)
        distinct, work = {base_case: _VARIANTS * different}, _AN_ENTRY * entries
    traced = {code.name for code in scope.traced}
    # The routines that have no count of their own go with the most frequent one that has.
    if not (leading := max(distinct, key=calls.__getitem__, default=None)):
        return stepping_work(model)
    for name, own in steps.items():
        counted = name if name in distinct else leading
        share = min(distinct[counted], calls[counted])
        work += own * share // calls[counted] if name in traced else own
    return min(work + _A_SUMMARY * sum(distinct.values()), stepping_work(model))


def _steps(model: Model) -> dict[str, int]:
    free = {code.name for code in Places(model.program).locators}
    return {name: s.steps.whole()[1] for name, s in model.routines.items() if name not in free}


def _by_ranges(scope: Scope) -> dict[str, int]:
    """No more calls differ than their keys can, unless a word outside the keys changes."""
    distinct: dict[str, int] = {}
    for code in () if scope.steady else scope.summarised:
        words = (*code.procedure.parameters, *scope.key_words(code))
        keys = prod((word.values.high - word.values.low + 1) ** word.words for word in words)
        distinct[code.name] = distinct.get(code.name, 0) + keys
    return distinct
