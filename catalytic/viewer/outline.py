"""A long run from start to end in few moments: some calls are opened, and the rest passed over.

Each call has a cost, which is its caller's and more if it repeats or undoes something. The
cheapest are opened first. So one way leads down to single updates, and every level is seen whole.
"""

from collections import Counter
from heapq import heappop, heappush

from attrs import define, field

from ..machine.state import State
from .walking import Moment, Walker

MOST_EVENTS = 500
MOST_OF_ONE_CALL = 600  # moments; the rest of a longer call is passed over
A_CALL_AGAIN, A_DRIVER_AGAIN = 2, 6  # the cost in a later turn of a loop
ONLY_NOISE = 2  # and on top, when nothing has been added to the registers yet


@define
class _Call:
    cost: int
    only_noise: bool = False  # it is a driver that began with nothing added to the registers
    moments: int = 0
    made: Counter[object] = field(factory=Counter)  # its calls, by their place and by their code
    on_noise: object = None  # the routine of its last call that began with nothing added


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
        for moment in self._walker.walk(entry, len(entry.frames), self._stop, self._passes):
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

    def _passes(self, state: State) -> bool:
        walker, frame = self._walker, state.frames[-1]
        if frame.entered not in self._calls:
            code = walker.observer.program.code_at[frame.pc]
            if code not in walker.told or code in walker.set_ups:
                return True
            caller, site = self._calls[state.frames[-2].entered], state.frames[-2].pc
            driver = code.procedure.kind == "driver"
            if caller.made[site]:
                cost = A_DRIVER_AGAIN if driver else A_CALL_AGAIN
            else:
                cost = int(not driver and (code.backward or code in caller.made))
            fresh = any(reader.is_fresh(state) for reader in walker.observer.banks.values())
            undoes_noise = code.backward and caller.on_noise is code.procedure
            cost += ONLY_NOISE if not driver and (fresh or caller.only_noise or undoes_noise) else 0
            if fresh or undoes_noise:
                caller.on_noise = None if undoes_noise else code.procedure
            caller.made.update((site, code))
            self._calls[frame.entered] = _Call(caller.cost + cost, fresh and driver)
            if not cost and self._has_room():
                self._opened.add(frame.entered)
        full = (
            self._calls[frame.entered].moments > MOST_OF_ONE_CALL
            or len(self._moments) >= self._most
        )
        return full or frame.entered not in self._opened
