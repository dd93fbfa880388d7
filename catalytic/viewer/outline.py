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

MOST_EVENTS = {"native": 700, "quick": 200, "reference": 500}  # for the quick one, a browser waits
MOST_TURNS = 30  # of one loop in one call; the others are skipped
A_CALL_AGAIN, A_DRIVER_AGAIN = 2, 6  # the cost in a later turn of a loop


@define
class _Call:
    cost: int
    is_a_screen: bool = False  # its caller is on the story's way, so it is opened before others
    is_on_the_way: bool = False
    turns: Counter[int] = field(factory=Counter)  # by the instruction that begins them
    made: Counter[object] = field(factory=Counter)  # its calls, by their place and by their code


class Outline:
    def __init__(self, walker: Walker, stop: int, most: int, patience: int) -> None:
        """Up to about `most` moments. Opening calls may repeat `patience` steps of the engine."""
        self._walker, self._stop, self._most = walker, stop, most
        self._moments: dict[int, Moment] = {}  # by step
        self._calls = {0: _Call(0, is_on_the_way=True)}  # by the step at which they began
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
        events = MOST_EVENTS[self._walker.observer.timeline.engine]
        return self._events < events and len(self._moments) < 2 * self._most // 3

    def _open(self, entry: State) -> None:
        passed: State | None = None
        floor = len(entry.frames)
        for moment in self._walker.walk(entry, floor, self._stop, self._passes, skips=self._skips):
            state = moment.state
            if passed and moment.event == "pass":
                effort = state.steps - passed.steps - state.passed_steps + passed.passed_steps
                call = self._calls[passed.steps]
                cost = 0 if call.is_a_screen else call.cost + 1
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

    def _skips(self, state: State) -> bool:
        turns, pc = self._calls[state.frames[-1].entered].turns, state.frames[-1].pc
        turns[pc] += 1
        return turns[pc] > min(MOST_TURNS, self._most // 40)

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
            call = _Call(caller.cost + cost, caller.is_on_the_way and not caller.made[site])
            caller.made.update((site, code))
            if walker.is_on_the_way(state):
                call = _Call(0, is_on_the_way=True)
                self._opened.add(frame.entered)
            self._calls[frame.entered] = call
        return len(self._moments) >= self._most or frame.entered not in self._opened
