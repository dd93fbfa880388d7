"""Breakpoints and watches.

Each names the instructions at which it could stop. The machine counts every instruction, so two
states show whether any of those ran between them, and stretches without one are never looked into.
"""

import ast
import re

from attrs import define

from ..errors import InputError
from ..instructions import ControlOp, OtherOp
from ..language.storage import Register, Registers, Tape, Vector
from ..state import State
from ..tapes import read_bits
from .expressions import Expression, Value
from .observer import Observer
from .registers import count
from .timeline import Timeline
from .values import RegisterValue

WORTH_WATCHING = 1 << 16  # steps, from which it pays to have the engine watch single bits


@define(eq=False, slots=False)
class Breakpoint:
    """Stops on coming to one of the instructions `arrivals`, or after running one of `triggers`."""

    text: str
    arrivals: frozenset[int] = frozenset()
    triggers: frozenset[int] = frozenset()
    condition: Expression | None = None

    def chances(self, low: State, high: State) -> int:
        """At how many steps after `low`, up to `high`, this might stop. It never says too few."""
        return self._passed(high) - self._passed(low)

    def _passed(self, state: State) -> int:
        here = bool(state.frames) and state.frames[-1].pc in self.arrivals
        return count(state, self.arrivals) + here + count(state, self.triggers)

    def before(self, state: State) -> object:
        """What `stops` needs to know of the state before a trigger."""
        return None

    def stops(self, state: State, before: object) -> str | None:
        """Why this stops at `state`, if it does."""
        return self.text if self.condition is None or _plain(self.condition, state) else None


class Watch(Breakpoint):
    """Stops when an expression changes, or with `until_true` when it becomes true."""

    def __init__(self, expression: Expression, until_true: bool = False) -> None:
        self._expression, self._until_true = expression, until_true
        observer = self._observer = expression.observer
        places = observer.places
        self._bits: list[int] = []
        self._registers: list[Register] = []
        self._others: set[int] = set()  # the triggers, apart from writes to those bits and cells
        self._collect(expression.tree)
        cells = places.tape_writes if self._bits or self._registers else frozenset()
        text = f"{'break if' if until_true else 'watch'} {expression.text}"
        super().__init__(text, triggers=cells | self._others)

    def _collect(self, node: ast.AST) -> None:
        match node:
            case ast.Subscript(ast.Name(name), ast.Constant(int(k))) if self._pin(name, k):
                pass
            case ast.Name(name):
                self._others |= self._writers(name)
            case ast.Call(args=parts):
                for part in parts:
                    self._collect(part)
            case _:
                for child in ast.iter_child_nodes(node):
                    self._collect(child)

    def _pin(self, name: str, k: int) -> bool:
        """Note a bit or a register that the expression names by a constant."""
        whole = self._expression.outer(name)
        if self._observer.places.variables_named(name):
            return False
        if isinstance(whole, Tape | Registers):
            size = whole.length if isinstance(whole, Tape) else whole.count
            if k >= size:
                raise InputError(f"the index {k} is outside 0..{size - 1}")
        if isinstance(whole, Tape):
            self._bits.append(k)
        elif isinstance(whole, Registers):
            self._registers.append(whole[k])
            self._others |= self._observer.banks[whole].movers
        return isinstance(whole, Tape | Registers)

    def _writers(self, name: str) -> frozenset[int]:
        places, program = self._observer.places, self._observer.program
        found = places.writers(variables := places.variables_named(name))
        meanings = [code.procedure.arguments.get(name) for code in program.codes]
        meanings.append(self._expression.outer(name))
        if any(isinstance(m, Register | Registers | Vector | Tape) for m in meanings):
            movers = (reader.movers for reader in self._observer.banks.values())
            return found.union(places.tape_writes, *movers)
        if variables:
            return found
        return {
            "steps": frozenset(range(len(program.instructions))),
            "depth": places.with_op(ControlOp.CALL, ControlOp.RET),
            "work_bits": places.with_op(ControlOp.CALL, ControlOp.RET),
            "dirty": places.tape_writes,
            "output": places.with_op(OtherOp.OUTPUT),
        }.get(name, found)

    def chances(self, low: State, high: State) -> int:
        chances = super().chances(low, high)
        if not chances or high.steps - low.steps < WORTH_WATCHING:
            return chances
        if count(high, self._others) > count(low, self._others):
            return chances
        bits = list(self._bits)
        for register in self._registers:
            assert isinstance(register.number, int)
            bits += self._observer.banks[register.bank].bits(low, register.number)
        return _any_changes(self._observer.timeline, bits, low, high)

    def before(self, state: State) -> object:
        return _plain(self._expression, state)

    def stops(self, state: State, before: object) -> str | None:
        now = _plain(self._expression, state)
        if self._until_true:
            return self.text if now and not before else None
        if now is None or now == before:
            return None
        if before is None:
            # A register that comes into being has not been changed.
            return None if self._registers else f"{self.text}: now {now}"
        return f"{self.text}: {before} → {now}"


class BitWatch(Breakpoint):
    """Stops when one catalytic bit changes."""

    def __init__(self, timeline: Timeline, writes: frozenset[int], bit: int) -> None:
        super().__init__(f"bit {bit}", triggers=writes)
        self._timeline, self._bit = timeline, bit

    def chances(self, low: State, high: State) -> int:
        chances = super().chances(low, high)
        if not chances or high.steps - low.steps < WORTH_WATCHING:
            return chances
        return _any_changes(self._timeline, [self._bit], low, high)

    def before(self, state: State) -> object:
        return read_bits(state.tape, self._bit, 1)

    def stops(self, state: State, before: object) -> str | None:
        return self.text if self.before(state) != before else None


def _any_changes(timeline: Timeline, bits: list[int], low: State, high: State) -> bool:
    differs = any(read_bits(low.tape, bit, 1) != read_bits(high.tape, bit, 1) for bit in bits)
    return differs or any(timeline.changes(bit, low, high.steps) for bit in bits)


def _plain(expression: Expression, state: State) -> object:
    """The value as plain numbers, or None where it has none."""
    try:
        value: Value = expression.value(state)
    except InputError:
        return None
    if isinstance(value, tuple):
        return [item.value if isinstance(item, RegisterValue) else item for item in value]
    return value.value if isinstance(value, RegisterValue) else value


def breakpoint_at(
    observer: Observer, where: str, condition: str | None, current_file: str
) -> Breakpoint:
    """`where` is a routine, `inverse(routine)`, a line number, or `file:line`."""
    places = observer.places
    test = None if condition is None else Expression(condition, observer)
    suffix = f" if {test.text}" if test else ""
    if not (line := re.fullmatch(r"(?:(.+):)?([0-9]{1,9})", where)):
        codes = places.routine(where)
    else:
        file, number = places.file(line[1]) if line[1] else current_file, int(line[2])
        where = f"{places.files[file]}:{number}"
        if starts := places.on_line(file, number):
            return Breakpoint(f"break {where}{suffix}", arrivals=starts, condition=test)
        if not (codes := places.defined_at(file, number)):
            raise InputError(f"no statement of this program begins at {where}")
    return Breakpoint(f"break {where}{suffix}", triggers=places.calls_of(codes), condition=test)
