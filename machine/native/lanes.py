"""LLVM that takes several turns of a loop at once, one in each lane of the processor's vectors.

The turns may only compute, read and add to sums. Branches become masks, calls are inlined, and
short inner loops are unrolled. If any lane would leave the loop, fault, or need more than 31 bits,
nothing is kept, and the ordinary code takes these turns.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..instructions import ArrayOp, Comparison, ControlOp, Instruction, OtherOp, WordOp
from ..instructions.intervals import result_of
from ..program import Code, Program
from ..words import Interval, Operand, Variable, interval_of
from .builder import Value
from .flow import EXIT
from .layout import Layout
from .operations import Operations, predicate

LANES = 16
LONGEST_TURN = 120  # instructions
_SHORT = Interval(1 - 2**30, 2**30 - 1)  # all that a lane holds, so that a sum cannot wrap
_FACTORS = Interval(1 - 2**15, 2**15 - 1)
_WORDS, _BITS, _FLOATS = (f"<{LANES} x {kind}>" for kind in ("i32", "i1", "float"))
_ALL = "splat (i1 true)"
_PLAIN = {
    op: str(op) for op in (WordOp.ADD, WordOp.SUB, WordOp.MUL, WordOp.AND, WordOp.OR, WordOp.XOR)
}


class Unsuited(Exception):
    """The loop cannot be taken in lanes."""


class Vector(NamedTuple):
    name: str
    stride: int | None = None  # from each lane to the next, where that is known


Word = Vector | int
Words = dict[Variable, Word]
Path = tuple[str, Words]  # the mask of the lanes that take it, and what they hold


class Lanes:
    """The turns from `head` to the `next` at `last`. `read` gives a word from before them."""

    def __init__(
        self,
        b: Operations,
        program: Program,
        head: int,
        last: int,
        read: Callable[[Operand], Value],
    ) -> None:
        self._b, self._program, self._outside = b, program, read
        self._head, self._last, self._length = head, last, 0
        self._trouble: list[str] = []
        self.edges: list[tuple[int, int, str]] = []  # each with the mask of those that take it
        self.calls: list[tuple[Code, int, int, str]] = []  # and the bits and frames below them
        body, closing = program.instructions[head:last], program.instructions[last]
        written = {word for i in body for word in i.written}
        if not closing.target or closing.operands[2] != 1 or written & {*closing.operands}:
            raise Unsuited
        self._sums = [word for word in program.live[head] if word in written]
        if not all(_adds_to(word, i) for word in self._sums for i in body):
            raise Unsuited

        steps = ", ".join(f"i32 {k}" for k in range(LANES))
        first = self._word({}, closing.target, Interval(_SHORT.low, _SHORT.high - LANES))
        start: Words = dict.fromkeys(self._sums, 0)
        start[closing.target] = Vector(self._op("add", first, Vector(f"<{steps}>")), 1)
        ((_, self._end),) = self._walk(head, (_ALL, start), 0, 0)

    def failed(self) -> str:
        # As whole words, which `freeze` keeps LLVM from packing one mask at a time.
        b, signs = self._b, Vector("zeroinitializer")
        for lanes in self._trouble:
            wide = b.value(f"freeze {_WORDS} {b.value(f'sext {_BITS} {lanes} to {_WORDS}')}")
            signs = Vector(self._op("or", signs, Vector(wide)))
        return b.compare(Comparison.NE, self.count(self._test(_ALL, Comparison.LT, signs, 0)), 0)

    def gains(self) -> dict[Variable, str]:
        """What each sum has gained."""
        total = f"call i32 @llvm.vector.reduce.add.v{LANES}i32({_WORDS} {{}})"
        narrow = {v: self._b.value(total.format(_text(self._end[v]))) for v in self._sums}
        return {v: self._b.value(f"zext i32 {gain} to i64") for v, gain in narrow.items()}

    def count(self, mask: str) -> Value:
        bits = self._b.value(f"bitcast {_BITS} {mask} to i{LANES}")
        wide = self._b.value(f"zext i{LANES} {bits} to i64")
        return self._b.value(f"call i64 @llvm.ctpop.i64(i64 {wide})")

    def _walk(self, start: int, entry: Path, below: int, level: int) -> list[Path]:
        """Gives the paths that end the turn or, in a callee, that return."""
        pending, ends = {start: [entry]}, list[Path]()

        def go(pc: int, to: int, mask: str, words: Words) -> None:
            if level == 0 and not pc < to <= self._last:
                raise Unsuited
            self.edges.append((pc, to, mask))
            pending.setdefault(to, []).append((mask, dict(words)))

        while pending:
            pc = min(pending)
            mask, words = self._merged(pending.pop(pc))
            mask = mask if pending or ends else entry[0]
            i, self._length = self._program.instructions[pc], self._length + 1
            if self._length > LONGEST_TURN:
                raise Unsuited
            if pc == self._last and level == 0:
                self.edges.append((pc, self._head, mask))
                return [(mask, words)]
            values = [self._word(words, operand) for operand in i.operands]
            if i.op is ControlOp.RET and level:
                if allowed := self._program.code_at[pc].procedure.result:
                    self._confine(mask, values[0], interval_of(i.operands[0]), allowed)
                self.edges.append((pc, EXIT, mask))
                ends.append((mask, {_RESULT: values[0]} if allowed else {}))
            elif i.op is ControlOp.JUMP:
                go(pc, i.to, mask, words)
            elif i.op in (ControlOp.BRANCH, ControlOp.NEXT):
                for to, taken in self._ways(pc, mask, values, level):
                    if i.target and to == i.to:
                        self._assign(mask, words, i.target, WordOp.ADD, i.operands[::2])
                    go(pc, to, taken, words)
            else:
                self._straight(pc, mask, words, values, below, level)
                go(pc, pc + 1, mask, words)
        return ends

    def _ways(self, pc: int, mask: str, values: list[Word], level: int) -> list[tuple[int, str]]:
        """Where the lanes go from a branch."""
        i, (x, y) = self._program.instructions[pc], values[:2]
        if isinstance(x, int) and isinstance(y, int):
            return [(i.to if i.test.compute(x, y) else pc + 1, mask)]
        if i.to <= pc:
            raise Unsuited
        ways = [
            (i.to, self._test(mask, i.test, x, y)),
            (pc + 1, self._test(mask, i.test.opposite, x, y)),
        ]
        for (to, lanes), (other, _) in (ways, ways[::-1]):
            if level == 0 and self._leaves(to):
                self._trouble.append(lanes)
                return [(other, mask)]
        return ways

    def _leaves(self, pc: int) -> bool:
        """Whether every path from here leaves the loop."""
        onward = self._program.instructions[pc].successors(pc)
        return pc > self._last or (
            pc < self._last and all(to > pc and self._leaves(to) for to in onward)
        )

    def _straight(
        self, pc: int, mask: str, words: Words, values: list[Word], below: int, level: int
    ) -> None:
        i = self._program.instructions[pc]
        if i.callee:
            callee, given = self._program.code_at[i.to], i.callee.parameters
            for parameter, operand, value in zip(given, i.operands, values, strict=True):
                self._confine(mask, value, interval_of(operand), parameter.values)
            place = below + self._program.kept_bits[pc], level + 1
            self.calls.append((callee, *place, mask))
            ends = self._walk(i.to, (mask, dict(zip(given, values, strict=True))), *place)
            if (
                not ends
                or callee is self._program.code_at[self._head]
                or (i.target and i.target.home != "frame")
            ):
                raise Unsuited
            if i.target:
                words[i.target] = self._merged(ends)[1][_RESULT]
        elif i.op is OtherOp.CHECK:
            self._trouble.append(self._test(mask, i.test.opposite, *values))
        elif not i.target or i.target.home != "frame":
            raise Unsuited
        elif isinstance(i.op, WordOp | Comparison):
            self._assign(mask, words, i.target, i.op, i.operands)
        elif isinstance(i.op, ArrayOp) and i.array and _SHORT.covers(i.array.values):
            words[i.target] = self._loaded(i.array, values[0])
            self._confine(mask, words[i.target], i.array.values, i.target.values)
        else:
            raise Unsuited

    def _assign(
        self,
        mask: str,
        words: Words,
        target: Variable,
        op: WordOp | Comparison,
        operands: Sequence[Operand],
    ) -> None:
        x, y = (self._word(words, operands[end]) for end in (0, -1))
        left, right = (interval_of(operands[end]) for end in (0, -1))
        known, stride = result_of(op, operands), _stride_of(op, x, y)
        if op in (WordOp.MOV, WordOp.CLAIM):
            result = x
        elif op in _PLAIN and isinstance(x, int) and isinstance(y, int):
            result = op.compute(x, y)
            if not _SHORT.low <= result <= _SHORT.high:
                raise Unsuited
        elif isinstance(op, Comparison):
            result = Vector(self._b.value(f"zext {_BITS} {self._test(_ALL, op, x, y)} to {_WORDS}"))
        elif op in _PLAIN:
            if op is WordOp.MUL and not _SHORT.covers(known):
                # In all lanes, since a stride must hold in those that are masked too.
                self._confine(_ALL, x, left, _FACTORS)
                self._confine(_ALL, y, right, _FACTORS)
                known = Interval(max(known.low, _SHORT.low), min(known.high, _SHORT.high))
            result = Vector(self._op(_PLAIN[op], x, y), stride)
        elif op in (WordOp.MIN, WordOp.MAX):
            first = self._test(_ALL, Comparison.LT if op is WordOp.MIN else Comparison.GT, x, y)
            result = self._selected(first, x, y)
        elif op is WordOp.SHR and Interval(0, 31).covers(right):
            result = Vector(self._op("ashr", x, Vector(self._op("and", y, 31))))
        elif op in (WordOp.DIV, WordOp.MOD) and min(left.low, right.low - 1) >= 0:
            result = self._divided(mask, x, y)[op is WordOp.MOD]
        else:
            raise Unsuited
        if target not in self._sums:
            self._confine(mask, result, known, target.values)
        words[target] = result

    def _divided(self, mask: str, x: Word, y: Word) -> tuple[Word, Word]:
        """Floats guess the quotient, a little too high. The remainder then proves it right."""
        b = self._b
        top, bottom = (b.value(f"sitofp {_WORDS} {_text(word)} to {_FLOATS}") for word in (x, y))
        raised = b.value(f"fmul {_FLOATS} {top}, splat (float {1 + 2**-21!r})")
        guess = b.value(
            f"fptosi {_FLOATS} {b.value(f'fdiv {_FLOATS} {raised}, {bottom}')} to {_WORDS}"
        )
        quotient = Vector(b.value(f"freeze {_WORDS} {guess}"))
        rest: Word = Vector(self._op("sub", x, Vector(self._op("mul", quotient, y))))
        over = Vector(self._op("ashr", rest, 31))
        raised = self._op("add", rest, y)
        rest = self._selected(self._op("icmp ult", Vector(raised), rest), Vector(raised), rest)
        self._trouble.append(self._masked(mask, self._op("icmp uge", rest, y)))
        return Vector(self._op("add", quotient, over)), rest

    def _loaded(self, array: Variable, index: Word) -> Vector:
        """Only words that lie evenly, and close together."""
        b, stride = self._b, 0 if isinstance(index, int) else index.stride
        if stride is None or not 0 <= stride <= 4 or (span := stride * (LANES - 1)) >= array.words:
            raise Unsuited
        first = b.value(
            f"zext i32 {b.value(f'extractelement {_WORDS} {_text(index)}, i32 0')} to i64"
        )
        start = b.intrinsic("umin", first, array.words - 1 - span)
        self._trouble.append(self._spread(b.compare(Comparison.NE, first, start), "i1"))
        kind, places = f"<{span + 1} x i64>", ", ".join(f"i32 {k * stride}" for k in range(LANES))
        row = b.value(f"load {kind}, ptr {b.address(b.layout.variables[array], start)}, align 8")
        picked = b.value(f"shufflevector {kind} {row}, {kind} poison, {_WORDS} <{places}>")
        return Vector(b.value(f"trunc <{LANES} x i64> {picked} to {_WORDS}"), None if stride else 0)

    def _word(self, words: Words, operand: Operand, allowed: Interval = _SHORT) -> Word:
        if isinstance(operand, int):
            if not allowed.low <= operand <= allowed.high:
                raise Unsuited
            return int(operand)
        if operand in words:
            return words[operand]
        b, value = self._b, self._outside(operand)
        if not allowed.covers(operand.values):
            wide = b.op("icmp ugt", b.op("sub", value, allowed.low), allowed.high - allowed.low)
            self._trouble.append(self._spread(wide, "i1"))
        return Vector(self._spread(b.value(f"trunc i64 {value} to i32"), "i32"), 0)

    def _spread(self, value: str, kind: str) -> str:
        vector = f"<{LANES} x {kind}>"
        one = self._b.value(f"insertelement {vector} poison, {kind} {value}, i32 0")
        return self._b.value(
            f"shufflevector {vector} {one}, {vector} poison, {_WORDS} zeroinitializer"
        )

    def _confine(self, mask: str, word: Word, known: Interval, allowed: Interval) -> None:
        if allowed.low > _SHORT.high or allowed.high < _SHORT.low:
            raise Unsuited
        if known.low < (low := max(allowed.low, _SHORT.low)):
            self._trouble.append(self._test(mask, Comparison.LT, word, low))
        if known.high > (high := min(allowed.high, _SHORT.high)):
            self._trouble.append(self._test(mask, Comparison.GT, word, high))

    def _merged(self, paths: list[Path]) -> Path:
        mask, words = paths[0]
        for lanes, others in paths[1:]:
            mask = self._b.value(f"or {_BITS} {mask}, {lanes}")
            words = {v: self._selected(lanes, others[v], words[v]) for v in words if v in others}
        return mask, words

    def _selected(self, mask: str, x: Word, y: Word) -> Word:
        if x == y:
            return x
        return Vector(
            self._b.value(f"select {_BITS} {mask}, {_WORDS} {_text(x)}, {_WORDS} {_text(y)}")
        )

    def _test(self, mask: str, test: Comparison, x: Word, y: Word) -> str:
        return self._masked(mask, self._op(f"icmp {predicate(test)}", x, y))

    def _masked(self, mask: str, lanes: str) -> str:
        return self._b.value(f"and {_BITS} {mask}, {lanes}")

    def _op(self, op: str, x: Word, y: Word) -> str:
        return self._b.value(f"{op} {_WORDS} {_text(x)}, {_text(y)}")


def widened(program: Program, layout: Layout) -> set[Code]:
    """The routines that have a loop which suits lanes, and those that such loops call."""
    found = set()
    for last, i in enumerate(program.instructions):
        if i.op is ControlOp.NEXT:
            with suppress(Unsuited):
                lanes = Lanes(Operations(layout, False), program, i.to, last, lambda _: "%word")
                found |= {program.code_at[last], *(call[0] for call in lanes.calls)}
    return found


_RESULT = Variable("result", _SHORT)


def _text(word: Word) -> str:
    return f"splat (i32 {word})" if isinstance(word, int) else word.name


def _stride_of(op: WordOp | Comparison, x: Word, y: Word) -> int | None:
    s, t = (0 if isinstance(word, int) else word.stride for word in (x, y))
    if s is None or t is None:
        return None
    if op in (WordOp.ADD, WordOp.SUB):
        return op.compute(s, t)
    if op is WordOp.MUL and isinstance(y, int):
        return s * y
    return None if s or t else 0


def _adds_to(word: Variable, i: Instruction) -> bool:
    """Whether the instruction leaves the word alone, or only adds a little to it."""
    if word not in (*i.operands, i.target):
        return True
    if i.op is not WordOp.ADD or i.target is not word or i.operands[0] is not word:
        return False
    return i.operands[1] is not word and Interval(0, 1 << 20).covers(interval_of(i.operands[1]))
