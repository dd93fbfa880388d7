"""Stops a run at a call, and makes that call again."""

from bisect import bisect_left, insort
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

from ...machine import Fault, Machine, Program
from ...machine.instructions import Instruction
from ...machine.program import Code
from ...machine.state import Frame, State
from ...machine.tapes import flip_bits, read_bits
from ...machine.words import Variable, cell_width
from .report import Call

_FIRST_STRIDE = 256


def reachable(
    program: Program, roots: Sequence[Code], leaving_out: Collection[Code] = ()
) -> list[Instruction]:
    """The instructions of `roots`, and of all that they may call."""
    codes, found = list(roots), []
    for code in codes:
        for i in program.instructions[code.entry : code.end]:
            found.append(i)
            if i.callee and program.code_at[i.to] not in (*codes, *leaving_out):
                codes.append(program.code_at[i.to])
    return found


def call_sites(program: Program, name: str) -> list[int]:
    return [pc for pc, i in enumerate(program.instructions) if i.callee and i.callee.name == name]


class CallFinder:
    """Searches one run from step `after` on. The states that it has seen shorten later searches."""

    def __init__(self, machine: Machine, pulse: Callable[[int], object], after: int = 0) -> None:
        self.machine, self.pulse, self.after = machine, pulse, after
        self._first = machine.state
        self._seen: list[State] = []

    def first(self, sites: Collection[int]) -> State | None:
        """The state just after the first call from one of `sites`."""
        if not self._seen:
            self._seen = [self._at(self.after, self._first)]
        start = self._seen[0]

        def called(state: State) -> bool:
            return any(state.executed[pc] > start.executed[pc] for pc in sites)

        while not called(last := self._seen[-1]):
            step = last.steps + max(_FIRST_STRIDE, last.steps - start.steps)
            if (reached := self._at(step, last)).steps < step and not called(reached):
                return None
        while True:
            index = bisect_left(self._seen, True, key=called)
            before, after = self._seen[index - 1 : index + 1]
            if after.steps == before.steps + 1:
                return after
            # A call that is still open is most likely the first, so look there before bisecting.
            entries = (f.entered for caller, f in pairwise(after.frames) if caller.pc in sites)
            guesses = (entered - k for entered in entries for k in (1, 0))
            inside = (step for step in guesses if before.steps < step < after.steps)
            self._at(next(inside, (before.steps + after.steps) // 2), before)

    def _at(self, step: int, earlier: State) -> State:
        self.machine.state = state = earlier.copy()
        with suppress(Fault):  # a run that fails is the whole-run check's to report
            self.machine.run(step, progress=self.pulse)
        if state.steps > earlier.steps:
            insort(self._seen, state, key=lambda seen: seen.steps)
        return state


def inverse_of(program: Program, code: Code) -> Code | None:
    """The other direction, if the program has it."""
    return next((c for c in program.codes if c.procedure is code.procedure and c is not code), None)


class Replay:
    """One call, which can be made again and again."""

    def __init__(self, finder: CallFinder, entry: State) -> None:
        machine, self.pulse = finder.machine, finder.pulse
        self.machine, self.program, self.entry = machine, machine.program, entry
        self.code = self.program.code_at[entry.frames[-1].pc]
        self.inverse = inverse_of(self.program, self.code)
        self.codes = [self.code, *filter(None, [self.inverse])]
        modulus = self.program.modulus or 0
        self.modulus = entry.shared[modulus] if isinstance(modulus, Variable) else modulus
        self.width = cell_width(self.modulus)

    def call(self) -> Call:
        mentioned = {
            word for i in reachable(self.program, self.codes) for word in (*i.read, i.array)
        }
        arrays = {word: tuple(words) for word, words in self.entry.arrays.items()}
        values: Mapping[Variable, int | tuple[int, ...]] = self.entry.shared | arrays
        shared: dict[str, int | tuple[int, ...]] = {}
        for word in filter(mentioned.__contains__, values):
            name = word.name
            while name in shared:
                name += "'"
            shared[name] = values[word]
        # A parameter that is never read has been erased.
        arguments = {word.name: value for word, value in self.arguments.items()}
        return Call(self.code.name, self.code.backward, self.entry.steps, arguments, shared)

    @property
    def arguments(self) -> dict[Variable, int]:
        values = self.entry.frames[-1].values
        return {word: values[word] for word in self.code.procedure.parameters if word in values}

    def read(self, state: State, cell: int) -> int:
        return read_bits(state.tape, cell * self.width, self.width)

    def holding(self, contents: Mapping[int, int]) -> State:
        """A copy of the state at the call, with these values in these cells."""
        state = self.entry.copy()
        for cell, value in contents.items():
            if mask := self.read(state, cell) ^ value:
                flip_bits(state.tape, cell * self.width, mask)
        return state

    def start(self, state: State) -> Machine:
        """The machine, at a copy of `state`."""
        self.machine.state, self.machine.initial_tape = state.copy(), bytes(state.tape)
        return self.machine

    def call_inverse(self) -> None:
        """Enter the inverse, with the same arguments, once the call has returned."""
        assert self.inverse
        *callers, top = self.entry.copy().frames
        given = {word: word.initial for word in self.code.procedure.parameters} | self.arguments
        state = self.machine.state
        state.frames[:] = [*callers, Frame(self.inverse.entry, given, top.base, state.steps)]
