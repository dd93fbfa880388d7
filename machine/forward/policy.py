"""Decides when to use fast-forward, by counted steps and work. No decision looks at the clock.

The kernels set their work against the steps that it saves. When that has used up their credit,
the engine steps for long enough to make the loss a small share of the run.
"""

from math import inf

from ..state import State
from .scope import Scope
from .summaries import SAVINGS

# All in units of work.
PATIENCE = 10**8  # between looks at whether there are calls to pass over
TRIAL = 5 * 10**7  # what an attempt may lose
WARM = 10**7  # in a tracer, before it is optimised
A_STOP = 2 * 10**7  # at an exact step, of which a stepper makes many
REST = 25  # times the loss is spent stepping


class Policy:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        # A high guess at the pace of stepping, so that what counts as a gain is one.
        self.pace = 4 if scope.tabled else 1 if scope.polynomial else 2
        self.engaged = False
        self.credit, self.warm = TRIAL, WARM
        self.wake: float = PATIENCE << self.pace if scope.gated else inf  # when `review` is due
        self._seen = self._calls = self._looks = 0

    def expect_gains(self) -> None:
        """Start at once, and with all the credit there is."""
        if self.scope.gated:
            self.credit = SAVINGS
            self._engage()

    def resume(self, state: State) -> None:
        """A stepper may have moved to another state, which must not count as stepping."""
        if not self.engaged:
            self.wake += state.steps - self._seen

    def pause(self, state: State, at_target: bool) -> None:
        self._seen = state.steps
        self.wake -= A_STOP << self.pace if at_target else 0

    def review(self, state: State) -> None:
        """Engage once calls that could be passed over have been seen at two looks."""
        calls = sum(state.executed[code.entry] for code in self.scope.gated)
        self._looks += calls != self._calls
        self._calls = calls
        self.wake += PATIENCE << self.pace
        if self._looks >= 2:
            self._engage()

    def rest(self, state: State) -> None:
        self.wake = state.steps + (REST * (TRIAL - self.credit) << self.pace)
        self.engaged, self.credit = False, TRIAL

    def _engage(self) -> None:
        self.engaged, self.wake = True, inf
