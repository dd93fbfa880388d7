"""Chooses the moments of a run that a page holds: a window, and how finely it is taken."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from attrs import define

from ..analysis.budget import BUDGET_SECONDS, model_of, time_limit
from ..debugger.session import Session, job_of
from ..machine import InputError, OverBudget
from ..machine.machine import FOREVER
from ..machine.state import State
from ..machine.stepping.breakpoints import breakpoint_at
from ..machine.stepping.search import Search
from ..machine.stepping.stepper import inside
from ..machine.stepping.timeline import snapshot_bytes
from ..programs.problem import whole_number
from .outline import Outline
from .walking import Moment, Walker

MOST_MOMENTS = 4000
MOST_BYTES = 512 << 20  # of the states that are held while a page is made
# Unless its end is given.
LONGEST_WINDOW = {"native": 2 * 10**9, "quick": 10**7, "reference": 500_000}


@define
class Grain:
    """Every instruction, or the source lines down to a call depth."""

    instructions: bool = False
    depth: int | None = None
    only_writers: bool = False  # pass over the calls that cannot write the catalytic tape

    def __str__(self) -> str:
        text = "every instruction" if self.instructions else "every source line"
        text += f" down to call depth {self.depth}" if self.depth else ""
        if self.only_writers:
            text += ", passing over calls that leave the catalytic tape alone"
        return text


class Recording:
    def __init__(
        self,
        session: Session,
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
        self._session, self._observer = session, inside(session)[0]
        self.walker, timeline = Walker(self._observer), self._observer.timeline
        self._first = timeline.at(start or 0)
        if self._first.steps < (start or 0):
            raise InputError(f"the run ends at step {self._first.steps:,}, before step {start:,}")
        self._stop = self._first.steps + LONGEST_WINDOW[timeline.engine] if stop is None else stop
        self._floor = 1  # the window ends when fewer frames are left
        self._call: str | None = None
        if call is not None and not self._enter(str(getattr(call, "name", call))):
            raise InputError(f"`{call}` is not called from step {start or 0:,} to {self._stop:,}")
        self._after = start
        self.most = max(16, min(MOST_MOMENTS, MOST_BYTES // snapshot_bytes(self._first)))
        self.unasked = (start, stop, depth, call) == (None,) * 4
        self.grain = self._fine(depth) or (None if self.unasked else self._coarse(depth))

    def moments(self) -> tuple[list[Moment], bool]:
        """The moments, and whether they stop short of the window's end."""
        if not self.grain:
            self._stop, patience = self._reach(), LONGEST_WINDOW[self._observer.timeline.engine]
            return Outline(self.walker, self._stop, self.most, patience).moments, False
        kept, shown = list[Moment](), 0
        for moment in self._walk(self.grain):
            if shown >= self.most:
                return kept, True
            kept.append(moment.kept())
            shown += moment.shown
        return kept, False

    def _reach(self) -> int:
        """Where a page of the whole run stops: at its end, if that is within the budget."""
        job, timeline = job_of(self._session), self._observer.timeline
        if timeline.end is not None:
            return FOREVER
        if model_of(job):
            with suppress(OverBudget):
                time_limit(job, timeline.engine, timeline.fork(timeline.start, 0).fast_forward)
                return FOREVER
            return self._stop
        # Nothing is known of a user's program. The steps that fast-forward passes over are free.
        state, report, deadline = self._first, timeline.progress, time.monotonic() + BUDGET_SECONDS

        def progress(step: int) -> None:
            if time.monotonic() > deadline:
                raise TimeoutError
            if report:
                report(step)

        with suppress(TimeoutError), self._session.reporting(progress):
            # A quick processor would use up the window before fast-forward starts by itself.
            if not timeline.is_last(state := timeline.advance(state, self._stop // 2)):
                timeline.start_forwarding()
            while (
                not timeline.is_last(state)
                and (left := self._stop - state.steps + state.passed_steps) > 0
            ):
                state = timeline.advance(state, state.steps + max(left, 8 * state.passed_steps))
        return FOREVER if timeline.is_last(state) else state.steps

    def _enter(self, routine: str) -> bool:
        observer = self._observer
        if observer.program.codes[0] in observer.places.routine(routine):
            return True
        search = Search(observer.timeline, self._first)
        if not search.forward([breakpoint_at(observer, routine, None, "")], until=self._stop):
            return False
        self._first, self._floor, self._call = search.reached, len(search.reached.frames), routine
        return True

    def _fine(self, depth: int | None) -> Grain | None:
        """The finer of the two plain grains at which the whole window fits."""
        for grain in (Grain(True, depth), Grain(False, depth)):
            if next(islice(self._shown(grain), self.most, None), None) is None:
                return grain
            if self.unasked and grain.instructions and self._is_long():
                break
        return None

    def _is_long(self) -> bool:
        """Whether the run is too long to be worth trying line by line."""
        timeline = self._observer.timeline
        return not timeline.is_last(timeline.at(8 * self.most))

    def _coarse(self, depth: int | None) -> Grain:
        """The deepest grain at which the whole window fits, or failing that the coarsest."""
        grain = Grain(False, depth, only_writers=bool(self._observer.places.tape_writes))
        # One pass, which gives up its deepest level whenever it has too many moments.
        by_depth: Counter[int] = Counter()
        for state in self._shown(grain):
            by_depth[len(state.frames)] += 1
            if by_depth.total() >= self.most:
                if depth or max(by_depth) <= self._floor:
                    break
                del by_depth[deepest := max(by_depth)]
                grain.depth = deepest - 1
        return grain

    def _shown(self, grain: Grain) -> Iterator[State]:
        return (moment.state for moment in self._walk(grain) if moment.shown)

    def _walk(self, grain: Grain) -> Iterator[Moment]:
        program, first = self._observer.program, self._first
        passed = set(program.codes) - self.walker.told if grain.only_writers else set()
        passed |= set() if grain.instructions else self._observer.places.locators
        began = first.frames[-1].entered if first.frames else 0

        def passes(state: State) -> bool:
            frame = state.frames[-1]
            too_deep = grain.depth is not None and len(state.frames) > max(grain.depth, self._floor)
            return too_deep or (frame.entered > began and program.code_at[frame.pc] in passed)

        return self.walker.walk(first, self._floor, self._stop, passes, grain.instructions)

    def statement(self, first: int, last: int, cut: bool) -> str:
        """What a page holds with the moments from `first` to `last`."""
        window = f"steps {first:,} to {last:,}"
        if first == 0 and last == self._observer.timeline.end:
            window = f"the whole run, {last:,} steps"
        elif self._call:
            part = "the start of " if cut or last == self._stop else ""
            since = f" after step {self._after:,}" if self._after else ""
            window = f"{part}the first call of {self._call}{since} ({window} of a longer run)"
        else:
            window += " of a longer run"
        grain = self.grain or "the source lines of the calls that fit, passing over the others"
        skip = ", so it skips to the end" if self.unasked else ""
        more = f" No more fitted in the page{skip}." if cut else ""
        return f"This page records {window}: {grain}.{more}"
