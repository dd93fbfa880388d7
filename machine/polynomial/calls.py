"""Follows each distinct call once, on unknowns of its own, and applies that wherever it is made.

The unknown k is what cell k held on entry, and -1 - k is the k-th argument, if that varies. The
reference engine takes every instruction that no unknown reaches.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, cast

from attrs import evolve, frozen

from .. import reference
from ..blocks.effects import VALIDITY
from ..errors import Fault
from ..instructions import BitOp, CellOp, Comparison, ControlOp, Instruction, OtherOp, WordOp
from ..program import Code
from ..rings import ring_of
from ..state import DEEPEST_STACK, Frame, Limits, Setup, State
from ..tapes import flip_bits, read_bits
from ..words import Interval, Operand, Variable, cell_width
from .algebra import Algebra, Polynomial
from .names import exchangeable, names_of

_DEEPEST = 200  # frames; each takes a few of Python's own
_TERMS_A_STEP = 8  # products of two terms, in the time of a step
_A_CALL = 8  # steps
_MOST_SUMMARIES = 200_000
_SPECIAL = {ControlOp.CALL, ControlOp.RET, OtherOp.OUTPUT, OtherOp.RANDOM, *BitOp, *CellOp} - {
    CellOp.PROBE
}


class NotPolynomial(Exception):
    """The call's path depends on what the registers hold, or it may fault."""


class Word(NamedTuple):
    """A number that depends on the unknowns. Equal words are always equal numbers."""

    polynomial: Polynomial
    values: Interval
    origin: object = None  # of one that need not be a residue, and so is known only mod p


@frozen(eq=False)
class Summary:
    """All that one call does. `end` has its counts, peaks and shared words."""

    cells: Mapping[int, Polynomial]  # all that it uses as registers
    result: Word | int
    depth: int
    end: State


