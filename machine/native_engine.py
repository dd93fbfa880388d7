"""Drives compiled code, and lets the reference engine take the few steps that it cannot.

Compiled code runs the top frame on a copy of the state. If it gives up, or passes the step it was
to stop at, the copy is dropped and a shorter stretch is tried, until the reference engine reaches
the fault or the step. So stops are exact, and a fault reads the same in every engine.
"""

import ctypes
import mmap
import threading
import time
import warnings
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

from . import reference
from .forward.build import scope_of
from .forward.by_polynomials import pass_polynomial
from .forward.forwarder import Forwarder, Pulse
from .forward.memory import BY_HAND, Summary
from .forward.policy import Policy
from .native.compiled import compiled
from .native.functions import parameters_at
from .native.layout import AT_ONCE, RAW_CELL, Header
from .native.records import Words
from .polynomial.calls import Calls
from .state import LONGEST_OUTPUT, Frame, Setup, State
from .words import Variable, cell_width

TURN = 0.4  # seconds between reports of progress, and so the longest wait for Ctrl-C
MARGIN = 1000  # steps by which compiled code may run past its limit, as a rule
WORTH_A_CALL = 200  # steps that the reference engine takes in the time of one change of engine
WORTH_COMPILING = 8000  # and in the time of compiling one more entry
ROOMY = 1 << 20  # steps from which a stretch may use the sealed routines, and pass over calls
FIRST_STRIDE = 1 << 23
LONGEST_STRIDE = 1 << 60  # compiled code counts the steps of one stretch, in one word


