"""Runs a program's instructions once for all tapes, and notes when a real run would fault.

Where a test depends on an unknown, both ways are followed. The path that is furthest behind goes
first, so that paths meet again and are merged, and a loop's counter stays a plain number.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple, assert_never

from ..instructions import (
    WIDEST_FIELD,
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    Instruction,
    OtherOp,
    WordOp,
)
from ..program import Code, Program
from ..rings import ring_of
from ..words import Interval, Variable
from . import terms
from .solver import Example, example, import_z3
from .terms import TRUTH, Term, Value, both, choice, compute, either, equal, fits, less, no, within

# Its keys are the catalytic bits' addresses, shared words, and pairs such as an array and an index.
# A key that is left out has its initial value. No memory is changed once a path has it.
Memory = Mapping[Hashable, Value]
OUTPUTS, DRAWN = "the number of words written", "the number of random bits drawn"

_DEEPEST = 150  # frames; each takes a few of Python's own
_FREE_TURNS = 8  # of a loop, before the solver is asked whether a run goes on


class Path(NamedTuple):
    guard: Value  # whether a run comes this way, if it makes the current call
    frame: Mapping[Variable, Value]
    memory: Memory


class Ended(Exception):
    """No run gets past this instruction."""


class AllPaths:
    def __init__(self, program: Program, pulse: Callable[[], object]) -> None:
        """Every input word and random bit is unknown, unless it is put in `initial`."""
        import_z3()
        self.program, self.pulse = program, pulse
        self.initial: dict[Hashable, Value] = {OUTPUTS: 0, DRAWN: 0}
        self.faults: list[Value] = []  # each holds exactly on the runs that fault there
        self.reached: Value = 1  # whether a run makes the current call
        self._stack: list[tuple[Code, Value]] = []
        self._images: dict[
            Value, tuple[Value, Sequence[int]]
        ] = {}  # under which permutation of what
        self._guard: Value = 1
        self._frame: dict[Variable, Value] = {}
        self.memory: Memory = {}

    def read(self, key: Hashable, memory: Memory | None = None) -> Value:
        memory = self.memory if memory is None else memory
        if key in memory:
            return memory[key]
        if key not in self.initial:
            word = key[0] if isinstance(key, tuple) else key
            if isinstance(word, Variable) and word.home == "shared":
                self.initial[key] = word.initial
            elif word == OUTPUTS:
                self.initial[key] = 0
            else:
                self.initial[key] = terms.unknown(
                    word.values if isinstance(word, Variable) else TRUTH
                )
        return self.initial[key]

    def write(self, changes: Mapping[Hashable, Value], when: Value = 1) -> None:
        new = {key: choice(when, value, self.read(key)) for key, value in changes.items()}
        self.memory = {**self.memory, **new}

    def differences(self, a: Memory, b: Memory, keys: Iterable[Hashable]) -> list[Value]:
        return [no(equal(self.read(key, a), self.read(key, b))) for key in keys]

    def cases(self, a: Value, inside: Interval | None = None) -> Iterator[tuple[int, Value]]:
        """Each value that it may have, and when."""
        low, high = inside or terms.range_of(a)
        for value in terms.possible(within(a, inside) if inside and low <= high else a):
            self.pulse()
            if low <= value <= high and equal(a, value) != 0:
                yield value, equal(a, value)

    def draw(self, drawn: int, width: int) -> Value:
        return terms.number([self.read((DRAWN, drawn + k)) for k in reversed(range(width))])

    def need(self, holds: Value) -> None:
        """A run that comes here faults unless this holds."""
        if holds != 1:
            self.faults.append(both(self.reached, both(self._guard, no(holds))))
        if holds == 0:
            raise Ended

    def tape(self, found: Example) -> bytes:
        """The catalytic tape at the start, in the solver's example."""
        bits = (found(word) << at for at, word in self.initial.items() if isinstance(at, int))
        return sum(bits).to_bytes(-(-self.program.catalytic_bits // 8), "little")

    def call(self, code: Code, arguments: Sequence[Value], memory: Memory) -> tuple[Value, Memory]:
        """The result, and the memory afterwards. They mean nothing where the call faults."""
        frame = dict(zip(code.procedure.parameters, arguments, strict=True))
        after = self.follow(code.entry, code.end, Path(1, frame, memory))
        return (after.frame.get(_RESULT, 0), after.memory) if after else (0, memory)

    def follow(self, start: int, end: int, path: Path) -> Path | None:
        """Within one routine. A `ret` leads to `end`."""
        waiting, turns = {start: [path]}, Counter[int]()
        outer = self._guard, self._frame, self.memory
        while waiting and (pc := min(waiting)) != end:
            self.pulse()
            self._guard, frame, self.memory = self._merged(waiting.pop(pc), self.program.live[pc])
            self._frame, i = dict(frame), self.program.instructions[pc]
            ways: list[tuple[int, Path]] = []
            with suppress(Ended):
                ways.extend(self._execute(i, pc, end))
            for to, way in ways:
                if to <= pc and isinstance(way.guard, Term) and not _is_counted(i, frame):
                    turns[pc] += 1
                    due = turns[pc] >= _FREE_TURNS and turns[pc].bit_count() == 1
                    if due and not example([both(self.reached, way.guard)], self.pulse):
                        continue
                if way.guard != 0:
                    waiting.setdefault(to, []).append(way)
        self._guard, self._frame, self.memory = outer
        return self._merged(waiting[end], [_RESULT]) if waiting else None

    def _merged(self, paths: list[Path], live: Iterable[Variable]) -> Path:
        def merged(a: Path, b: Path) -> Path:
            frame = {v: choice(b.guard, b.frame.get(v, 0), a.frame.get(v, 0)) for v in live}
            memory = a.memory
            if memory is not b.memory:
                memory = {
                    key: choice(b.guard, self.read(key, b.memory), self.read(key, a.memory))
                    for key in {**a.memory, **b.memory}
                }
            return Path(either(a.guard, b.guard), frame, memory)

        # The last to part meet first.
        return reduce(merged, reversed(paths))

    def _execute(self, i: Instruction, pc: int, end: int) -> Iterator[tuple[int, Path]]:
        x = [
            word
            if isinstance(word, int)
            else self._frame[word]
            if word.home == "frame"
            else self.read(word)
            for word in i.operands
        ]
        result: Value = 0
        match op := i.op:
            case WordOp() | Comparison():
                self.need(terms.defined(op, *x))
                result = compute(op, *x)
            case CellOp():
                result = self._on_cells(i, op, x)
            case BitOp():
                result = self._on_bits(op, *x)
            case ArrayOp():
                result = self._on_array(i, op, x)
            case ControlOp.JUMP:
                pc = i.to - 1
            case ControlOp.BRANCH | ControlOp.NEXT:
                guard, taken = self._guard, compute(i.test, x[0], x[1])
                yield pc + 1, Path(both(guard, no(taken)), dict(self._frame), self.memory)
                self._guard, pc = both(guard, taken), i.to - 1
                result = compute(WordOp.ADD, x[0], x[2]) if i.target else 0
            case ControlOp.CALL:
                result = self._call(self.program.code_at[i.to], x)
            case ControlOp.RET:
                if values := self.program.code_at[pc].procedure.result:
                    self._frame[_RESULT] = self._fitting(x[0], values)
                pc = end - 1
            case OtherOp.CHECK | OtherOp.RELEASE:
                self.need(compute(i.test, *x))
            case OtherOp.SWAP:
                for word, value in zip(i.read, reversed(x), strict=True):
                    self._assign(word, value)
            case OtherOp.RANDOM:
                width = terms.range_of(x[0]).low
                result = selected(
                    (self.draw(k, width), when) for k, when in self.cases(self.read(DRAWN))
                )
                self.write({DRAWN: compute(WordOp.ADD, self.read(DRAWN), width)})
            case OtherOp.OUTPUT:
                for place, when in self.cases(count := self.read(OUTPUTS)):
                    self.write({(OUTPUTS, place): x[0]}, when)
                self.write({OUTPUTS: compute(WordOp.ADD, count, 1)})
            case _:
                assert_never(op)
        if i.target:
            self._assign(i.target, result)
        yield pc + 1, Path(self._guard, self._frame, self.memory)

    def _fitting(self, value: Value, values: Interval) -> Value:
        self.need(fits(value, values))
        return within(value, values)

    def _assign(self, word: Variable, value: Value) -> None:
        if word.home == "frame":
            self._frame[word] = self._fitting(value, word.values)
        else:
            self.write({word: self._fitting(value, word.values)})

    def _call(self, code: Code, x: Sequence[Value]) -> Value:
        given = [
            self._fitting(v, p.values) for v, p in zip(x, code.procedure.parameters, strict=True)
        ]
        outer, reached = self.reached, both(self.reached, self._guard)
        earlier = [before for each, before in self._stack if each is code]
        if earlier and earlier[-1] is not reached and not example([reached], self.pulse):
            raise Ended
        # The real stack is deeper. If a run gets here and does not fault, there is no verdict.
        self.need(int(len(self._stack) < _DEEPEST))
        self.reached = reached
        self._stack.append((code, reached))
        result, self.memory = self.call(code, given, self.memory)
        self._stack.pop()
        self.reached = outer
        return result

    def _on_array(self, i: Instruction, op: ArrayOp, x: Sequence[Value]) -> Value:
        array = i.array
        assert array
        places = list(self.cases(self._fitting(x[0], Interval(0, array.words - 1))))
        match op:
            case ArrayOp.LOOKUP:
                return selected((array.constants[k], when) for k, when in places)
            case ArrayOp.INPUT | ArrayOp.LOAD | ArrayOp.STORE:
                word = selected((self.read((array, k)), when) for k, when in places)
            case _:
                assert_never(op)
        if op is ArrayOp.STORE:
            word = self._fitting(compute(i.update, *i.combined(word, x[1])), array.values)
            for k, when in places:
                self.write({(array, k): word}, when)
        return word

    def _places(self, address: Value, width: Value, scaled: bool) -> list[tuple[range, Value]]:
        """The stretches of the tape that an access may mean, each with its condition."""
        found = []
        for size, is_size in self.cases(width):
            unit, last = size if scaled else 1, self.program.catalytic_bits - size
            inside = Interval(0, last // unit)
            self.need(either(no(is_size), fits(address, inside) if last >= 0 else 0))
            for start, when in self.cases(address, inside):
                found.append((range(start * unit, start * unit + size), both(is_size, when)))
        self.need(int(bool(found)))
        return found

    def _fetch(self, places: Sequence[tuple[range, Value]]) -> Value:
        return selected((terms.number([*map(self.read, bits)]), when) for bits, when in places)

    def _put(self, places: Sequence[tuple[range, Value]], word: Value) -> None:
        for bits, when in places:
            self.write({at: terms.bit(word, k) for k, at in enumerate(bits)}, when)

    def _on_bits(self, op: BitOp, address: Value, width: Value, word: Value = 0) -> Value:
        places = self._places(
            address, width := self._fitting(width, Interval(1, WIDEST_FIELD)), False
        )
        old = self._fetch(places)
        match op:
            case BitOp.PEEK:
                pass
            case BitOp.FLIP:
                self.need(both(no(less(word, 0)), less(word, compute(WordOp.SHL, 1, width))))
                for bits, when in places:
                    flips = (both(when, terms.bit(word, k)) for k in range(len(bits)))
                    self.write(
                        {
                            at: terms.xor(self.read(at), flip)
                            for at, flip in zip(bits, flips, strict=True)
                        }
                    )
            case BitOp.BADD | BitOp.BSUB:
                self._put(
                    places, compute(WordOp.ADD if op is BitOp.BADD else WordOp.SUB, old, word)
                )
            case _:
                assert_never(op)
        return old

    def _cell(self, cell: Value, p: Value) -> list[tuple[range, Value]]:
        return self._places(cell, compute(WordOp.BITLEN, compute(WordOp.SUB, p, 1)), scaled=True)

    def is_residue(self, cell: Value, p: Value) -> Value:
        def is_below(bits: range) -> Value:
            # In two parts, so that a change of the top bit leaves the comparison as it is.
            *low, top = map(self.read, bits)
            rest = less(terms.number(low), compute(WordOp.SUB, p, 1 << len(low)))
            return either(no(top), self.compared(rest))

        return selected((is_below(bits), when) for bits, when in self._cell(cell, p))

    def compared(self, outcome: Value) -> Value:
        return outcome

    def register(self, cell: Value, p: Value) -> Value:
        self.need(self.is_residue(cell, p))
        return within(self._fetch(self._cell(cell, p)), Interval(0, terms.range_of(p).high - 1))

    def set_register(self, cell: Value, p: Value, word: Value) -> None:
        self._put(self._cell(cell, p), word)

    def _image(self, word: Value, row: Sequence[int]) -> Value:
        """Permutations in a chain are composed here, which a solver is very slow at."""
        source, earlier = self._images.get(word, (word, range(len(row))))
        whole = [row[k] for k in earlier]
        if whole == sorted(whole):
            return source
        image = selected((whole[k], when) for k, when in self.cases(source))
        self._images[image] = source, whole
        return image

    def _on_cells(self, i: Instruction, op: CellOp, x: Sequence[Value]) -> Value:
        self.need(less(1, x[-1]))
        p = within(x[-1], Interval(2, terms.range_of(x[-1]).high))
        old = 0 if op is CellOp.PROBE else self.register(x[0], p)
        match op:
            case CellOp.PROBE:
                return self.is_residue(x[0], p)
            case CellOp.CREAD:
                return old
            case CellOp.CSWAP:
                new = self.register(x[1], p)
                self.set_register(x[1], p, old)
            case CellOp.CADD | CellOp.CSUB if isinstance(p, int) and ring_of(p).field:
                new = terms.xor(old, x[1])
            case CellOp.CADD | CellOp.CSUB:
                amount = compute(WordOp.MOD, x[1], p)
                total = compute(
                    WordOp.ADD, old, amount if op is CellOp.CADD else compute(WordOp.SUB, p, amount)
                )
                new = choice(less(total, p), total, compute(WordOp.SUB, total, p))
            case CellOp.CMAP:
                assert i.table
                size, rows = terms.range_of(p).high, self.cases(x[1])
                new = selected(
                    (self._image(old, i.table.constants[k : k + size]), when) for k, when in rows
                )
            case CellOp.CMUL | CellOp.CDIV:
                moduli = list(self.cases(p))
                self.need(selected((terms.is_unit(x[1], q), when) for q, when in moduli))
                new = selected(
                    (
                        terms.times(
                            old, x[1] if op is CellOp.CMUL else terms.reciprocal(x[1], q), q
                        ),
                        when,
                    )
                    for q, when in moduli
                )
            case _:
                assert_never(op)
        self.set_register(x[0], p, within(new, Interval(0, terms.range_of(p).high - 1)))
        return 0


_RESULT = Variable("result", TRUTH)


def _is_counted(i: Instruction, frame: Mapping[Variable, Value]) -> bool:
    """Whether this is the end of a `for` whose ends are plain numbers."""
    return i.op is ControlOp.NEXT and all(isinstance(frame.get(word), int) for word in i.read)


def selected(options: Iterable[tuple[Value, Value]]) -> Value:
    """The word whose condition holds, where one does."""
    (first, _), *others = list(options) or [(0, 1)]
    return reduce(lambda rest, option: choice(option[1], option[0], rest), others, first)
