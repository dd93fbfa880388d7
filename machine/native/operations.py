"""LLVM for the instructions that do not steer control.

Generated code never reports a fault itself. It gives up, and the reference engine finds the fault.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import assert_never

from ..instructions import Arithmetic, ArrayOp, BitOp, CellOp, Comparison, Instruction, WordOp
from ..instructions.intervals import result_of
from ..program import Program
from ..rings import GF, ring_of
from ..tapes import MIX_FIRST, MIX_SECOND, MIX_STEP
from ..words import Interval, Operand, interval_of
from .builder import PRELUDE, RARELY, Builder, Value
from .layout import AT_ONCE, OUTPUT_WORDS, Header, Layout

GIVE_UP = "give_up"


def prelude(program: Program) -> str:
    """What a module of this program's code starts with."""
    scales = any(
        i.op in (CellOp.CMUL, CellOp.CDIV, WordOp.FMUL, WordOp.FDIV) for i in program.instructions
    )
    return PRELUDE + (f"\n{Path(__file__).with_name('rings.ll').read_text()}" if scales else "")


def predicate(test: Comparison) -> str:
    return str(test) if test in (Comparison.EQ, Comparison.NE) else f"s{test}"


class Operations(Builder):
    def __init__(self, layout: Layout, watching: bool) -> None:
        super().__init__()
        self.layout = layout
        self.watching = watching
        self._reduced: set[tuple[Value, Value]] = set()  # words read from cells, with their modulus

    def header(self, word: Header) -> str:
        return self.load("header", self.address(word))

    def compare(self, test: Comparison, a: Value, b: Value) -> str:
        return self.op(f"icmp {predicate(test)}", a, b)

    def give_up_if(self, test: Comparison, a: Value, b: Value) -> None:
        self.leave_if(self.compare(test, a, b), GIVE_UP)

    def confine(self, value: Value, known: Interval, allowed: Interval) -> None:
        """Check only the bounds that the intervals leave open."""
        if known.low < allowed.low:
            self.give_up_if(Comparison.LT, value, allowed.low)
        if known.high > allowed.high:
            self.give_up_if(Comparison.GT, value, allowed.high)

    def arithmetic(
        self, op: Arithmetic, operands: Sequence[Operand], values: Sequence[Value]
    ) -> Value:
        a, b = values[0], values[-1]
        left, right = interval_of(operands[0]), interval_of(operands[-1])
        if (
            op in (WordOp.SCALE, WordOp.UNSCALE, WordOp.DIV, WordOp.MOD)
            and right.low <= 0 <= right.high
        ):
            self.give_up_if(Comparison.EQ, b, 0)
        match op:
            case Comparison():
                return self.value(f"zext i1 {self.compare(op, a, b)} to i64")
            case WordOp.MOV | WordOp.CLAIM:
                return a
            case WordOp.ADD | WordOp.SUB | WordOp.MUL | WordOp.SCALE:
                return self.op("mul nsw" if op is WordOp.SCALE else f"{op} nsw", a, b)
            case WordOp.AND | WordOp.OR | WordOp.XOR:
                return self.op(str(op), a, b)
            case WordOp.FMUL | WordOp.FDIV:
                field = ring_of(operands[-1]).field
                assert field
                factor = values[1] if op is WordOp.FMUL else self.unit(values[1], b, field)
                return self._product(a, factor, field)
            case WordOp.MIN | WordOp.MAX:
                return self.intrinsic(f"s{op}", a, b)
            case WordOp.BITLEN:
                size = self.value(f"call i64 @llvm.abs.i64(i64 {a}, i1 false)")
                zeros = self.value(f"call i64 @llvm.ctlz.i64(i64 {size}, i1 false)")
                return self.op("sub", 64, zeros)
            case WordOp.SHL | WordOp.SHR:
                if right.low < 0:
                    self.give_up_if(Comparison.LT, b, 0)
                amount = self.intrinsic("umin", b, 63) if right.high > 63 else b
                return self.op("shl" if op is WordOp.SHL else "ashr", a, amount)
            case WordOp.DIV | WordOp.MOD | WordOp.UNSCALE:
                quotient, remainder = self._divide(a, b, left, right)
                if op is WordOp.UNSCALE:
                    self.give_up_if(Comparison.NE, remainder, 0)
                return remainder if op is WordOp.MOD else quotient

    def _divide(self, a: Value, b: Value, left: Interval, right: Interval) -> tuple[str, str]:
        """Python's division, which rounds down."""
        if right.low == right.high > 0 and right.low.bit_count() == 1:
            return self.op("ashr", a, right.low.bit_length() - 1), self.op("and", a, right.low - 1)
        if min(left.low, right.low) >= 0:
            if max(left.high, right.high) >> 32:
                return self.op("udiv", a, b), self.op("urem", a, b)
            x, y = (self.value(f"trunc i64 {word} to i32") for word in (a, b))
            q, r = (self.value(f"{op} i32 {x}, {y}") for op in ("udiv", "urem"))
            return self.value(f"zext i32 {q} to i64"), self.value(f"zext i32 {r} to i64")
        quotient, remainder = self.op("sdiv", a, b), self.op("srem", a, b)
        opposite = self.compare(Comparison.LT, self.op("xor", remainder, b), 0)
        too_high = self.value(f"and i1 {opposite}, {self.compare(Comparison.NE, remainder, 0)}")
        quotient = self.op("sub", quotient, self.select(too_high, 1, 0))
        return quotient, self.op("add", remainder, self.select(too_high, b, 0))

    def on_array(self, i: Instruction, op: ArrayOp, values: Sequence[Value]) -> Value:
        array = i.array
        assert array
        self.confine(values[0], interval_of(i.operands[0]), Interval(0, array.words - 1))
        region = "array" if array.home == "shared" else "input"
        at = self.address(self.layout.variables[array], values[0])
        word: Value = self.load(region, at, array.values)
        match op:
            case ArrayOp.INPUT | ArrayOp.LOAD | ArrayOp.LOOKUP:
                return word
            case ArrayOp.STORE:
                operands = i.combined(array, i.operands[1])
                word = self.arithmetic(i.update, operands, i.combined(word, values[1]))
                self.confine(word, result_of(i.update, operands), array.values)
                self.store(region, at, word)
                return word

    def on_bits(self, op: BitOp, address: Value, width: Value, mask: Value = 0) -> Value:
        match op:
            case BitOp.BADD | BitOp.BSUB:
                held = self.on_bits(BitOp.PEEK, address, width)
                new = self.op("add" if op is BitOp.BADD else "sub", held, mask)
                ones = self.op("sub", self.op("shl", 1, width), 1)
                mask = self.op("and", self.op("xor", held, new), ones)
            case BitOp.PEEK | BitOp.FLIP:
                pass
            case _:
                assert_never(op)
        old = self.value(f"call i64 @flip(ptr %m, i64 {address}, i64 {width}, i64 {mask})")
        self.give_up_if(Comparison.LT, old, 0)
        return old

    def on_cells(
        self, i: Instruction, op: CellOp, values: Sequence[Value], checked: Sequence[bool]
    ) -> Value:
        """`checked` says of each operand whether it is known to be a cell with a residue."""
        p = values[-1]
        cells = i.cells(values)
        for cell, known in zip(cells, checked, strict=False):
            if not known:
                self._reach(cell)
        places = [self.address(self.layout.cells, cell, "i32") for cell in cells]
        old = [self.value(f"zext i32 {self.load('cell', at, kind='i32')} to i64") for at in places]
        for word, known in zip(old, checked, strict=False):
            if not known and op is not CellOp.PROBE:
                self.leave_if(self.op("icmp uge", word, p), GIVE_UP)
        match op:
            case CellOp.PROBE:
                return self.value(f"zext i1 {self.op('icmp ult', old[0], p)} to i64")
            case CellOp.CREAD:
                self._reduced.add((old[0], p))
                return old[0]
            case CellOp.CSWAP:
                new = old[::-1]
            case CellOp.CMAP:
                assert i.table
                entry = self.address(
                    self.layout.variables[i.table], self.op("add", values[1], old[0])
                )
                new = [self.load("input", entry, i.table.values)]
            case CellOp.CADD | CellOp.CSUB | CellOp.CMUL | CellOp.CDIV:
                new = [self._updated(i, old[0], values[1], p)]
            case _:
                assert_never(op)
        for cell, at, before, after in zip(cells, places, old, new, strict=True):
            self.store("cell", at, self.value(f"trunc i64 {after} to i32"), "i32")
            if self.watching:
                address = self.op("mul", cell, self.header(Header.CELL_WIDTH))
                changed = self.op("xor", before, after)
                self.do(f"call void @watch(ptr %m, i64 {address}, i64 {changed})")
        return 0

    def _updated(self, i: Instruction, old: Value, word: Value, p: Value) -> str:
        if field := ring_of(i.operands[2]).field:
            if i.op in (CellOp.CADD, CellOp.CSUB):
                return self.op("xor", old, word)
            self.give_up_if(Comparison.EQ, word, 0)
            return self._product(
                old, word if i.op is CellOp.CMUL else self.unit(word, p, field), field
            )
        moduli = interval_of(i.operands[2])
        if i.op in (CellOp.CMUL, CellOp.CDIV):
            product = self.op("mul", old, self.scaling(i, word, p))
            return str(self._residue(Interval(0, moduli.high**2), moduli, product, p))
        amount = self._residue(interval_of(i.operands[1]), moduli, word, p)
        there, back = ("add", "sub") if i.op is CellOp.CADD else ("sub", "add")
        moved = self.op(there, old, amount)
        return self.intrinsic("umin", moved, self.op(back, moved, p))

    def scaling(self, i: Instruction, word: Value, p: Value) -> Value:
        """The residue by which a `cmul` or `cdiv` multiplies. It gives up unless that is a unit."""
        factor = self._residue(interval_of(i.operands[1]), interval_of(i.operands[2]), word, p)
        inverse = self.unit(factor, p)
        return factor if i.op is CellOp.CMUL else inverse

    def unit(self, word: Value, p: Value, field: GF | None = None) -> str:
        """The inverse of `word`. It gives up if there is none."""
        call = f"@reciprocal(i64 {word}, i64 {p})"
        if field:
            call = f"@field_reciprocal(i64 {word}, i64 {p}, i64 {field.polynomial})"
        inverse = self.value(f"call i64 {call}")
        self.give_up_if(Comparison.EQ, inverse, 0)
        return inverse

    def _product(self, a: Value, b: Value, field: GF) -> str:
        return self.value(f"call i64 @field_product(i64 {a}, i64 {b}, i64 {field.polynomial})")

    def _reach(self, cell: Value) -> None:
        unseen, seen = self.name("b"), self.name("b")
        beyond = self.op("icmp uge", cell, self.header(Header.CELLS_SEEN))
        self.branch(beyond, unseen, seen, RARELY)
        self.label(unseen)
        self.branch(
            self.value(f"call preserve_mostcc i1 @touch_cell(ptr %m, i64 {cell})"), seen, GIVE_UP
        )
        self.label(seen)

    def _residue(self, values: Interval, moduli: Interval, word: Value, p: Value) -> Value:
        """`word` mod p, by multiplying with a reciprocal in place of dividing."""
        if values.low < 0:
            return self._divide(word, p, values, moduli)[1]
        if values.high < max(2, moduli.low) or (word, p) in self._reduced:
            return word
        reciprocal = self.header(Header.RECIPROCAL)
        if values.width + moduli.width < 64:
            # Lemire, Kaser and Kurz (2019): the fraction of word / p, times p.
            return self.high_product(self.op("mul", self.op("add", reciprocal, 1), word), p)
        near = self.op("sub", word, self.op("mul", self.high_product(word, reciprocal), p))
        return self.intrinsic("umin", near, self.op("sub", near, p))

    def random(self, width: int) -> Value:
        # A run that is given its random string has no seed, and the reference engine draws.
        self.give_up_if(Comparison.LT, self.header(Header.SEED), 0)
        drawn = self.increase("header", self.address(Header.RANDOM_BITS), width)
        z = self.op("mul", self.op("add", drawn, 1), _signed(MIX_STEP))
        z = self.op("add", z, self.header(Header.SEED))
        for shift, factor in ((30, MIX_FIRST), (27, MIX_SECOND), (31, 1)):
            z = self.op("mul", self.op("xor", z, self.op("lshr", z, shift)), _signed(factor))
        return self.op("lshr", z, 64 - width)

    def output(self, word: Value) -> None:
        count = self.increase("header", self.address(Header.OUTPUTS), 1)
        self.give_up_if(Comparison.GE, count, OUTPUT_WORDS)
        self.store("log", self.address(self.layout.output, count), word)
        self.branch(
            self.compare(Comparison.GT, count, OUTPUT_WORDS // 2),
            full := self.name("b"),
            done := self.name("b"),
        )
        self.label(full)
        for limit in (Header.CALL_LIMIT, Header.LOOP_LIMIT):
            self.do(f"store volatile i64 {AT_ONCE}, ptr {self.address(limit)}")
        self.jump(done)
        self.label(done)


def _signed(word: int) -> int:
    return word - (word >> 63 << 64)
