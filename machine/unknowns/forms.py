"""Runs a machine on linear forms: once, for all that its registers could hold.

The machine runs as always, on the contents that it has. Beside it, each register and word is kept
as a function of the unknowns τ, one for each cell. So long as no choice of instruction or address
depends on an unknown, every content takes this same path.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .. import reference
from ..blocks.effects import CONTENTS
from ..errors import OverBudget
from ..instructions import (
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    Instruction,
    OtherOp,
    WordOp,
)
from ..machine import FOREVER, Machine, native_engine
from ..program import Code
from ..rings import Ring, ring_of
from ..tapes import read_bits
from ..words import Interval, Operand, Variable, cell_width

if TYPE_CHECKING:
    from ..forward.forwarder import Forwarder
    from ..forward.memory import Summary

Terms = Mapping[int, int]  # the factor mod p of each cell's unknown, where that is not 0

MOST_EFFORT = 4_000_000  # in steps of the reference engine
_A_CHANGE_OF_ENGINE = 300


class Residue(NamedTuple):
    """A number that is `value` in this run, and moves with the unknowns by `terms`, mod p."""

    terms: frozenset[tuple[int, int]]
    value: int
    modulus: int
    epoch: int
    values: Interval  # below the modulus, unless it is a product
    origin: Hashable = None  # of a product


# How a word varies, exactly: it holds each residue so many times, and a constant besides.
Varying = Mapping[Residue, int]


class NotLinear(Exception):
    """Why the run cannot go on for all contents at once. `cells` have the unknowns to blame."""

    def __init__(self, reason: str, cells: Iterable[int] = (), tested: bool = False) -> None:
        super().__init__(reason)
        self.cells, self.tested = sorted(set(cells)), tested
        self.place = ""

    def __str__(self) -> str:
        return super().__str__() + (f" ({self.place})" if self.place else "")


class Forms:
    """Follows `machine` from where it stands. The routines `set_ups` may use raw bits.

    The unknowns are renewed by a set-up, and by a change of the modulus. Each time, every
    register must hold its own unknown again.
    """

    def __init__(self, machine: Machine, set_ups: Collection[Code] = ()) -> None:
        self.machine, self._program, self._set_ups = machine, machine.program, set_ups
        self.cells: dict[int, Terms] = {}  # those that have been used as registers
        self.first: dict[int, int] = {}  # what each of them held in this run
        self.shared: dict[Variable, Varying] = {}  # those that have ever varied
        self.modulus, self.epoch = self._modulus(), 0
        self._frames: dict[int, dict[Variable, Varying]] = {}  # by depth
        self.effort, self._most_effort = 0, MOST_EFFORT

    def run(
        self, depth: int = 1, progress: Callable[[int], object] | None = None, until: int = FOREVER
    ) -> None:
        """Go on until fewer than `depth` frames are left, or to step `until`."""
        state, self._until = self.machine.state, until
        self._pulse = progress or (lambda steps: None)
        while len(state.frames) >= depth and state.steps < until:
            self._advance(passing=True)

    def _advance(self, passing: bool) -> None:
        frames, at = self.machine.state.frames, self._program.code_at
        pc, depth = frames[-1].pc, len(frames)
        try:
            if not (passing and pc == at[pc].entry and self._pass_over(at[pc])):
                self._step(self._program.instructions[pc])
            if self._modulus() != self.modulus:
                self.renew("the modulus changes")
        except NotLinear as obstacle:
            line = reference.users_line(self._program, [*(f.pc for f in frames[: depth - 1]), pc])
            obstacle.place = obstacle.place or f"{Path(line.file).name}, line {line.number}"
            raise

    @property
    def ring(self) -> Ring:
        return ring_of(self.modulus)

    def allow(self, effort: int) -> None:
        self._most_effort = self.effort + effort

    def value(self, cell: int) -> int:
        width = cell_width(self.modulus)
        return read_bits(self.machine.state.tape, cell * width, width)

    def changed(self) -> list[int]:
        """The registers that do not hold their own unknown."""
        return [
            cell
            for cell, terms in self.cells.items()
            if terms != {cell: 1} or self.value(cell) != self.first[cell]
        ]

    def renew(self, occasion: str) -> None:
        for cell in self.changed():
            left = self._sum([(self.cells[cell], 1), ({cell: 1}, -1)])
            raise NotLinear(f"a register is not restored when {occasion}", self.cells_in(left))
        self.cells, self.first = {}, {}
        self.modulus, self.epoch = self._modulus(), self.epoch + 1

    def cells_in(self, unknowns: Iterable[int]) -> list[int]:
        return list(unknowns)

    def terms_of(self, word: Varying) -> Terms:
        """The word mod p. The unknowns of earlier epochs must cancel among themselves."""
        epochs: dict[int, list[tuple[Terms, int]]] = {}
        for residue, times in word.items():
            epochs.setdefault(residue.epoch, []).append((dict(residue.terms), times))
        current = epochs.pop(self.epoch, [])
        if any(r.modulus != self.modulus for r in word) or any(map(self._sum, epochs.values())):
            raise NotLinear("a register's value is used after its registers have gone")
        return self._sum(current)

    def _modulus(self) -> int:
        p = self._program.modulus or 0
        return self.machine.state.shared[p] if isinstance(p, Variable) else p

    def _spend(self, effort: int) -> None:
        self.effort += effort
        limit = self.machine.setup.limits.steps
        if self.effort > self._most_effort or (limit is not None and self.machine.steps > limit):
            raise OverBudget("following it for all contents would be over the budget")
        if self.effort >> 14 != self.effort - effort >> 14:
            self._pulse(self.machine.steps)

    def _sum(self, parts: Iterable[tuple[Terms, int]]) -> Terms:
        total: dict[int, int] = {}
        p, ring = self.modulus, self.ring
        for terms, factor in parts:
            self._spend(len(terms) >> 4)
            if ring.field:
                for cell, own in terms.items():
                    total[cell] = total.get(cell, 0) ^ ring.times(own, factor)
            else:
                for cell, own in terms.items():
                    total[cell] = total.get(cell, 0) + own * factor
        return {cell: rest for cell, factor in total.items() if (rest := factor % p)}

    def _register(self, cell: int) -> Terms:
        if cell not in self.cells:
            self.cells[cell], self.first[cell] = {cell: 1}, self.value(cell)
        return self.cells[cell]

    # Whole calls

    def _pass_over(self, code: Code) -> bool:
        """Take the call that has just been entered in one piece, if that can be done."""
        machine, effects = self.machine, code.procedure.effects
        state, used = machine.state, effects.reads | effects.writes
        depth = len(state.frames)
        given = self._frames.get(depth, {})
        if (
            depth == 1
            or any(given.values())
            or any(self.shared[v] for v in self.shared if v in used)
        ):
            return False
        if code in self._set_ups:
            self.renew("the registers are handed back")
        elif CONTENTS in used and not self._by_summary(code):
            return False
        for _ in range(_A_CHANGE_OF_ENGINE):
            if len(state.frames) < depth or state.steps >= self._until:
                break
            reference.step(machine.setup, state)
            self._spend(1)
        else:
            machine.run(self._until, depth=depth, progress=self._pulse)
        if len(state.frames) < depth:
            self._returned(depth, {})
        return True

    def _by_summary(self, code: Code) -> bool:
        """Give the registers the forms that they have after this call, without following it."""
        if self.machine.engine != "native":
            return False
        columns: dict[int, Terms] = {}

        def read(forwarder: "Forwarder", summary: "Summary") -> bool:
            found = forwarder.columns(summary, self._most_effort - self.effort)
            columns.update(found or {})
            # A constant may be added to any register of the call.
            for cell in forwarder.cells():
                self._register(cell)
            return found is not None

        engine, state = native_engine(self.machine), self.machine.state
        if not engine.pass_call(state, self._until, self._pulse, read):
            return False
        gains: dict[int, list[tuple[Terms, int]]] = {}
        for source, column in columns.items():
            self._spend(len(column) // 2 + 4)
            for target, factor in column.items():
                gains.setdefault(target, [(self.cells[target], 1)]).append(
                    (self.cells[source], factor)
                )
        self.cells |= {target: self._sum(parts) for target, parts in gains.items()}
        self._spend(_A_CHANGE_OF_ENGINE)
        return True

    def _returned(self, depth: int, result: Varying) -> None:
        self._frames.pop(depth, None)
        frames = self.machine.state.frames
        if frames and (target := self._program.instructions[frames[-1].pc - 1].target):
            self._write(target, frames[-1].values.get(target, 0), result)

    # Single instructions

    def _words(self, word: Variable) -> dict[Variable, Varying]:
        if word.home != "frame":
            return self.shared
        return self._frames.setdefault(len(self.machine.state.frames), {})

    def _read(self, word: Operand) -> tuple[int, Varying]:
        if isinstance(word, int):
            return word, {}
        state = self.machine.state
        values = state.frames[-1].values if word.home == "frame" else state.shared
        return values[word], self._words(word).get(word, {})

    def _step(self, i: Instruction) -> None:
        self._spend(3)
        state, depth = self.machine.state, len(self.machine.state.frames)
        code = self._program.code_at[state.frames[-1].pc]
        values, words = zip(*map(self._read, i.operands), strict=True) if i.operands else ((), ())
        if isinstance(i.op, BitOp):
            raise NotLinear("it uses the tape's raw bits")
        if any(i.cells(words)):
            raise self._obstacle("chooses a cell", *words)
        cells = () if i.op is CellOp.PROBE else i.cells(values)
        self._overwritten = [self.value(cell) if cell >= 0 else 0 for cell in cells]
        reference.step(self.machine.setup, state)
        for cell, value in zip(cells, self._overwritten, strict=True):
            self.cells.setdefault(cell, {cell: 1})
            self.first.setdefault(cell, value)

        if i.callee:
            for parameter, value, word in zip(i.callee.parameters, values, words, strict=True):
                self._write(parameter, value, word)
        elif i.op is ControlOp.RET:
            if any(words) and code.procedure.result:
                self._check_fits(values[0], words[0], code.procedure.result, "the result")
            self._returned(depth, words[0] if words else {})
        elif i.op is OtherOp.SWAP:
            for variable, value, word in zip(i.read, values[::-1], words[::-1], strict=True):
                self._write(variable, value, word)
        else:
            result = self._computed(i, values, words) if cells or any(words) else {}
            if i.target:
                self._write(i.target, self._read(i.target)[0], result)

    def _write(self, variable: Variable, value: int, word: Varying) -> None:
        if word:
            self._check_fits(value, word, variable.values, f"`{variable.name}`")
            if variable is self._program.modulus:
                raise self._obstacle("becomes the modulus", word)
        if word or variable in self._words(variable):
            self._words(variable)[variable] = word

    def _check_fits(self, value: int, word: Varying, allowed: Interval, name: str) -> None:
        if not allowed.covers(bounds(value, word)):
            raise self._obstacle(f"may not fit in {name}", word)

    def _computed(
        self, i: Instruction, values: tuple[int, ...], words: tuple[Varying, ...]
    ) -> Varying:
        (x, y), (a, b), p = (values[0], values[-1]), (words[0], words[-1]), self.modulus
        ring, field = self.ring, self.ring.field
        match i.op:
            case CellOp.CREAD:
                return self._residue(self.cells[x], self.value(x))
            case CellOp.CADD | CellOp.CSUB:
                added = self.terms_of(words[1]), 1 if i.op is CellOp.CADD else -1
                self.cells[x] = self._sum([(self.cells[x], 1), added])
            case CellOp.CMUL | CellOp.CDIV if words[1]:
                raise self._obstacle("scales a register, and may be no unit", words[1])
            case CellOp.CMUL | CellOp.CDIV:
                factor = values[1] if i.op is CellOp.CMUL else ring.reciprocal(values[1])
                self.cells[x] = self._sum([(self.cells[x], factor)])
            case CellOp.CSWAP:
                self.cells[x], self.cells[values[1]] = self.cells[values[1]], self.cells[x]
            case CellOp.CMAP:
                held = self._residue(self.cells[x], self.value(x))
                raise self._obstacle("goes through a table, which is no polynomial", held)
            case WordOp.MOV | WordOp.CLAIM:
                return a
            case WordOp.XOR if field and 0 <= min(x, y) <= max(x, y) < p:
                return self._residue(self.terms_of(_combined(a, b, -1)), x ^ y)
            case WordOp.FMUL | WordOp.FDIV if (
                field and y == p and not (i.op is WordOp.FDIV and words[1])
            ):
                y, b = values[1] if i.op is WordOp.FMUL else ring.reciprocal(values[1]), words[1]
                if a and b:
                    return self._multiplied(i, x, a, y, b)
                scaled = self._sum([(self.terms_of(a or b), y if a else x)])
                return self._residue(scaled, ring.times(x, y))
            case WordOp.ADD | WordOp.SUB | WordOp.MUL | WordOp.SCALE | WordOp.SHL | WordOp.MOD if (
                field
            ):
                raise self._obstacle("is computed with as a whole number, not in its field", a, b)
            case WordOp.ADD | WordOp.SUB:
                return _combined(a, b, 1 if i.op is WordOp.ADD else -1)
            case WordOp.MUL if a and b:
                return self._multiplied(i, x, a, y, b)
            case WordOp.MUL | WordOp.SCALE if i.op is WordOp.MUL or not b:
                return _combined({}, a or b, y if a else x)
            case WordOp.SHL if not b:
                return _combined({}, a, 1 << y)
            case WordOp.MOD if b or y != p:
                raise self._obstacle("is reduced by something other than the modulus", a, b)
            case WordOp.MOD:
                return self._residue(self.terms_of(a), x % p)
            case ControlOp.BRANCH | OtherOp.CHECK | OtherOp.RELEASE | ControlOp.NEXT | Comparison():
                mode = i.op if isinstance(i.op, Comparison) else i.test
                gap = _combined(a, words[1], -1)
                if (a and i.op is ControlOp.NEXT) or not self._is_settled(mode, x - values[1], gap):
                    tested = i.op in (OtherOp.CHECK, OtherOp.RELEASE)
                    reason = "is tested" if tested or i.op is mode else "steers control"
                    raise self._obstacle(reason, gap, tested=tested and mode is Comparison.EQ)
            case OtherOp.OUTPUT:
                raise self._obstacle("is written to the output", a)
            case ArrayOp():
                raise self._obstacle("indexes an array" if a else "is stored in an array", *words)
            case _:
                raise self._obstacle(f"goes through `{i.op}`, which is no polynomial", *words)
        return {}

    def _residue(self, terms: Terms, value: int) -> Varying:
        p, key = self.modulus, frozenset(terms.items())
        return {Residue(key, value, p, self.epoch, Interval(0, p - 1)): 1} if terms else {}

    def _multiplied(self, i: Instruction, x: int, a: Varying, y: int, b: Varying) -> Varying:
        raise self._obstacle("multiplies another", a, b)

    def _is_settled(self, mode: Comparison, value: int, gap: Varying) -> bool:
        """Whether comparing this word with 0 has one outcome."""
        low, high = bounds(value, gap)
        if mode not in (Comparison.EQ, Comparison.NE):
            return mode.compute(low, 0) == mode.compute(high, 0)
        if not gap or not low <= 0 <= high:
            return True
        return not self.terms_of(gap) and value % self.modulus != 0

    def _obstacle(self, what: str, *words: Varying, tested: bool = False) -> NotLinear:
        current = (residue for word in words for residue in word if residue.epoch == self.epoch)
        cells = (cell for residue in current for cell, _ in residue.terms)
        return NotLinear(f"a register's value {what}", self.cells_in(cells), tested)


def _combined(a: Varying, b: Varying, factor: int) -> Varying:
    total = {residue: a.get(residue, 0) + factor * b.get(residue, 0) for residue in {*a, *b}}
    return {residue: times for residue, times in total.items() if times}


def bounds(value: int, word: Varying) -> Interval:
    moves = [[times * (end - r.value) for end in r.values] for r, times in word.items()]
    return Interval(value + sum(map(min, moves)), value + sum(map(max, moves)))
