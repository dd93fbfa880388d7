"""The stepper: a position in a run, the moves from it, and what is to be seen there."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Self

from ..assembly.disassembler import describe
from ..errors import CatalyticError, InputError
from ..instructions import Line
from ..language.storage import Register
from ..machine import FOREVER, Machine
from ..meters import Meters, read_meters
from ..state import State
from ..unknowns.notation import Form
from .breakpoints import BitWatch, Breakpoint, Watch, breakpoint_at
from .expressions import Expression, Value
from .observer import Observer
from .search import Hit, Search
from .symbols import Symbols
from .timeline import WARM_UP, Timeline
from .values import Call, RegisterValue, Stop, Tapes


class Stepper:
    """Moves through the run of a fresh machine. Each move returns the stepper itself.

    `names` holds the program's own names for its registers and tape, to be used in expressions.
    """

    def __init__(self, machine: Machine, names: Mapping[str, object] | None = None) -> None:
        self._timeline = Timeline(machine)
        self._observer = Observer(self._timeline, names or {})
        self._state = self._timeline.start
        self._points: dict[int, Breakpoint] = {}
        self._numbered = 0
        self._lines = Breakpoint("a line", arrivals=self._observer.places.line_stops)
        self._listeners: list[Callable[[], object]] = []
        self.program = machine.program
        self.stop = Stop("start")

    # Moves

    def step(self, by: str = "line", *, backward: bool = False) -> Self:
        """Moves on by one "line" or one "instruction", into any call."""
        with self._moving() as search:
            return self._land(search, self._one(search, by, backward))

    def back(self, by: str = "line") -> Self:
        """Short for `step(by, backward=True)`."""
        return self.step(by, backward=True)

    def next(self, by: str = "line", *, backward: bool = False) -> Self:
        """Moves on by one "line" or one "instruction", over any call."""
        origin = self._state
        with self._moving() as search:
            while True:
                hit = self._one(search, by, backward)
                shared = max(1, _shared_frames(origin, search.reached))
                if (hit and hit[1] is not self._lines) or len(search.reached.frames) <= shared:
                    return self._land(search, hit)
                hit = self._leave(search, shared, backward)
                frames = search.reached.frames
                if hit or by != "line" or not frames or frames[-1].pc in self._lines.arrivals:
                    return self._land(search, hit)

    def out(self, *, backward: bool = False) -> Self:
        """Finish the running call, or go back to just before it was made."""
        with self._moving() as search:
            return self._land(search, self._leave(search, len(self._state.frames) - 1, backward))

    def resume(self, *, backward: bool = False) -> Self:
        """Continue, or reverse-continue, to a breakpoint or to an end of the run."""
        with self._moving() as search:
            return self._land(search, self._go(search, backward))

    def seek(self, step: int | None) -> Self:
        """Go to a step, passing all breakpoints. None is the end of the run."""
        if step is not None and (type(step) is not int or step < 0):
            raise InputError(f"a step is a whole number, at least 0, not {step!r}")
        goal = FOREVER if step is None else min(step, FOREVER)
        with self._moving() as search:
            try:
                search.reached = self._timeline.at(goal)
            except KeyboardInterrupt:
                search.reached = self._timeline.nearest(goal)
                raise
            return self._land(search)

    def last_write(self, bit: int | None = None) -> Self:
        """Go back to the instruction that last changed a catalytic bit.

        By default that is the first bit that now differs from its start.
        """
        if bit is None:
            if not (difference := self.tapes.difference):
                raise InputError("no bit of the catalytic tape differs from its start")
            bit = (difference & -difference).bit_length() - 1
        if type(bit) is not int or not 0 <= bit < self.program.catalytic_bits:
            raise InputError(f"the catalytic tape has no bit {bit!r}")
        watch = BitWatch(self._timeline, self._observer.places.tape_writes, bit)
        with self._moving() as search:
            if not search.backward([watch], including_here=True):
                raise InputError(f"bit {bit} has not changed up to this step")
            new = search.reached.tape[bit >> 3] >> (bit & 7) & 1
            search.backward([], search.reached.steps - 1)
            self._land(search)
            self.stop = Stop("write", f"this instruction changes bit {bit} from {1 - new} to {new}")
        return self

    @contextmanager
    def _moving(self) -> Iterator[Search]:
        search = Search(self._timeline, self._state)
        try:
            yield search
        except KeyboardInterrupt:
            self._state, self.stop = search.reached, Stop("interrupted", "interrupted")
            raise
        finally:
            self._changed()

    def _changed(self) -> None:
        for listener in self._listeners:
            listener()

    def _one(self, search: Search, by: str, backward: bool) -> Hit | None:
        if by == "line":
            return self._go(search, backward, self._lines)
        if by != "instruction":
            raise InputError(f"a step is by line or by instruction, not by {by!r}")
        points, here = list(self._points.values()), search.reached.steps
        if backward:
            return search.backward(points, max(0, here - 1))
        return search.forward(points, until=here + 1)

    def _go(self, search: Search, backward: bool, *more: Breakpoint) -> Hit | None:
        points = [*self._points.values(), *more]
        return search.backward(points) if backward else search.forward(points)

    def _leave(self, search: Search, depth: int, backward: bool) -> Hit | None:
        """Move until only `depth` frames are left."""
        points, frames = list(self._points.values()), search.reached.frames
        if backward:
            return search.backward(points, frames[depth].entered - 1 if depth > 0 else 0)
        return search.forward(points, max(0, depth) + 1)

    def _land(self, search: Search, hit: Hit | None = None) -> Self:
        if abs(search.reached.steps - self.steps) > 4 * WARM_UP:
            self._timeline.prepare_return(search.reached.steps)
        state = self._state = self._timeline.remember(search.reached)
        numbers = [n for n, point in self._points.items() if hit and point is hit[1]]
        if hit and numbers:
            self.stop = Stop("breakpoint", f"breakpoint {numbers[0]}, {hit[2]}")
        else:
            self.stop = stop_at(self._timeline, state)
        return self

    # Breakpoints

    def break_at(self, where: str | int | None = None, condition: str | None = None) -> int:
        """Stop at a routine, a line number or "file:line", if the condition holds there.

        With no place, stop wherever the condition becomes true. Returns the breakpoint's number.
        """
        if where is not None:
            file = (self.line or self.program.instructions[0].line).file
            where = str(getattr(where, "name", where)).strip()
            return self._add(breakpoint_at(self._observer, where, condition, file))
        if condition is None:
            raise InputError("a breakpoint needs a routine, a line or a condition")
        return self._add(Watch(Expression(condition, self._observer), until_true=True))

    def watch(self, expression: str) -> int:
        """Stop when a register, or any other expression, changes."""
        parsed = Expression(expression, self._observer)
        try:
            meaning = parsed.meaning(self._state)
        except InputError:
            meaning = None
        # A parameter names another register in the next call. Watch the one that it names now.
        if isinstance(meaning, Register):
            parsed = Expression(str(self._observer.title(meaning)), self._observer)
        return self._add(Watch(parsed))

    def _add(self, point: Breakpoint) -> int:
        self._numbered += 1
        self._points[self._numbered] = point
        self._changed()
        return self._numbered

    def clear(self, number: int | None = None) -> None:
        """Remove one breakpoint or watch, or all of them."""
        if number is None:
            self._points.clear()
        elif self._points.pop(number, None) is None:
            raise InputError(f"there is no breakpoint {number}")
        self._changed()

    @property
    def breakpoints(self) -> dict[int, str]:
        """The breakpoints and watches, by their numbers."""
        return {number: point.text for number, point in self._points.items()}

    @contextmanager
    def reporting(self, progress: Callable[[int], object]) -> Iterator[None]:
        """Tell `progress` the step during long moves. It may raise KeyboardInterrupt."""
        before, self._timeline.progress = self._timeline.progress, progress
        try:
            yield
        finally:
            self._timeline.progress = before

    # What there is to see

    @property
    def steps(self) -> int:
        """The number of steps up to here."""
        return self._state.steps

    @property
    def halted(self) -> bool:
        """Whether this is the halt."""
        return not self._state.frames

    @property
    def error(self) -> CatalyticError | None:
        """The fault, the limit or the failed restoration that ends the run at this step."""
        return self._timeline.error if self._timeline.is_last(self._state) else None

    @property
    def line(self) -> Line | None:
        """The source line of the next instruction."""
        frames = self._state.frames
        return self.program.instructions[frames[-1].pc].line if frames else None

    @property
    def instruction(self) -> str | None:
        """The next instruction, as text."""
        frames = self._state.frames
        return describe(self.program.instructions[frames[-1].pc]) if frames else None

    @property
    def stack(self) -> tuple[Call, ...]:
        """The calls, from the main routine to the running one."""
        return tuple(self._observer.call(self._state, k) for k in range(len(self._state.frames)))

    @property
    def tapes(self) -> Tapes:
        """The `input`, `output`, `work`, `catalytic` and `address` tapes, and the `dirty_bits`."""
        return self._observer.tapes(self._state)

    @property
    def registers(self) -> tuple[RegisterValue, ...]:
        """The registers with their values. There are none unless they are prepared."""
        readers = self._observer.banks.values()
        return tuple(x for r in readers for x in r.read(self._state, range(r.bank.count)).values())

    @property
    def symbols(self) -> dict[str, Form]:
        """Each register, or long vector, in terms of the starting values: τ₀ + 15·τ₁."""
        return dict(self._symbols.listing(self._state).forms)

    @cached_property
    def _symbols(self) -> Symbols:
        return Symbols(self._observer)

    @property
    def meters(self) -> Meters:
        """What the run has used up to here."""
        return read_meters(self.program, self._state)

    def evaluate(self, expression: str, frame: int = -1) -> Value:
        """The value of an expression in one frame of `stack`, by default the running one."""
        if self._state.frames and not -len(self._state.frames) <= frame < len(self._state.frames):
            raise InputError(f"the stack has no frame {frame}")
        return Expression(expression, self._observer).value(self._state, frame)

    def __repr__(self) -> str:
        rows = [f"step {self.steps:,}"]
        if line := self.line:
            call = self._observer.call(self._state, len(self._state.frames) - 1)
            rows[0] += f", in {call} at {self._observer.places.where(line)}"
            rows.append(f"-> {line.text.strip()}")
        return "\n".join([self.stop.text, *rows] if self.stop.text else rows)


def stop_at(timeline: Timeline, state: State) -> Stop:
    if timeline.error and timeline.is_last(state):
        return Stop("fault", str(timeline.error))
    if not state.frames:
        return Stop("halted", "halted, with every bit of the catalytic tape restored")
    return Stop("moved" if state.steps else "start")


def inside(stepper: Stepper) -> tuple[Observer, State]:
    """What the project's own views read beyond the public properties."""
    return stepper._observer, stepper._state


def listen(stepper: Stepper, listener: Callable[[], object]) -> None:
    """Call `listener` after every move, and every change of the breakpoints."""
    stepper._listeners.append(listener)


def _shared_frames(a: State, b: State) -> int:
    return sum(x.entered == y.entered for x, y in zip(a.frames, b.frames, strict=False))
