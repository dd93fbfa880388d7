"""Predicts how long the native engine takes over a job, with and without fast-forward."""

from collections import Counter
from collections.abc import Container, Iterable
from fractions import Fraction
from functools import lru_cache
from math import prod

from ..machine import OverBudget
from ..machine.assembly.capacity import check_capacity
from ..machine.forward.scope import Scope, shared_words
from ..machine.native.flow import Flow
from ..machine.native.lanes import widened
from ..machine.native.layout import Layout
from ..machine.native.strategy import Strategy
from ..machine.polynomial.names import exchangeable, names_of
from ..machine.program import Code
from ..machine.stepping.places import Places
from ..programs.problem import Job
from .predictions.model import Model

# Work is counted in the time of one step. A scan for a register's cell is free if it is cached.
WORK_PER_SECOND = 2 * 10**9
_IN_LANES = 8  # steps in that time
_CACHED_BITS = 1 << 24  # of tapes, beyond which a step often waits for memory
_UNCACHED = 3  # for such a step
_IN_A_TRACER = Fraction(1, 2)  # for each step, as it reduces no register
_BY_HAND = Fraction(14_000)  # for each step of a polynomial call that is followed
_A_SUMMARY = 1500
_A_NANOSECOND = 2
_VARIANTS = 6  # of each call in a propagation: three orders of its vectors, in two directions


def stepping_work(model: Model) -> int:
    return sum(_work(model).values())


def forwarding_work(job: Job, model: Model) -> int:
    """A routine that is passed over costs only its distinct calls. Applying them comes on top."""
    program, steps = job.plan.program, _work(model)
    try:
        check_capacity(program)
    except OverBudget:
        return sum(steps.values())
    scope = Scope(Flow(program), Strategy(program))
    calls = {name: max(1, share.calls.whole()[1]) for name, share in model.routines.items()}
    traced, slowness, work = scope.traced, _IN_A_TRACER, 0
    distinct = _by_ranges([] if scope.steady else scope.summarised)
    if job.plan.distinct:
        base_case, different, nanoseconds = job.plan.distinct(job.plan.parameters, calls)
        distinct, work = Counter({base_case: _VARIANTS * different}), _A_NANOSECOND * nanoseconds
    elif scope.polynomial:
        traced, slowness = [*{c for root in scope.polynomial for c in scope.reach[root]}], _BY_HAND
        distinct = _by_ranges(traced, exchangeable(program))
    # The routines that have no count of their own go with the most frequent one that has.
    if not (leading := max(distinct, key=calls.__getitem__, default=None)):
        return sum(steps.values())
    for name, own in steps.items():
        counted = name if name in distinct else leading
        share = slowness * Fraction(min(distinct[counted], calls[counted]), calls[counted])
        work += int(own * share) if any(c.name == name for c in traced) else own
    return min(work + _A_SUMMARY * distinct.total(), sum(steps.values()))


@lru_cache(maxsize=8)
def _work(model: Model) -> dict[str, int]:
    program = model.program
    strategy = Strategy(program)
    free = {code.name for code in Places(program).locators if code in strategy.keys}
    quick = {code.name for code in widened(program, Layout(program, Flow(program), strategy))}
    slowness = _UNCACHED if program.catalytic_bits + program.input_bits > _CACHED_BITS else 1
    return {
        name: steps // _IN_LANES if name in quick else steps * slowness
        for name, steps in ((name, own.steps.whole()[1]) for name, own in model.routines.items())
        if name not in free
    }


def _by_ranges(codes: Iterable[Code], exchanged: Container[Code] = ()) -> Counter[str]:
    """No more calls differ than their arguments and the shared words that they use can."""
    distinct = Counter[str]()
    for code in codes:
        names = names_of(code) if code in exchanged else []
        words = [v for v in (*code.procedure.parameters, *shared_words([code])) if v not in names]
        distinct[code.name] += prod((v.values.high - v.values.low + 1) ** v.words for v in words)
    return distinct
