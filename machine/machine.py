"""A machine: a program, its tapes, and an engine that can stop at any step."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from typing import TYPE_CHECKING

from attrs import astuple

from . import reference
from .assembly.assembler import assemble
from .assembly.capacity import check_capacity
from .assembly.misuse import check_result, unprepared_use
from .errors import Fault, InputError, NotRestored, OverBudget
from .language.routine import Routine
from .meters import Meters, read_meters
from .program import Program
from .quick.engine import QuickEngine
from .state import Limits, Setup, initial_state
from .tapes import Inputs, TapeSource, catalytic_tape, differing_bits, input_tape

if TYPE_CHECKING:
    from .native_engine import NativeEngine

ENGINES = ("native", "quick", "reference")
FOREVER = 1 << (1 << 16)  # more steps than any run can be taken through
_BETWEEN_REPORTS = 0.4  # seconds
_BATCH = 20_000  # reference steps between looks at the clock


class Machine:
    """One run of a program, which can be stopped at any step and resumed.

    `program` is a driver, or what `assemble` makes of one. Set `engine` between calls of `run` to
    move to another engine. Without llvmlite, "native" stands for "quick". A `random_string`
    such as "0110" gives the bits to draw, in place of those that the seed would.
    """

    def __init__(
        self,
        program: Program | Routine,
        inputs: Inputs | None = None,
        *,
        tape: TapeSource = "random",
        seed: int = 0,
        limits: Limits = Limits(),  # noqa: B008 (frozen)
        engine: str = "native",
        fast_forward: bool = True,
        random_string: str | None = None,
    ) -> None:
        if random_string is not None and (
            not isinstance(random_string, str) or random_string.strip("01")
        ):
            raise InputError(f"a random string is text of zeros and ones, not {random_string!r}")
        if not isinstance(seed, int) or not 0 <= seed < 2**63:
            raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")
        for limit in astuple(limits):
            if limit is not None and (not isinstance(limit, int) or limit < 0):
                raise InputError(f"a limit must be a whole number, at least 0, not {limit!r}")
        self.program = program if isinstance(program, Program) else assemble(program)
        check_capacity(self.program)
        check_result(self.program)
        self._unprepared = unprepared_use(self.program)
        self.engine, self.fast_forward = usable(engine), bool(fast_forward)
        self.setup = Setup(
            self.program, input_tape(self.program, inputs or {}), seed, limits, None, random_string
        )
        self.initial_tape = catalytic_tape(tape, self.program.catalytic_bits, seed)
        self.state = initial_state(self.program, self.initial_tape)
        self.seconds = 0.0  # spent executing; compiling is left out
        self.time_limit: float | None = None  # seconds for one call of `run`
        # Asked when the native engine starts: whether fast-forward is known to pay.
        self.expects_gains: Callable[[], bool] = bool
        self._native: NativeEngine | None = None
        self._quick: QuickEngine | None = None
        reference.check_work(self.setup, self.state.highest[0])

    @property
    def halted(self) -> bool:
        """Whether the run has ended."""
        return not self.state.frames

    @property
    def steps(self) -> int:
        """The number of steps taken so far."""
        return self.state.steps

    @property
    def output(self) -> tuple[int, ...]:
        """The words on the output tape so far."""
        return tuple(self.state.output)

    @property
    def tape(self) -> bytes:
        """The catalytic tape as it is now. `initial_tape` is how it began."""
        return bytes(self.state.tape)

    def meters(self) -> Meters:
        """What the run has used so far."""
        return read_meters(self.program, self.state)

    def run(
        self,
        until: int | None = None,
        *,
        depth: int = 1,
        progress: Callable[[int], object] | None = None,
    ) -> "Machine":
        """Run to the halt, to step `until`, or until fewer than `depth` frames are left.

        `progress` is called with the step count a few times a second. After a fault, a limit or
        Ctrl-C the machine stands between two instructions, and can be looked at or resumed.
        """
        self.engine = usable(self.engine)
        if self._unprepared and until != self.steps:
            reason = (
                "a register is used outside `with r.prepared():`, where the tape is raw bits that"
                " need not be residues"
            )
            raise Fault(self._unprepared.blame(reason))
        state, limit = self.state, self.setup.limits.steps
        target = min(n for n in (until, limit, FOREVER) if n is not None)
        depth = max(1, depth)
        began = time.perf_counter()
        heard, due = state.steps, began + _BETWEEN_REPORTS

        def pulse(steps: int, at_rest: bool = False) -> None:
            nonlocal heard, due
            if interrupted and not at_rest:
                raise KeyboardInterrupt
            late = self.time_limit is not None and time.perf_counter() - began > self.time_limit
            if late and len(state.frames) >= depth:
                raise self._over_budget(
                    f"the run reached its limit of {self.time_limit:g} seconds, at step"
                    f" {state.steps:,}. To go on, give --max-steps (max_steps in Python)"
                )
            if progress and (at_rest or time.perf_counter() >= due):
                heard, due = max(heard, steps), time.perf_counter() + _BETWEEN_REPORTS
                progress(heard)

        try:
            with _interrupts_held() as interrupted:
                while state.steps < target and len(state.frames) >= depth and not interrupted:
                    self._advance(target, depth, pulse)
                    pulse(state.steps, at_rest=True)
        finally:
            state.forget_dead(self.program)
        if self.halted:
            self._check_restored()
        elif (
            state.steps == limit and len(state.frames) >= depth and (until is None or until > limit)
        ):
            raise self._over_budget(f"the run reached its limit of {limit:,} steps")
        return self

    def _over_budget(self, reason: str) -> OverBudget:
        return OverBudget(self.program.instructions[self.state.frames[-1].pc].line.blame(reason))

    def _advance(self, target: int, depth: int, pulse: Callable[[int], object]) -> None:
        """Make a fraction of a second's progress."""
        setup, state = self.setup, self.state
        if self.engine == "native":
            self.seconds += native_engine(self).advance(state, target, depth, pulse)
            return
        start = time.perf_counter()
        if self.engine == "quick":
            engine, start = quick_engine(self), time.perf_counter()
            engine.advance(state, target, depth)
        else:
            for _ in range(min(_BATCH, target - state.steps)):
                reference.step(setup, state)
                if len(state.frames) < depth:
                    break
        self.seconds += time.perf_counter() - start

    def _check_restored(self) -> None:
        if bits := differing_bits(self.initial_tape, self.state.tape):
            stretches = groupby(enumerate(bits), lambda item: item[1] - item[0])
            runs = [[bit for _, bit in run] for _, run in stretches]
            names = [f"{r[0]}-{r[-1]}" if r[1:] else str(r[0]) for r in runs[:12]]
            more = ", …" if runs[12:] else ""
            raise NotRestored(
                f"the catalytic tape was not restored: {len(bits):,} of its"
                f" {self.program.catalytic_bits:,} bits differ, at {', '.join(names)}{more}",
                bits,
            )


def usable(engine: str) -> str:
    """The engine that runs when this one is asked for."""
    if engine not in ENGINES:
        raise InputError(f"the engine must be quick, native or reference, not {engine!r}")
    return "quick" if engine == "native" and not _has_llvmlite() else engine


@cache
def _has_llvmlite() -> bool:
    return find_spec("llvmlite") is not None


def native_engine(machine: Machine) -> "NativeEngine":
    from .native_engine import NativeEngine

    if machine._native is None or machine._native.setup is not machine.setup:
        machine._native = NativeEngine(machine.setup)
        if machine.fast_forward and machine.expects_gains():
            machine._native.start_forwarding()
    machine._native.fast_forward = machine.fast_forward
    return machine._native


def quick_engine(machine: Machine) -> QuickEngine:
    if machine._quick is None or machine._quick.setup is not machine.setup:
        machine._quick = QuickEngine(machine.setup)
    return machine._quick


@contextmanager
def _interrupts_held() -> Iterator[list[int]]:
    """Keep Ctrl-C from landing in the middle of an instruction."""
    caught: list[int] = []
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield caught
        return
    signal.signal(signal.SIGINT, lambda number, frame: caught.append(number))
    try:
        yield caught
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if caught:
        raise KeyboardInterrupt
