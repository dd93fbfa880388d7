"""A long run from start to end in few moments: some calls are opened, and the rest passed over.

The calls on the story's way are opened at once. Each other has a cost, which is its caller's and
more if it repeats or undoes something. The cheapest are opened first. So from every screen, one way
leads down towards single updates.
"""

from collections import Counter
from heapq import heappop, heappush

from attrs import define, field

from ..machine.state import State
from .walking import Moment, Walker

MOST_EVENTS = 500
MOST_OF_ONE_CALL = 240  # moments; after so many, its loops are skipped to their ends
A_CALL_AGAIN, A_DRIVER_AGAIN = 2, 6  # the cost in a later turn of a loop


@define
class _Call:
    cost: int
    moments: int = 0
    made: Counter[object] = field(factory=Counter)  # its calls, by their place and by their code


class Outline:
    def __init__(self, walker: Walker, stop: int, most: int, patience: int) -> None:
        """Up to about `most` moments. Opening calls may repeat `patience` steps of the engine."""
        self._walker, self._stop, self._most = walker, stop, most
        self._moments: dict[int, Moment] = {}  # by step
        self._calls = {0: _Call(0)}  # by the step at which they began
        self._opened = {0}
        self._waiting: list[tuple[int, int, int, int]] = []  # cost, depth, start and effort
        self._events = 0
        self._open(walker.observer.timeline.start)
        while self._waiting and (self._has_room() or self._waiting[0][0] < 0):
            _, _, entered, effort = heappop(self._waiting)
            if effort <= patience:
                patience -= effort
                self._opened.add(entered)
                self._moments[entered] = self._moments[entered]._replace(shown=True)
                self._open(self._moments[entered].state)

    @property
    def moments(self) -> list[Moment]:
        return [self._moments[step] for step in sorted(self._moments)]

    def _has_room(self) -> bool:
        return self._events < MOST_EVENTS and len(self._moments) < 2 * self._most // 3

    def _open(self, entry: State) -> None:
        passed: State | None = None
        floor = len(entry.frames)
        for moment in self._walker.walk(entry, floor, self._stop, self._passes, skips=self._skips):
            state = moment.state
            if passed and moment.event == "pass":
                effort = state.steps - passed.steps - state.passed_steps + passed.passed_steps
                cost = self._calls[passed.steps].cost
                heappush(self._waiting, (cost, len(passed.frames), passed.steps, effort))
            elif passed and passed.steps not in self._opened:
                # The run fails or the page ends inside it. So the way there is opened first.
                self._opened.update(frame.entered for frame in state.frames)
                heappush(self._waiting, (-1, len(passed.frames), passed.steps, 0))
            if state.steps and state.steps == entry.steps:
                continue
            self._events += bool(moment.event)
            kept = self._moments[state.steps] = moment.kept()
            openable = moment.event == "enter" and not moment.shown and state.steps in self._calls
            passed = kept.state if openable else None
            if state.frames and (call := self._calls.get(state.frames[-1].entered)):
                call.moments += 1

    def _skips(self, state: State) -> bool:
        return self._calls[state.frames[-1].entered].moments > min(
            MOST_OF_ONE_CALL, self._most // 4
        )

    def _passes(self, state: State) -> bool:
        walker, frame = self._walker, state.frames[-1]
        if frame.entered not in self._calls:
            code = walker.observer.program.code_at[frame.pc]
            if code not in walker.told or code in walker.set_ups:
                return True
            caller, site = self._calls[state.frames[-2].entered], state.frames[-2].pc
            if caller.made[site]:
                cost = A_DRIVER_AGAIN if code.procedure.kind == "driver" else A_CALL_AGAIN
            else:
                cost = int(code.backward or code in caller.made)
            caller.made.update((site, code))
            if on_the_way := walker.is_on_the_way(state):
                self._opened.add(frame.entered)
            self._calls[frame.entered] = _Call(0 if on_the_way else caller.cost + cost)
        return len(self._moments) >= self._most or frame.entered not in self._opened
