"""Chooses the moments of a run that a page holds: a window, and how finely it is taken."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from attrs import define

from ..machine import InputError
from ..machine.effects import CONTENTS
from ..machine.program import Code
from ..machine.state import State
from ..machine.stepping.breakpoints import breakpoint_at
from ..machine.stepping.observer import Observer
from ..machine.stepping.search import Search
from ..machine.stepping.timeline import WARM_UP
from ..programs.problem import whole_number

MOST_MOMENTS = 4000
SHORT_CALL = 200
LONGEST_WINDOW = {"native": 2 * 10**9, "reference": 500_000}  # unless its end is given


@define
class Grain:
    """Every instruction, or the source lines down to a call depth."""

    instructions: bool = False
    depth: int | None = None
    only_writers: bool = False  # pass over the calls that cannot write the catalytic tape

    def __str__(self) -> str:
        text = "every instruction" if self.instructions else "every source line"
        text += f" down to call depth {self.depth}" if self.depth else ""
        return text + ", passing over calls that leave the catalytic tape alone" * self.only_writers


class Recording:
    def __init__(
        self,
        observer: Observer,
        focus: str | None = None,
        *,
        start: int | None = None,
        stop: int | None = None,
        depth: int | None = None,
        call: str | None = None,
    ) -> None:
        for name, number, least in (("start", start, 0), ("stop", stop, 0), ("depth", depth, 1)):
            if number is not None:
                whole_number(number, f"the {name} of a page", least)
        if stop is not None and stop < (start or 0):
            raise InputError(f"the window ends at step {stop:,}, before it starts")
        self._observer, timeline = observer, observer.timeline
        self._first = timeline.at(start or 0)
        if self._first.steps < (start or 0):
            raise InputError(f"the run ends at step {self._first.steps:,}, before step {start:,}")
        self._stop = self._first.steps + LONGEST_WINDOW[timeline.engine] if stop is None else stop
        self._floor = 1  # the window ends when fewer frames are left
        self._call: str | None = None
        if call is not None and not self._enter(str(getattr(call, "name", call))):
            raise InputError(f"`{call}` is not called from step {start or 0:,} to {self._stop:,}")
        unasked = (start, stop, depth, call) == (None,) * 4
        known = any(code.name == focus for code in observer.program.codes)
        self._focused = False
        if unasked and focus and known and not timeline.is_last(timeline.at(WARM_UP)):
            self._focused = self._enter(focus)
        self._after = start
        self.grain = self._finest(depth)

    def _enter(self, routine: str) -> bool:
        observer = self._observer
        if observer.program.codes[0] in observer.places.routine(routine):
            return True
        search = Search(observer.timeline, self._first)
        if not search.forward([breakpoint_at(observer, routine, None, "")], until=self._stop):
            return False
        self._first, self._floor, self._call = search.reached, len(search.reached.frames), routine
        return True

    def _finest(self, depth: int | None) -> Grain:
        """The finest grain at which the whole window fits, or failing that the coarsest."""
        for grain in (Grain(True, depth), Grain(False, depth)):
            if next(islice(self.states(grain), MOST_MOMENTS, None), None) is None:
                return grain
        grain = Grain(False, depth, only_writers=bool(self._observer.places.tape_writes))
        # One pass, which gives up its deepest level whenever it has too many moments.
        by_depth: Counter[int] = Counter()
        for state in self.states(grain):
            by_depth[len(state.frames)] += 1
            if by_depth.total() >= MOST_MOMENTS:
                if depth or max(by_depth) <= self._floor:
                    break
                del by_depth[deepest := max(by_depth)]
                grain.depth = deepest - 1
        return grain

    def states(self, grain: Grain) -> Iterator[State]:
        """The first state, those at this grain, and the last. Each is good until the next."""
        timeline, program = self._observer.timeline, self._observer.program
        state, stops = self._first.copy(), self._observer.places.line_stops
        passed = {
            code
            for code in program.codes
            if grain.only_writers
            and code.procedure.kind != "driver"
            and CONTENTS not in code.procedure.effects.writes
        }
        passed |= set() if grain.instructions else self._observer.places.locators
        began = state.frames[-1].entered if state.frames else 0
        lasted: dict[Code, int] = {}
        shown = -1
        while len(state.frames) >= self._floor and state.steps < self._stop:
            depth, frame = len(state.frames), state.frames[-1]
            code, before = program.code_at[frame.pc], state.steps
            too_deep = grain.depth is not None and depth > max(grain.depth, self._floor)
            over = too_deep or (frame.entered > began and code in passed)
            if shown < 0 or (not over and (grain.instructions or frame.pc in stops)):
                shown = state.steps
                yield state
            if over:
                # A call that was short last time is not worth a change of engine.
                if lasted.get(code, 0) < SHORT_CALL:
                    timeline.walk(state, min(self._stop, before + SHORT_CALL), depth)
                timeline.run(state, self._stop, depth)
                lasted[code] = state.steps - before
            else:
                timeline.walk(state, before + 1)
            if timeline.is_last(state):
                break
        if state.steps != shown:
            yield state

    def way_out(self, state: State) -> list[State]:
        """If the default call leaves the tape dirty: its callers' lines, until it is clean."""
        timeline, stops = self._observer.timeline, self._observer.places.line_stops
        limit, found = state.steps + LONGEST_WINDOW[timeline.engine] // 2, list[State]()
        while self._focused and state.tape != timeline.initial_tape:
            if state.steps >= limit or timeline.is_last(state) or len(found) > MOST_MOMENTS // 8:
                return []
            depth = len(state.frames)
            state = timeline.advance(timeline.advance(state, state.steps + 1), limit, depth + 1)
            if state.tape == timeline.initial_tape or (
                state.frames and state.frames[-1].pc in stops
            ):
                found.append(state)
        return found

    def statement(self, first: int, last: int, cut: bool, clean: int | None) -> str:
        """What a page holds with the moments from `first` to `last`, and a way out to `clean`."""
        window = f"steps {first:,} to {last:,}"
        if first == 0 and last == self._observer.timeline.end:
            window = f"the whole run, {last:,} steps"
        elif self._call:
            part = "the start of " * (cut or last == self._stop)
            since = f" after step {self._after:,}" if self._after else ""
            window = f"{part}the first call of {self._call}{since} ({window} of a longer run)"
        else:
            window += " of a longer run"
        text = f"This page records {window}: {self.grain}.{' No more fitted in the page.' * cut}"
        if clean is not None:
            text += f" Then it steps over the callers' lines, to a clean tape at step {clean:,}."
        return text