class NativeEngine:
    def __init__(self, setup: Setup) -> None:
        self.setup, self.program = setup, setup.program
        self.code = compiled(setup.program, setup.watch is not None, threading.get_ident())
        self.layout = self.code.layout
        self._block = mmap.mmap(-1, 8 * self.layout.size, access=mmap.ACCESS_COPY)
        self._words = memoryview(self._block).cast("q")
        self._address = ctypes.addressof(ctypes.c_char.from_buffer(self._block))
        tables = {table: array("q", table.constants) for table in self.program.tables}
        for variable, words in {**setup.inputs, **tables}.items():
            self._region(variable)[:] = memoryview(words)
        limit, length = setup.limits.catalytic_bits, self.program.catalytic_bits
        self._words[Header.TAPE_LIMIT] = length if limit is None else min(limit, length)
        self._words[Header.SEED] = setup.seed if setup.random_string is None else -1
        self._words[Header.WATCH] = -1 if setup.watch is None else setup.watch
        # Halved by a failed stretch, and doubled by a good one. Short at first, to find hot code.
        self._stride = min(max(FIRST_STRIDE, sum(self.code.profile)), LONGEST_STRIDE)
        self._effort = 0  # the time spent in Python, counted in steps of the reference engine
        self._spent: Counter[int] = Counter()  # the effort that went into each loop
        self._visits: dict[int, tuple[int, int]] = {}  # a loop's last frame, and the effort by then
        self._credit: Counter[int] = Counter()  # what an entry has lately saved, in the same unit
        self._shunned: Counter[int] = Counter()  # visits for which an entry is passed over
        self._compiling = self._seconds = 0.0
        self.fast_forward = False
        self._forwarder: Forwarder | None = None
        self._own_policy = Policy(scope_of(self.code))
        self._obstacle = ""  # why fast-forward could not start
        self._refused = -1  # the step of the last stretch at which a gate last had a call run
        self._pulse: Pulse = lambda steps: None

    @property
    def _policy(self) -> Policy | None:
        # A summary does not say how often a bit changes on the way.
        if not self.fast_forward or self.setup.watch is not None or self._obstacle:
            return None
        return self._own_policy

    @cached_property
    def _calls(self) -> Calls:
        return Calls(self.setup)

    def start_forwarding(self) -> None:
        """Try fast-forward at once, and not only after some time spent stepping."""
        self._own_policy.expect_gains()

    def advance(self, state: State, target: int, depth: int, pulse: Pulse) -> float:
        """Run towards step `target` for one turn. Returns the seconds spent executing.

        Passing over a call can outlast the turn. `pulse` then hears how far the work has got.
        """
        start, self._compiling = time.perf_counter(), 0.0
        self._pulse = lambda steps: pulse(state.steps + steps)
        entries, heads = self.code.fastest.entries, self.code.strategy.loop_heads
        (policy := self._own_policy).resume(state)
        with self._timer() as over:
            while state.steps < target and len(state.frames) >= depth and not over.is_set():
                pc = state.frames[-1].pc
                while state.steps > policy.wake:
                    policy.review(state)
                if pc in heads and pc not in entries and target - state.steps > 4 * MARGIN:
                    self._consider(pc, state)
                if pc in entries and (self._enter(state, pc, target) or over.is_set()):
                    continue
                reference.step(self.setup, state)
                self._effort += 1
        policy.pause(state, state.steps == target)
        self._seconds += (seconds := time.perf_counter() - start - self._compiling)
        return seconds

    def _consider(self, head: int, state: State) -> None:
        """Compile a way into a loop once interpreting it has cost as much as that would."""
        entered = state.frames[-1].entered
        frame, effort = self._visits.get(head, (-1, 0))
        self._visits[head] = entered, self._effort
        if frame != entered or state.steps - entered < WORTH_A_CALL:
            return
        self._spent[head] += self._effort - effort
        if self._spent[head] >= WORTH_COMPILING:
            with self._off_the_clock():
                self.code.add_entry(head)

    @contextmanager
    def _off_the_clock(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self._compiling += time.perf_counter() - start

    @contextmanager
    def _timer(self) -> Iterator[threading.Event]:
        over, finished = threading.Event(), threading.Event()

        def stop_compiled_code() -> None:
            # The first turns are short, so that hot code is soon optimised.
            if not finished.wait(min(TURN, TURN / 10 + self._seconds / 10)):
                over.set()
                while not finished.is_set():
                    for limit in (Header.CALL_LIMIT, Header.LOOP_LIMIT):
                        self._words[limit] = AT_ONCE
                        finished.wait(TURN / 25)

        thread = threading.Thread(target=stop_compiled_code, daemon=True)
        thread.start()
        try:
            yield over
        finally:
            finished.set()
            thread.join()

    def _enter(self, state: State, pc: int, target: int) -> bool:
        """Try to run the top frame as compiled code. True if that moved the state on."""
        policy, code = self._policy, self.program.code_at[pc]
        gated = (
            policy
            and policy.engaged
            and code in policy.scope.gated
            and target - state.steps > ROOMY
        )
        if self._shunned[pc] > 0 and not gated:
            self._shunned[pc] -= 1
            return False
        before = state.steps
        while (room := min(self._stride, target - before - MARGIN)) > 0:
            # Prefer to stop at a call: from inside a loop, the rest of it may be interpreted.
            loop_limit = room - min(room // 16, 20 * MARGIN)
            call_limit = loop_limit - min(room // 4, 200 * MARGIN)
            if policy and policy.wake < before + call_limit:
                call_limit = int(policy.wake) - before
            if (trouble := self._stretch(state, pc, call_limit, loop_limit, target)) is None:
                self._stride = min(2 * max(self._stride, state.steps - before), LONGEST_STRIDE)
                credit = self._credit[pc] + state.steps - before - WORTH_A_CALL
                self._credit[pc] = min(max(0, credit), 32 * WORTH_A_CALL)
                if credit < 0:
                    self._shunned[pc] = 32
                return self._attend(state, before, target)
            self._stride = min(room, trouble) // 2
            if self._stride < MARGIN:
                self._stride, self._shunned[pc] = MARGIN, 4
                break
        return False

    def _stretch(
        self, state: State, pc: int, call_limit: int, loop_limit: int, target: int
    ) -> int | None:
        """Run once and keep the outcome, or else return the steps to somewhere near the trouble."""
        words, frame = self._words, state.frames[-1]
        self._effort += WORTH_A_CALL
        routines = self.code.fastest if loop_limit > ROOMY else self.code.soonest_to_stop
        entry, addresses = routines.entries[pc], routines.addresses
        room = target - state.steps - MARGIN
        forwarder = (
            self._ready() if self._policy and self._policy.engaged and room > ROOMY else None
        )
        if forwarder:
            addresses, code = forwarder.gated(addresses), self.program.code_at[pc]
            entry = forwarder.build.gates.get(code, entry) if pc == code.entry else entry

        def run() -> int:
            with self._loaded(state):
                words[self.layout.functions : self.layout.highest] = memoryview(addresses)
                words[Header.CALL_LIMIT], words[Header.LOOP_LIMIT] = call_limit, loop_limit
                depth = len(state.frames) - 1
                return entry(self._address, 0, frame.base, depth, *self._arguments(frame))

        returned = forwarder.supervised(run, room, self._pulse, False) if forwarder else run()
        self._refused = forwarder.working.refused if forwarder and returned < 0 else -1
        if words[Header.GAVE_UP]:
            return words[Header.GAVE_UP]

        flow, layout = self.code.flow, self.layout
        frames = self._dumped_frames(frame, state.steps) if returned < 0 else []
        ends = [f.pc for f in frames[:-1]] + [flow.parent[f.pc] for f in frames[-1:]]
        executed = flow.executions(pc, self._slice(layout.counters, len(flow.edges)), ends)
        passed = forwarder.passed() if forwarder else Counter()
        steps, work_limit = sum(executed.values()) + passed.total(), self.setup.limits.work_bits
        if (
            state.steps + steps > target
            or (work_limit is not None and max(self._highest()) > work_limit)
            or len(state.output) + words[Header.OUTPUTS] > LONGEST_OUTPUT
        ):
            return steps

        self._keep(state, passed + Counter(executed), frames)
        with self._off_the_clock():
            self.code.learn(pc, executed)
        if forwarder:
            state.passed_calls += forwarder.working.passed_calls
            state.passed_steps += passed.total()
        return None

    def _attend(self, state: State, before: int, target: int) -> bool:
        """See to a call at which the kernels have stopped. False if nothing has been gained."""
        forwarder = self._forwarder
        if not forwarder or state.steps - before != self._refused:
            return state.steps > before
        if forwarder.policy.credit < 0:
            forwarder.policy.rest(state)
        elif self.program.code_at[state.frames[-1].pc] in forwarder.policy.scope.polynomial:
            if pass_polynomial(self._calls, forwarder.policy, state, target, self._pulse):
                return True
        elif forwarder.working.wants == BY_HAND:
            if self.pass_call(state, target, self._pulse):
                return True
        elif self._provide(forwarder, state):
            return True
        reference.step(self.setup, state)  # into the call, which is not to be tried again
        return True

    def pass_call(
        self,
        state: State,
        target: int,
        pulse: Pulse,
        inspect: Callable[[Forwarder, Summary], bool] = lambda forwarder, summary: True,
    ) -> bool:
        """Pass over the call that has just been entered, if it ends by step `target`.

        Python adds up the counts, so they may be of any size. `inspect` can still say no.
        """
        frame = state.frames[-1]
        code = self.program.code_at[frame.pc]
        if not self._policy or frame.pc != code.entry or code not in self._policy.scope.roots:
            return False
        if not (forwarder := self._ready()):
            return False

        def run() -> Counter[int] | None:
            with self._loaded(state):
                depth = len(state.frames) - 1
                summary = forwarder.summary(code, self._arguments(frame), frame.base, depth)
                if summary:
                    counts = forwarder.executions(summary)
                    fits = state.steps + counts.total() <= target and inspect(forwarder, summary)
                    if fits and forwarder.take_effect(summary, frame.base):
                        return counts
            return None

        while (counts := forwarder.supervised(run, target - state.steps, pulse, True)) is None:
            if not self._provide(forwarder, state):
                return False
        self._keep(state, counts, [])
        state.passed_calls += 1
        state.passed_steps += counts.total()
        return True

    def _provide(self, forwarder: Forwarder, state: State) -> bool:
        with self._off_the_clock():
            return forwarder.provide(state.steps)

    def reserve(self) -> str:
        """Set fast-forward up. Gives the reason if that cannot be done."""
        if not self._forwarder and not self._obstacle:
            machine, limit = Words(self._address), self.setup.limits.work_bits
            with self._off_the_clock():
                try:
                    self._forwarder = Forwarder(self.code, self._own_policy, machine, limit)
                except (OSError, MemoryError):
                    self._obstacle = "fast-forward cannot start, as the system refuses it memory"
        return self._obstacle

    def _ready(self) -> Forwarder | None:
        if obstacle := self.reserve():
            warnings.warn(f"{obstacle}, so every step is taken", stacklevel=2)
        return self._forwarder

    def _arguments(self, frame: Frame) -> list[int]:
        return [frame.values.get(p, p.initial) for p in parameters_at(self.code.flow, frame.pc)]

    def _highest(self) -> list[int]:
        return self._slice(self.layout.highest, len(self.program.codes))

    def _keep(self, state: State, executed: Mapping[int, int], frames: list[Frame]) -> None:
        """Make the copy the state. `frames` replace the top one, which has returned if none do."""
        state.steps += sum(executed.values())
        state.highest = list(map(max, state.highest, self._highest()))
        state.output += self._slice(self.layout.output, self._words[Header.OUTPUTS])
        for at, count in executed.items():
            state.executed[at] += count
        self._unload(state)
        if frames:
            state.frames[-1:] = frames
        else:
            reference.leave(self.setup, state, self._words[Header.RESULT])

    def _slice(self, start: int, length: int) -> list[int]:
        return self._words[start : start + length].tolist()

    def _region(self, variable: Variable) -> "memoryview[int]":
        start = self.layout.variables[variable]
        return self._words[start : start + variable.words]

    @contextmanager
    def _loaded(self, state: State) -> Iterator[None]:
        words, layout = self._words, self.layout
        for variable, value in state.shared.items():
            words[layout.variables[variable]] = value
        for variable, values in state.arrays.items():
            self._region(variable)[:] = memoryview(values)
        first, end = 8 * layout.highest, 8 * (layout.counters + len(self.code.flow.edges))
        self._block[first:end] = bytes(end - first)
        for word in (Header.GAVE_UP, Header.DUMPED, Header.OUTPUTS):
            words[word] = 0
        words[Header.SPAN] = state.span
        words[Header.RANDOM_BITS] = state.random_bits
        words[Header.WATCHED_CHANGES] = state.watched_changes

        self._block[8 * layout.packed : 8 * layout.packed + len(state.tape)] = state.tape
        modulus = self.program.modulus or 0
        p = state.shared[modulus] if isinstance(modulus, Variable) else modulus
        self.code.take_over(self._address, cell_width(p) if p >= 2 else RAW_CELL, p)
        yield
        self.code.hand_back(self._address)

    def _unload(self, state: State) -> None:
        words, layout = self._words, self.layout
        for variable in state.shared:
            state.shared[variable] = words[layout.variables[variable]]
        for variable, values in state.arrays.items():
            memoryview(values)[:] = self._region(variable)
        state.tape[:] = self._block[8 * layout.packed : 8 * layout.packed + len(state.tape)]
        state.span = words[Header.SPAN]
        state.random_bits = words[Header.RANDOM_BITS]
        state.watched_changes = words[Header.WATCHED_CHANGES]

    def _dumped_frames(self, first: Frame, start: int) -> list[Frame]:
        """The frames that stand where `first` did. The dump lists them from the innermost out."""
        dump = self._slice(self.layout.dump, self._words[Header.DUMPED])
        frames: list[Frame] = []
        position = 0
        while position < len(dump):
            pc, entered = dump[position : position + 2]
            live = self.program.kept(pc) if frames else self.program.live[pc]
            position += 2 + len(live)
            values = dict(zip(live, dump[position - len(live) : position], strict=True))
            frames.append(Frame(pc, values, first.base, start + entered))
        frames.reverse()
        frames[0].entered = first.entered
        for caller, frame in zip(frames, frames[1:], strict=False):  # noqa: RUF007
            frame.base = caller.base + self.program.kept_bits[caller.pc]
        return frames
