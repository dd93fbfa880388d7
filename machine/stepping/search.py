"""Finds the nearest stop: run ever longer stretches, and halve one that may hold it."""

from collections.abc import Sequence

from .. import reference
from ..machine import FOREVER
from ..state import State
from .breakpoints import Breakpoint
from .timeline import SPACING, Timeline

SHORT = 1 << 12  # a stretch that is looked at step by step
CROWDED = 1 << 15  # so is one up to this long, if it has a chance in every SHORT steps

Hit = tuple[int, Breakpoint, str]  # the step, and what stops there and why


class Search:
    def __init__(self, timeline: Timeline, origin: State) -> None:
        self._timeline = timeline
        self.reached = origin  # no stop lies between the origin and this

    def forward(
        self, points: Sequence[Breakpoint], depth: int = 1, until: int = FOREVER
    ) -> Hit | None:
        """Go on to the first stop, to step `until`, or until fewer than `depth` frames are left."""
        timeline, length = self._timeline, 16
        longest = 32 * SPACING[timeline.engine]
        while len((low := self.reached).frames) >= depth and low.steps < until:
            if timeline.is_last(low):
                break
            high = timeline.advance(low, min(until, low.steps + length), depth)
            if hit := self._within(points, low, high, backward=False):
                return hit
            length = min(length * (8 if points else 64), longest + 8 * high.passed_steps)
        return None

    def backward(
        self, points: Sequence[Breakpoint], floor: int = 0, including_here: bool = False
    ) -> Hit | None:
        """Go back to the last stop before here, or else to step `floor`."""
        timeline, length = self._timeline, 16
        if points and not including_here:
            self.reached = timeline.at(max(floor, self.reached.steps - 1))
        # A stop at `floor` shows only in the step that leads to it.
        while points and (high := self.reached).steps > max(0, floor - 1):
            low = timeline.at(max(0, floor - 1, high.steps - length))
            if hit := self._within(points, low, high, backward=True):
                return hit
            length *= 8
        self.reached = timeline.at(floor)
        return None

    def _within(
        self, points: Sequence[Breakpoint], low: State, high: State, backward: bool
    ) -> Hit | None:
        """The nearest stop after `low` and up to `high`."""
        chances = {point: n for point in points if (n := point.chances(low, high))}
        points, gap = list(chances), high.steps - low.steps
        if points and gap > min(CROWDED, SHORT * sum(chances.values())):
            middle = self._timeline.advance(low, low.steps + gap // 2)
            first, second = [(low, middle), (middle, high)][:: -1 if backward else 1]
            return self._within(points, *first, backward) or self._within(points, *second, backward)
        if points and (hit := self._scan(points, low, high.steps, backward)):
            if hit[0] - low.steps > SHORT // 8:
                self._timeline.remember(low)
                low = self._timeline.at(hit[0])
            self.reached = self._timeline.advance(low, hit[0])
            return hit
        self.reached = low if backward else high
        return None

    def _scan(self, points: list[Breakpoint], low: State, end: int, backward: bool) -> Hit | None:
        setup, state, hit = self._timeline.setup, low.copy(), None
        if self._timeline.progress:
            self._timeline.progress(low.steps)
        triggers = frozenset().union(*(point.triggers for point in points))
        arrivals = frozenset().union(*(point.arrivals for point in points))
        frames = state.frames
        while state.steps < end and (backward or not hit):
            pc = frames[-1].pc
            due = {p: p.before(state) for p in points if pc in p.triggers} if pc in triggers else {}
            reference.step(setup, state)
            if due or (frames and frames[-1].pc in arrivals):
                for point in points:
                    could = point in due or (frames and frames[-1].pc in point.arrivals)
                    if could and (why := point.stops(state, due.get(point))):
                        hit = (state.steps, point, why)
                        break
        return hit
