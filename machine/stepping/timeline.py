"""A run as a function from step to state: a bounded set of snapshots, and replay from them.

A state that a timeline has handed out is never changed again.
"""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable
from copy import copy

from attrs import evolve

from .. import reference
from ..errors import CatalyticError, Fault, InputError, OverBudget
from ..machine import Machine, native_engine, quick_engine
from ..state import State

WARM_UP = 1 << 14  # these first steps are interpreted, so that a start waits for no compiler
NEAR = 1 << 10  # so is any stretch this short
# The least, between lasting snapshots.
SPACING = {"native": 1 << 24, "quick": 1 << 19, "reference": 1 << 15}
# Snapshots this far short of a goal make the steps back from it cheap.
LEADS = {"native": (1 << 20, 1 << 8), "quick": (1 << 15, 1 << 8), "reference": (1 << 11, 1 << 8)}
SNAPSHOT_BYTES = 128 << 20  # for the lasting snapshots, and again for the recent ones


class Timeline:
    def __init__(self, machine: Machine) -> None:
        if machine.steps:
            raise InputError("a stepper needs a machine that has not run yet")
        self.setup, self.program, self.engine = machine.setup, machine.program, machine.engine
        self.initial_tape = machine.initial_tape
        self.start = machine.state.copy()
        self.furthest = 0
        self.end: int | None = None  # known once the run has halted or failed
        self.error: CatalyticError | None = None
        self.progress: Callable[[int], object] | None = None
        self._machine = copy(machine)
        self._watcher = copy(machine)
        self._lasting = [self.start]
        self._recent: deque[State] = deque()
        self._leads: dict[int, State] = {}  # apart from the recent ones, which each step displaces
        self._spacing = SPACING[self.engine]
        self._mark = WARM_UP // 4
        self._passing = False

    def at(self, step: int) -> State:
        """The state at `step`, or the last one if the run ends sooner."""
        step = step if self.end is None else min(step, self.end)
        state = self.nearest(step)
        for lead in LEADS[self.engine]:
            if step - state.steps > 2 * lead:
                state = self._leads[lead] = self.advance(state, step - lead)
        return self.advance(state, step)

    def prepare_return(self, step: int) -> None:
        """After a long move, so that not even the first step back has a long replay."""
        lead = LEADS[self.engine][0]
        self._leads[lead] = self.advance(self.nearest(start := max(0, step - lead)), start)

    def nearest(self, step: int) -> State:
        """The last snapshot that is not after `step`."""
        lasting = self._lasting[bisect_right(self._lasting, step, key=_steps) - 1]
        others = (s for s in (*self._recent, *self._leads.values()) if s.steps <= step)
        return max([lasting, *others], key=_steps)

    def remember(self, state: State) -> State:
        self._recent.append(state)
        while len(self._recent) > max(1, min(64, SNAPSHOT_BYTES // snapshot_bytes(state))):
            self._recent.popleft()
        return state

    def advance(self, state: State, until: int, depth: int = 1) -> State:
        """Go on from `state` to step `until`, or until fewer than `depth` frames are left."""
        if depth == 1 and until - state.steps > NEAR:
            state = max(state, self.nearest(until), key=_steps)
        if state.steps >= until or self.is_last(state):
            return state
        state = state.copy()
        self.run(state, until, depth)
        return state

    def run(self, state: State, until: int, depth: int = 1) -> None:
        """Like `advance`, but it changes a state of the caller's own."""
        machine = self._machine
        machine.state = state

        def between_turns(steps: int) -> None:
            if state.frames and state.steps > self._mark:
                state.forget_dead(self.program)
                self._keep(state.copy())
            if self.progress:
                self.progress(steps)

        while state.steps < until and len(state.frames) >= depth and not self.is_last(state):
            # Stopping inside a call that could be passed over may cost more than the whole call.
            # So where there are such calls, snapshots are taken where the engine happens to be.
            self._passing |= state.passed_calls > 0 or (
                self.engine == "native"
                and state.steps >= WARM_UP
                and machine.fast_forward
                and machine.expects_gains()
            )
            target = until if self._passing else min(until, self._mark)
            machine.engine = self._engine_for(state.steps, target)
            try:
                machine.run(target, depth=depth, progress=between_turns)
            except (Fault, OverBudget) as error:
                self.end, self.error = state.steps, error
            finally:
                self.furthest = max(self.furthest, state.steps)
                if not state.frames:
                    self.end = state.steps
                has_just_ended = self.is_last(state) and self._lasting[-1].steps < state.steps
                if state.steps >= self._mark or has_just_ended:
                    self._keep(state.copy())

    def walk(self, state: State, until: int, depth: int = 1) -> None:
        """`run` for a few steps. On ground already covered nothing can fail, so it is quicker."""
        if until > self.furthest and self.end is None:
            quick = self.engine != "reference" and state.steps >= WARM_UP
            self.advance(state, state.steps + (SPACING[self.engine] // 8 if quick else NEAR))
        covered = min(until, self.furthest)
        while state.steps < covered and len(state.frames) >= depth:
            reference.step(self.setup, state)
        self.run(state, until, depth)

    def fork(self, state: State, until: int) -> Machine:
        """A machine for a state of the caller's own, with the engine that suits the way ahead."""
        if (engine := self._engine_for(state.steps, until)) == "native":
            native_engine(self._machine)  # so that all forks share what has been compiled
        elif engine == "quick":
            quick_engine(self._machine)
        machine = copy(self._machine)
        machine.state, machine.engine = state, engine
        return machine

    def start_forwarding(self) -> None:
        if self.engine == "native" and self._machine.fast_forward:
            native_engine(self._machine).start_forwarding()

    def is_last(self, state: State) -> bool:
        return state.steps == self.end

    def changes(self, bit: int, state: State, until: int) -> bool:
        """Whether a catalytic bit changes between `state` and step `until`, which exists."""
        watcher = self._watcher
        if watcher.setup.watch != bit:
            watcher.setup = evolve(self.setup, watch=bit)
        watcher.state = state.copy()
        watcher.engine = self._engine_for(state.steps, until)
        try:
            watcher.run(until, progress=self.progress)
        except Fault:
            if not watcher.halted:
                raise
        return watcher.state.watched_changes > state.watched_changes

    def _engine_for(self, step: int, target: int) -> str:
        short = target <= WARM_UP or target - step <= NEAR
        return "reference" if short and self.engine == "native" else self.engine

    def _keep(self, state: State) -> None:
        """Snapshots thin out as the run grows, so a replay is a small part of the way there."""
        self._lasting.append(state)
        while len(self._lasting) > max(2, min(512, SNAPSHOT_BYTES // snapshot_bytes(state))):
            del self._lasting[-2:0:-2]
        early = state.steps < WARM_UP
        self._mark = state.steps + (WARM_UP // 4 if early else max(self._spacing, state.steps >> 7))


def _steps(state: State) -> int:
    return state.steps


def snapshot_bytes(state: State) -> int:
    """Roughly the bytes that a snapshot takes."""
    arrays = sum(8 * len(words) for words in state.arrays.values())
    boxed = len(state.executed) + len(state.output) + 16 * len(state.frames)
    return len(state.tape) + arrays + 40 * boxed