class Calls:
    """`spend` hears of work, in steps of the reference engine, and may raise to stop it."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.program = evolve(setup, limits=Limits()), setup.program
        self._limits, self._families = setup.limits, exchangeable(setup.program)
        self.spend: Callable[[int], None] = lambda steps: None
        self.refused: set[Code] = set()
        self._known: dict[Hashable, Summary] = {}
        self._open: list[State] = []
        self._p, self._placing = 0, b""
        self._plain = [
            i.op not in _SPECIAL and self.program.modulus not in i.written
            for i in self.program.instructions
        ]
        self._terms = 0
        self._reads = cache(self._words_of)

    @property
    def reached(self) -> int:
        """The steps of the present call that have been derived."""
        return sum(state.steps for state in self._open)

    def summary(self, state: State) -> Summary | None:
        """That of the call which has just been entered, if it keeps to all limits but the steps."""
        frame, p = state.frames[-1], self.program.modulus or 0
        code = self.program.code_at[frame.pc]
        p = state.shared[p] if isinstance(p, Variable) else p
        if code in self.refused or p < 2 or self.setup.watch is not None:
            return None
        width, tape = cell_width(p), state.tape
        room = min(
            n for n in (self._limits.catalytic_bits, self.program.catalytic_bits) if n is not None
        )
        placing = self._placing
        if VALIDITY in code.procedure.effects.reads:
            self.spend(room // width // 4)
            placing = bytes(
                read_bits(tape, at, width) < p for at in range(0, room - width + 1, width)
            )
        if (p, placing) != (self._p, self._placing):
            self._p, self._placing, self._known = p, placing, {}
            self._algebra = Algebra(ring_of(p), self._spend_terms)
        self._open = []
        try:
            arguments = [frame.values.get(v, v.initial) for v in code.procedure.parameters]
            summary, places = self._found(code, arguments, state)
        except (NotPolynomial, Fault, ArithmeticError, RecursionError):
            self.refused |= {code, *(self.program.code_at[s.frames[0].pc] for s in self._open)}
            return None
        span = max(summary.end.span, width * (1 + max(places.values(), default=-1)))
        work_limit = self._limits.work_bits
        if (
            span > room
            or (isinstance(summary.result, Word) and summary.result.origin)
            or any(
                cell < 0 or read_bits(tape, cell * width, width) >= p for cell in places.values()
            )
            or len(state.frames) + summary.depth > DEEPEST_STACK
            or (work_limit is not None and frame.base - 1 + max(summary.end.highest) > work_limit)
        ):
            return None
        moved: dict[int, Polynomial] = {own: {(cell,): 1} for own, cell in places.items()}
        cells, result = self._applied(summary, places, moved)
        return Summary(cells, result, summary.depth, evolve(summary.end, span=span))

    def take(self, summary: Summary, state: State) -> None:
        """Leave the state as the call does."""
        width = cell_width(self._p)
        held = {cell: read_bits(state.tape, cell * width, width) for cell in summary.cells}
        given = {cell: self._algebra.constant(value) for cell, value in held.items()}
        spend, self.spend = self.spend, lambda steps: None
        cells, result = self._applied(summary, {cell: cell for cell in held}, given)
        self.spend = spend
        assert isinstance(result, int)
        for cell, polynomial in cells.items():
            flip_bits(state.tape, cell * width, held[cell] ^ polynomial.get((), 0))
        _add(state, summary.end, 1, state.frames[-1].base)
        state.steps += summary.end.steps
        self._leave(state, self.program.code_at[state.frames[-1].pc], summary, result)

    def _spend_terms(self, count: int) -> None:
        self._terms += count + 2
        if self._terms > 256:
            terms, self._terms = self._terms, 0
            self.spend(terms // _TERMS_A_STEP)

    # Calls

    def _words_of(self, code: Code) -> tuple[list[Variable], list[Variable], list[int]]:
        """The shared words and arrays that it uses, and where its exchangeable vectors are."""
        used = code.procedure.effects.reads | code.procedure.effects.writes
        shared = [word for word in self.program.shared if word in used]
        names = names_of(code) if code in self._families else []
        return (
            [word for word in shared if word.length is None],
            [word for word in shared if word.length is not None],
            [k for k, word in enumerate(code.procedure.parameters) if word in names],
        )

    def _found(
        self, code: Code, given: Sequence[Word | int], state: State
    ) -> tuple[Summary, dict[int, int]]:
        """The summary of a call, and the cell for which each of its own stands."""
        words, arrays, vectors = self._reads(code)
        arguments, names = list(given), list(dict.fromkeys(cast(int, given[k]) for k in vectors))
        for k in vectors:
            arguments[k] = names.index(cast(int, given[k]))
        key = (
            code,
            *(x if isinstance(x, int) else (x.values, x.origin is None) for x in arguments),
            *map(state.shared.__getitem__, words),
            *(state.arrays[array].tobytes() for array in arrays),
        )
        if not (summary := self._known.get(key)):
            summary = self._followed(code, arguments, state)
            if len(self._known) == _MOST_SUMMARIES:
                self._known.clear()
            self._known[key] = summary
        if not vectors:
            return summary, {cell: cell for cell in summary.cells}
        start, length = self._families[code].start, self._families[code].length
        moves = [(name - k) * length for k, name in enumerate(names)]
        return summary, {cell: cell + moves[(cell - start) // length] for cell in summary.cells}

    def _applied(
        self, summary: Summary, places: Mapping[int, int], given: Mapping[int, Polynomial]
    ) -> tuple[dict[int, Polynomial], Word | int]:
        substituted, result = self._algebra.substituted, summary.result
        cells = {places[own]: substituted(new, given) for own, new in summary.cells.items()}
        if isinstance(result, Word):
            result = self._word(substituted(result.polynomial, given), result.values, result.origin)
        return cells, result

    def _leave(self, state: State, code: Code, summary: Summary, result: int) -> None:
        words, arrays, _ = self._reads(code)
        state.shared.update({word: summary.end.shared[word] for word in words})
        state.arrays.update({array: summary.end.arrays[array][:] for array in arrays})
        reference.leave(self.setup, state, result)

    def _followed(self, code: Code, arguments: Sequence[Word | int], outer: State) -> Summary:
        if code in self.refused or len(self._open) >= _DEEPEST:
            raise NotPolynomial
        words, arrays, _ = self._reads(code)
        state = State(
            frames=[frame := Frame(code.entry, {}, 1, 0)],  # so that a peak of 0 means no call
            shared={word: outer.shared[word] for word in words},
            arrays={array: outer.arrays[array][:] for array in arrays},
            tape=outer.tape,
            executed=cast(Any, Counter()),
            highest=[0] * len(self.program.codes),
        )
        self._open.append(state)
        varying: dict[Operand | None, Word] = {}
        cells: dict[int, Polynomial] = {}
        callees, depth = Counter[tuple[Summary, int]](), 0

        def write(target: Variable, word: Word | int) -> None:
            values = word.values if isinstance(word, Word) else Interval(word, word)
            if target.home != "frame" or not target.values.covers(values):
                raise NotPolynomial
            frame.values[target] = values.low
            varying.pop(target, None)
            if isinstance(word, Word):
                varying[target] = word

        for k, (parameter, x) in enumerate(zip(code.procedure.parameters, arguments, strict=True)):
            own = (
                x
                if isinstance(x, int)
                else Word({(-1 - k,): 1}, x.values, x.origin and ("argument", k))
            )
            write(parameter, own)
        instructions, taken = self.program.instructions, 0
        while True:
            i = instructions[pc := frame.pc]
            if (taken := taken + 1) >= 100:
                self.spend(taken)
                taken = 0
            if self._plain[pc] and varying.keys().isdisjoint(i.operands):
                reference.step(self.setup, state)
                varying.pop(i.target, None)
                continue
            values = [
                varying.get(x) or (frame.values if x.home == "frame" else state.shared)[x]
                if isinstance(x, Variable)
                else x
                for x in i.operands
            ]
            if i.callee:
                reference.step(self.setup, state)
                callee, base = self.program.code_at[i.to], state.frames[-1].base
                summary, places = self._found(callee, values, state)
                held = {own: cells.setdefault(cell, {(cell,): 1}) for own, cell in places.items()}
                held |= {-1 - k: x.polynomial for k, x in enumerate(values) if isinstance(x, Word)}
                changed, result = self._applied(summary, places, held)
                if isinstance(result, Word) and result.origin:
                    result = result._replace(origin=(summary, held, values))
                cells |= changed
                callees[summary, base] += 1
                depth, taken = max(depth, summary.depth + 1), taken + _A_CALL
                state.steps += summary.end.steps
                self._leave(state, callee, summary, 0)
            else:
                result = self._computed(i, values, cells)
                state.executed[pc] += 1
                state.steps += 1
                if i.op is ControlOp.RET:
                    break
                frame.pc += 1
            if i.target:
                write(i.target, result)
        if code.procedure.result:
            write(Variable("result", code.procedure.result), result)
        for (summary, base), times in callees.items():
            _add(state, summary.end, times, base)
        self._open.pop()
        self.spend(taken + _A_CALL)
        return Summary(cells, result, depth, state)

    # Instructions that unknowns reach

    def _computed(
        self, i: Instruction, values: list[Word | int], cells: dict[int, Polynomial]
    ) -> Word | int:
        algebra, ring = self._algebra, self._algebra.ring
        places = [cell for cell in i.cells(values) if isinstance(cell, int)]
        held = [cells.setdefault(cell, {(cell,): 1}) for cell in places]
        match i.op, values:
            case ControlOp.RET | WordOp.MOV | WordOp.CLAIM, [*rest]:
                return rest[0] if rest else 0
            case CellOp.CREAD, [int(cell), int()]:
                return self._word(held[0], ring.values)
            case CellOp.CADD | CellOp.CSUB, [int(cell), x, int()]:
                sign = 1 if i.op is CellOp.CADD else -1
                cells[cell] = algebra.sum([(held[0], (), 1), (self._mod_p(x), (), sign)])
            case CellOp.CMUL | CellOp.CDIV, [int(cell), int(x), int()]:
                cells[cell] = algebra.sum([(held[0], (), i.op.compute(1, x, self._p))])
            case CellOp.CSWAP, [int(cell), int(other), int()]:
                cells[other], cells[cell] = held
            case OtherOp.CHECK | OtherOp.RELEASE, [x, y] if i.test is Comparison.EQ and x == y:
                pass
            case WordOp.XOR, [x, y] if ring.field:
                total = algebra.sum([(self._mod_p(x), (), 1), (self._mod_p(y), (), 1)])
                return self._word(total, ring.values)
            case WordOp.FMUL, [x, y, order] if ring.field and order == ring.order:
                return self._word(algebra.product(self._mod_p(x), self._mod_p(y)), ring.values)
            case WordOp.MOD, [x, ring.order] if not ring.field:
                return self._word(self._mod_p(x), ring.values)
            case WordOp.ADD | WordOp.SUB | WordOp.MUL, [x, y] if not ring.field:
                a, b = self._mod_p(x), self._mod_p(y)
                sign = 1 if i.op is WordOp.ADD else -1
                both = (
                    algebra.product(a, b)
                    if i.op is WordOp.MUL
                    else algebra.sum([(a, (), 1), (b, (), sign)])
                )
                ends = [i.op.compute(j, k) for j in _ends(x) for k in _ends(y)]
                return Word(both, Interval(min(ends), max(ends)), (i.op, x, y))
            case _:
                raise NotPolynomial
        return 0

    def _mod_p(self, x: Word | int) -> Polynomial:
        if isinstance(x, Word):
            return x.polynomial
        if self._algebra.ring.field and not 0 <= x < self._p:
            raise NotPolynomial
        return self._algebra.constant(x)

    def _word(self, polynomial: Polynomial, values: Interval, origin: object = None) -> Word | int:
        if origin or any(polynomial):
            return Word(polynomial, values, origin)
        return polynomial.get((), 0)


def _ends(x: Word | int) -> Sequence[int]:
    return x.values if isinstance(x, Word) else (x,)


def _add(state: State, callee: State, times: int, base: int) -> None:
    """Takes a callee's meters into the caller's, but for the number of steps."""
    for pc, count in cast(Any, callee.executed).items():
        state.executed[pc] += times * count
    state.highest = [
        max(own, base - 1 + bits if bits else 0)
        for own, bits in zip(state.highest, callee.highest, strict=True)
    ]
    state.span = max(state.span, callee.span)
