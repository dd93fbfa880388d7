"""Shares a verification's time among its phases."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ...machine import OverBudget

_KEPT = 0.95  # of the time. Starting and reporting take the rest
_BETWEEN_REPORTS = 0.1  # seconds


class OutOfTime(OverBudget):
    def __init__(self) -> None:
        super().__init__("the time ran out; --seconds gives more")


class Clock:
    def __init__(self, seconds: float, progress: Callable[[str], object] | None) -> None:
        """`progress` hears the name of the current phase."""
        self.seconds, self._progress = seconds, progress
        self._due = time.monotonic()
        self._end, self._phase = self._due + _KEPT * seconds, ""
        self._once = 0.0

    @property
    def recurring_time(self) -> float:
        """A time in seconds, which stands still during work that is done only `once`."""
        return time.monotonic() - self._once

    @contextmanager
    def once(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._once += time.monotonic() - began

    @property
    def left(self) -> float:
        """Of the current phase."""
        return self._end - time.monotonic()

    @contextmanager
    def phase(self, name: str, share: float = 1) -> Iterator[None]:
        """It gets that share of what is left of the phase that it is part of."""
        outer = self._end, self._phase
        self._end, self._phase = self._end - (1 - share) * max(0, self.left), name
        try:
            self.pulse()
            yield
        finally:
            self._end, self._phase = outer

    def pulse(self, steps: int = 0) -> None:
        """All that takes long calls this often."""
        if (now := time.monotonic()) > self._end:
            raise OutOfTime
        if self._progress and now >= self._due:
            self._due = now + _BETWEEN_REPORTS
            self._progress(self._phase)
