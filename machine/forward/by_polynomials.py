"""Passes over a polynomial call, and charges the work to the policy's credit."""

from ..polynomial.calls import Calls
from ..state import State
from .forwarder import Pulse
from .policy import Policy
from .summaries import SAVINGS

A_STEP = 3000  # the work of one in Python
_AN_ATTEMPT = 100  # steps, with the change of engine


class _Enough(Exception):
    """The call does not end in time, or the credit is used up."""


def pass_polynomial(calls: Calls, policy: Policy, state: State, target: int, pulse: Pulse) -> bool:
    """The call has just been entered, and must end by step `target`."""
    spent, reached = _AN_ATTEMPT * A_STEP, 0

    def spend(steps: int) -> None:
        nonlocal spent, reached
        spent, reached = spent + steps * A_STEP, max(reached, calls.reached)
        if state.steps + reached > target or policy.credit + (reached >> policy.pace) < spent:
            raise _Enough
        pulse(reached)

    calls.spend = spend
    try:
        summary = calls.summary(state)
        reached = summary.end.steps if summary else 0
    except _Enough:
        summary = None
    balance = policy.credit + (reached >> policy.pace) - spent
    if not summary or state.steps + reached > target:
        policy.credit = min(balance, policy.credit)
        return False
    calls.take(summary, state)
    policy.credit = min(balance, SAVINGS)
    state.passed_calls += 1
    state.passed_steps += reached
    return True
