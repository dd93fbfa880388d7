"""Reads registers out of a state: where each one lies, what it holds, and its τ."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from ..blocks.effects import CONTENTS
from ..errors import Fault
from ..instructions import BitOp
from ..language.storage import Registers
from ..state import State
from ..tapes import read_bits
from ..words import Variable, cell_width
from .places import Places
from .sandbox import Sandbox
from .timeline import Timeline
from .values import RegisterValue


class BankReader:
    """One bank of registers. If it names a subroutine `prepared`, it exists only inside that."""

    def __init__(self, bank: Registers, name: str, timeline: Timeline, places: Places) -> None:
        self.bank, self.name, self._timeline = bank, name, timeline
        self._locate = max(
            places.codes_of(bank.locate),
            key=lambda code: code.procedure.parameters[0].values.high,
            default=None,
        )
        both = places.codes_of(getattr(bank, "prepared", None))
        forward = [code for code in both if not code.backward]
        self.set_ups = both
        self._prepare = forward[0] if forward else None
        self._opens = places.returns_of(forward)
        self._closes = places.calls_of(code for code in both if code.backward)

        reads = self._locate.procedure.effects.reads if self._locate else frozenset()
        # The instructions after which a register may start or cease to exist, or lie elsewhere.
        self.renewals = places.writers([bank.modulus]) | self._opens | self._closes
        self.movers = self.renewals | places.writers(reads)
        if self._locate:
            raw_writes = places.with_op(*(op for op in BitOp if op.inverse))
            self.movers |= places.tape_writes if CONTENTS in reads else raw_writes
        self._layout = -1
        self._cells: dict[int, int | None] = {}
        self._sandbox: Sandbox | None = None
        self._origin: tuple[object, bytes] = (None, timeline.initial_tape)

    def modulus(self, state: State) -> int:
        modulus = self.bank.modulus
        return state.shared[modulus] if isinstance(modulus, Variable) else modulus

    def exists(self, state: State) -> bool:
        prepared = not self._prepare or count(state, self._opens) > count(state, self._closes)
        return prepared and self.modulus(state) >= 2

    def is_fresh(self, state: State) -> bool:
        """Whether the registers exist, and each holds its τ."""
        return self.exists(state) and self._borrowed(state) == state.tape

    def cells(self, state: State, numbers: Iterable[int]) -> dict[int, int]:
        """The cell of each of these registers that exists now."""
        if not self.exists(state):
            return {}
        if (layout := count(state, self.movers)) != self._layout:
            self._layout, self._cells, self._sandbox = layout, {}, None
        found = {}
        for number in numbers:
            if number not in self._cells:
                self._cells[number] = self._located(state, number)
            if (cell := self._cells[number]) is not None:
                found[number] = cell
        return found

    def bits(self, state: State, number: int) -> list[int]:
        width = cell_width(self.modulus(state))
        return [c * width + k for c in self.cells(state, [number]).values() for k in range(width)]

    def _located(self, state: State, number: int) -> int | None:
        if self._locate is None:
            return number
        self._sandbox = self._sandbox or Sandbox(self._timeline.setup, state)
        try:
            cell = self._sandbox.call(self._locate, number)
        except Fault:
            return None
        return cell if cell >= 0 else None

    def read(self, state: State, numbers: Iterable[int]) -> dict[int, RegisterValue]:
        if not (cells := self.cells(state, numbers)):
            return {}
        p, borrowed = self.modulus(state), self._borrowed(state)
        w = cell_width(p)
        return {
            number: RegisterValue(
                name=f"{self.name}[{number}]",
                value=read_bits(state.tape, cell * w, w),
                tau=read_bits(borrowed, cell * w, w),
                modulus=p,
                cell=cell,
            )
            for number, cell in cells.items()
        }

    def _borrowed(self, state: State) -> bytes:
        """The initial tape, as the preparation for the present modulus leaves it."""
        if self._prepare is None:
            return self._timeline.initial_tape
        effects = self._prepare.procedure.effects
        given = {
            variable: value
            for variable, value in state.shared.items()
            if variable is self.bank.modulus or variable in effects.reads - effects.writes
        }
        if given != self._origin[0]:
            start = self._timeline.start
            sandbox = Sandbox(self._timeline.setup, evolve(start, shared=start.shared | given))
            sandbox.call(self._prepare)
            self._origin = (given, bytes(sandbox.state.tape))
        return self._origin[1]


def bank_readers(
    timeline: Timeline, places: Places, names: Mapping[str, object]
) -> dict[Registers, BankReader]:
    """A bank goes by the program's own name for it, or else by r, r2, r3, …"""
    readers = {}
    for k, bank in enumerate(places.banks):
        own = (name for name, value in names.items() if value is bank)
        readers[bank] = BankReader(bank, next(own, f"r{k + 1}" if k else "r"), timeline, places)
    return readers


def count(state: State, instructions: Iterable[int]) -> int:
    """How often these instructions have run."""
    return sum(map(state.executed.__getitem__, instructions))
