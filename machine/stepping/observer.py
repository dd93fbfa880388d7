"""Reads the call stack and the tapes out of a state."""

from collections.abc import Mapping

from ..instructions import BitOp, CellOp
from ..language.storage import Register, Registers, Vector
from ..state import State
from ..tapes import read_bits
from ..words import Operand, Variable, cell_width
from .places import Places
from .registers import bank_readers
from .timeline import Timeline
from .values import Access, Call, Tapes, Word


class Observer:
    def __init__(self, timeline: Timeline, names: Mapping[str, object]) -> None:
        self.timeline, self.program, self.names = timeline, timeline.program, names
        self.places = Places(self.program)
        self.banks = bank_readers(timeline, self.places, names)
        self._passed: dict[tuple[int, Variable], int] = {}  # by the step at which a frame began

    def held(self, state: State, level: int) -> dict[Variable, int]:
        """The words of a frame that the work meter counts."""
        frame, program = state.frames[level], self.program
        live = program.live[frame.pc] if frame is state.frames[-1] else program.kept(frame.pc)
        return {variable: frame.values[variable] for variable in live}

    def passed(self, state: State, level: int, parameter: Variable) -> int:
        """An argument. The machine frees it after its last use, and then its history tells."""
        frame = state.frames[level]
        if (key := (frame.entered, parameter)) not in self._passed:
            if len(self._passed) > 1 << 14:
                self._passed.clear()
            known = frame.values.get(parameter)
            self._passed[key] = self._freed(state, level, parameter) if known is None else known
        return self._passed[key]

    def _freed(self, state: State, level: int, parameter: Variable) -> int:
        program, word = self.program, parameter
        # Back through the calls that only handed it on, which may be too many for a recursion.
        while word in (parameters := program.code_at[state.frames[level].pc].procedure.parameters):
            frame, caller, level = state.frames[level], state.frames[level - 1], level - 1
            if (known := self._passed.get((frame.entered, word))) is not None:
                return known
            operands = dict(zip(parameters, program.instructions[caller.pc].operands, strict=True))
            if isinstance(operand := operands[word], int):
                return operand
            if operand in caller.values:
                return caller.values[operand]
            word = operand
        before = self.timeline.advance(self.timeline.nearest(frame.entered - 1), frame.entered - 1)
        self._passed |= {(frame.entered, p): _value(before, x) for p, x in operands.items()}
        return _value(before, operand)

    def argument(self, state: State, level: int, name: str) -> object:
        """A number, a register or vector with its number filled in, or a constant."""
        meaning = self.program.code_at[state.frames[level].pc].procedure.arguments[name]
        match meaning:
            case Variable(home="frame"):
                return self.passed(state, level, meaning)
            case Register(bank, Variable() as number):
                return Register(bank, self.passed(state, level, number))
            case Vector(family, Variable() as number):
                return Vector(family, self.passed(state, level, number))
        return meaning

    def name_of(self, bank: Registers) -> str:
        return self.banks[bank].name if bank in self.banks else "r"

    def title(self, meaning: object) -> int | str:
        match meaning:
            case int():
                return meaning
            case Register(bank, number):
                return f"{self.name_of(bank)}[{number}]"
            case Vector(family):
                numbers = registers_of(meaning)
                return f"{self.name_of(family.bank)}[{numbers.start}:{numbers.stop}]"
        return str(getattr(meaning, "name", type(meaning).__name__))

    def call(self, state: State, level: int) -> Call:
        frame, program = state.frames[level], self.program
        code = program.code_at[frame.pc]
        return Call(
            routine=code.name,
            backward=code.backward,
            arguments={
                name: self.title(self.argument(state, level, name))
                for name in code.procedure.arguments
            },
            words=tuple(Word(v.name, x, v.width) for v, x in self.held(state, level).items()),
            bits=code.frame_bits if frame is state.frames[-1] else program.kept_bits[frame.pc],
            line=program.instructions[frame.pc].line,
            pc=frame.pc,
            entered=frame.entered,
        )

    def word(self, state: State, variable: Variable) -> Word:
        """A shared or input word."""
        name = self.places.names[variable]
        if variable in state.shared:
            return Word(name, state.shared[variable], variable.width)
        tape = state.arrays if variable.home == "shared" else self.timeline.setup.inputs
        words = tape[variable]
        return Word(name, words[0] if variable.length is None else tuple(words), variable.width)

    def work_bits(self, state: State) -> int:
        if not state.frames:
            return self.program.fixed_bits
        return state.frames[-1].base + self.program.code_at[state.frames[-1].pc].frame_bits

    def dirty_bits(self, state: State) -> int:
        now, start = (int.from_bytes(t, "little") for t in (state.tape, self.timeline.initial_tape))
        return (now ^ start).bit_count()

    def tapes(self, state: State) -> Tapes:
        return Tapes(
            input=tuple(self.word(state, variable) for variable in self.program.inputs),
            output=tuple(state.output),
            work=tuple(self.word(state, variable) for variable in self.program.shared),
            work_bits=self.work_bits(state),
            catalytic=bytes(state.tape),
            initial=self.timeline.initial_tape,
            catalytic_bits=self.program.catalytic_bits,
            address=self.accesses(state),
        )

    def accesses(self, state: State) -> tuple[Access, ...]:
        if not state.frames:
            return ()
        i = self.program.instructions[state.frames[-1].pc]
        values = [_value(state, operand) for operand in i.operands]
        if isinstance(i.op, CellOp):
            width = cell_width(values[-1])
            cells = i.cells(values)
            found = [Access("catalytic", cell * width, width) for cell in cells]
            if i.table:
                entry = values[1] + read_bits(state.tape, found[0].address, width)
                address = self.program.offsets[i.table] + entry * width
                found.append(Access("program", address, width))
            return tuple(found)
        if isinstance(i.op, BitOp):
            return (Access("catalytic", values[0], values[1]),)
        if i.array:
            address = self.program.offsets[i.array] + values[0] * i.array.width
            return (Access(i.array.home.replace("shared", "work"), address, i.array.width),)
        return ()


def registers_of(vector: Vector) -> range:
    assert isinstance(vector.name, int)
    start = vector.family.start + vector.name * vector.family.length
    return range(start, start + vector.family.length)


def _value(state: State, operand: Operand) -> int:
    if isinstance(operand, int):
        return operand
    return (state.frames[-1].values if operand.home == "frame" else state.shared)[operand]
