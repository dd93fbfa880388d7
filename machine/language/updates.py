"""Lowers the statements that change something: assignments, updates and swaps."""

import ast
from collections.abc import Sequence
from typing import Any

from attrs import evolve

from ..blocks.structure import Block, Node, Using
from ..instructions import ArrayOp, BitOp, CellOp, Comparison, Instruction, Op, OtherOp, WordOp
from ..rings import GF, ring_of
from ..words import Interval, Operand, Variable, interval_of
from .arithmetic import IN_A_FIELD, OPERATORS, Operator, field_of
from .expressions import Expressions
from .scope import Element, Field, Postponed, ways_to_update
from .storage import Register
from .tables import inverse_of

_ON_REGISTERS: dict[Operator, CellOp] = {
    **{ast.Add: CellOp.CADD, ast.Sub: CellOp.CSUB, ast.Mult: CellOp.CMUL},
    **dict.fromkeys((ast.FloorDiv, ast.Div), CellOp.CDIV),
}
_ON_BITS = {WordOp.ADD: BitOp.BADD, WordOp.SUB: BitOp.BSUB, WordOp.XOR: BitOp.FLIP}
_ON_WORDS = {WordOp.MUL: WordOp.SCALE, WordOp.DIV: WordOp.UNSCALE} | {op: op for op in _ON_BITS}
_READ_BY: dict[type, Op] = {CellOp: CellOp.CREAD, BitOp: BitOp.PEEK, ArrayOp: ArrayOp.LOAD}

Place = Variable | Element | Field | Register


class Updates(Expressions):
    mutable: set[Variable]

    def overwrite(self, target: ast.expr, word: Operand) -> None:
        place = self.place(target)
        if isinstance(place, Variable):
            self.assign(place, word)
        elif isinstance(place, Element):
            self.emit(ArrayOp.STORE, None, place.index, word, array=place.array)

    def check_overwritable(self, target: ast.expr) -> None:
        text = ast.unparse(target)
        ways = ways_to_update(text) if self.is_register(target) else "+=, -=, ^= or a swap"
        if self.reversible:
            raise self.irreversible(f"overwriting `{text}` loses its old value; use {ways}")
        with self.collecting():
            place = self.place(target)
        if isinstance(place, Field):
            ways += f". Where it holds 0, `{text} ^= value` writes a value, and then erases it"
        if isinstance(place, Register | Field):
            raise self.refuse(f"overwriting `{text}` would destroy borrowed data; use {ways}")

    def is_register(self, node: ast.expr) -> bool:
        """Asking leaves no trace, not even in the names of later temporaries."""
        temporaries = self._temporaries
        try:
            with self.collecting():
                return isinstance(self.value(node), Register)
        except Postponed:
            return False
        finally:
            self._temporaries = temporaries

    def permute(self, target: ast.expr, image: ast.Subscript) -> None:
        """Emit `x = table[x]` or `x = table[row][x]`, for a register x."""
        text = ast.unparse(target)
        keys = image.slice.elts[:-1] if isinstance(image.slice, ast.Tuple) else []
        if any(text in mentions(part) for part in (image.value, *keys)):
            raise self.irreversible(f"`{text}` chooses the table that it goes through")
        with self.collecting() as setup:
            register = self.pinned(self.place(target), [image])
            assert isinstance(register, Register)
            rows, p = self.last_row(image.value, keys), register.bank.modulus
            (length,) = rows.shape
            if length != p:
                has = f"has {p} values"
                if isinstance(p, Variable):
                    has = f"is mod `{p.name}`, which is no constant"
                raise self.refuse_if_known(f"`{text}` {has}, and its table permutes {length}")
            start = self.compute(WordOp.MUL, rows.start, length)
            change = evolve(
                self._on_cells(CellOp.CMAP, register, self.cell(register), start),
                table=rows.table,
                inverse_table=inverse_of(rows, self.lowering.tables),
            )
            apart = self._keep_apart(setup, change)
        self.nodes.append(self._using(setup, change, apart))

    def place(self, target: ast.expr) -> Place:
        """What `target` names, provided that this routine may change it."""
        place, text = self.value(target), ast.unparse(target)
        match place:
            case Variable(home="input") | Element(Variable(home="input")):
                raise self.refuse(f"`{text}` is on the input tape, which is read-only")
            case Element(Variable(home="program")):
                raise self.refuse(f"`{text}` is a constant; an Array in Shared(…) can change")
            case Variable() if place in self.copies:
                raise self.refuse(
                    f"`{text}` is a copy of what `{self.copies[place]}` held, and not the register:"
                    f" change `{self.copies[place]}` itself, or name it outside the routine"
                )
            case Register() | Field() if self.procedure.kind == "function":
                raise self.refuse("a function changes no catalytic bit; use a @subroutine")
            case Register() | Field() | Element() | Variable(home="shared", length=None):
                return place
            case Variable() if place in self.mutable:
                return place
        raise self.refuse(
            f"`{text}` cannot change: only registers, shared words and locals declared with"
            " `name = variable(range(…))` can"
        )

    def update(self, node: ast.AugAssign) -> None:
        if isinstance(node.op, ast.MatMult):
            raise self.unsupported(node)
        op, text = type(node.op), ast.unparse(node.target)
        if self.reversible:
            self._check_not_mentioned(node)
        with self.collecting() as setup:
            place = self.pinned(self.place(node.target), [node.value])
            if isinstance(place, Register | Field):
                self._check_not_mentioned(node)
            elif not self.reversible:
                self._modify(place, op, node)
            if self.reversible or isinstance(place, Register | Field):
                change = self._reversibly(place, op, self.word(node.value), text)
            else:
                change = None
            apart = self._keep_apart(setup, change) if change else ()
        self.nodes += [self._using(setup, change, apart)] if change else setup

    def _using(
        self, setup: Sequence[Node], change: Instruction, apart: tuple[Instruction, ...] = ()
    ) -> Using:
        used = change.operands[1:] if change.target else change.operands
        return Using(tuple(setup), used, (change,), self.line, apart)

    def swap(self, left: ast.expr, right: ast.expr) -> bool:
        """Emit `left, right = right, left`. False where plain assignments can do it."""
        with self.collecting() as setup:
            a, b = self.place(left), self.place(right)
            if isinstance(a, Variable) and isinstance(b, Variable):
                change, used = self._instruction(OtherOp.SWAP, a, b), ()
            elif isinstance(a, Register) and isinstance(b, Register):
                change = self._on_cells(CellOp.CSWAP, a, self.cell(a), self.cell(b))
            elif isinstance(a, Register) or isinstance(b, Register):
                raise self.refuse("a register can be swapped only with another register")
            elif self.reversible or isinstance(a, Field) or isinstance(b, Field):
                self._check_exchangeable(a, b)
                change = None
            else:
                return False
        if change is None:
            self._exchange(setup, a, b, left)
            return True
        results = used if change.op is OtherOp.SWAP else change.operands
        self.nodes.append(Using(tuple(setup), results, (change,), self.line))
        return True

    def _check_exchangeable(self, a: Place, b: Place) -> None:
        if isinstance(a, Field) and isinstance(b, Field):
            if a.width is not b.width:
                message = "the raw fields of a swap must have one width"
                if isinstance(a.width, int) and isinstance(b.width, int):
                    raise self.refuse(message)
                self.require(Comparison.EQ, a.width, b.width, message)
            if a.width != 1:
                apart = self._disjoint(a.address, a.width, b.address, b.width)
                same = self.compute(Comparison.EQ, a.address, b.address)
                fine = self.compute(WordOp.OR, apart, same)
                message = "aliasing: the raw fields of a swap overlap"
                self.require(Comparison.NE, fine, 0, message)

    def _exchange(self, setup: Sequence[Node], a: Place, b: Place, node: ast.expr) -> None:
        """A swap that has no instruction: move the difference across, and then uncompute it."""
        with self.collecting() as reading:
            words = self.read(a, node), self.read(b, node)
            for place, other, word in ((a, b, words[1]), (b, a, words[0])):
                if isinstance(place, Field) and not isinstance(other, Field):
                    excess = self.compute(WordOp.SHR, word, place.width)
                    message = "the raw field cannot hold the word that it is swapped with"
                    self.require(Comparison.EQ, excess, 0, message)
            difference = self.compute(WordOp.SUB, *words)
        gap = Variable("difference", interval_of(difference).joined(Interval(0, 0)))
        # After the move the difference is its own negative, so adding it again leaves 0.
        take = self._using(reading, Instruction(WordOp.ADD, self.line, gap, (gap, difference)))
        moves = [
            self._using((), self._on_numbers(a, WordOp.SUB, gap)),
            self._using((), self._on_numbers(b, WordOp.ADD, gap)),
        ]
        body: Block = (
            Instruction(WordOp.CLAIM, self.line, gap, (0,)),
            take,
            *moves,
            take,
            self._instruction(OtherOp.RELEASE, gap, 0),
        )
        places = [
            (x.address, x.width) if isinstance(x, Field) else (x.index,)
            for x in (a, b)
            if isinstance(x, Field | Element)
        ]
        self.nodes.append(Using(tuple(setup), sum(places, ()), body, self.line))

    def _check_not_mentioned(self, node: ast.AugAssign) -> None:
        text = ast.unparse(node.target)
        if text in mentions(node.value):
            raise self.irreversible(f"`{text}` is on both sides of its own update")

    def _modify(self, place: Variable | Element, op: Operator, node: ast.AugAssign) -> None:
        old = self.held(self.read(place, node.target), [node.value])
        new = self.operate(op, old, self.word(node.value))
        if isinstance(place, Variable):
            self.assign(place, new)
        else:
            self.emit(ArrayOp.STORE, None, place.index, new, array=place.array)

    def _reversibly(self, place: Place, op: Operator, word: Operand, text: str) -> Instruction:
        field, change = _field_at(place), OPERATORS.get(op)
        if field and op in IN_A_FIELD:
            word, change = self.element(word, field), IN_A_FIELD[op]
            op = ast.Add if op is ast.BitXor else op
            if change is not WordOp.XOR and isinstance(place, Variable):
                self.require(Comparison.NE, word, 0, f"0 has no inverse in {field!r}")
                return Instruction(change, self.line, place, (place, word, field))
        if isinstance(place, Register):
            if op in _ON_REGISTERS:
                return self._on_cells(_ON_REGISTERS[op], place, self.cell(place), word)
        elif change and change in (_ON_WORDS if isinstance(place, Variable) else _ON_BITS):
            return self._on_numbers(place, change, word)
        allowed = {Register: "+=, -=, *= and /=", Variable: "+=, -=, ^=, *= and //="}
        ways = allowed.get(type(place), "+=, -= and ^=")
        raise self.irreversible(f"the reversible updates of `{text}` are {ways}")

    def _on_numbers(self, place: Place, op: WordOp, word: Operand) -> Instruction:
        if isinstance(place, Element):
            return self._instruction(ArrayOp.STORE, place.index, word, array=place.array, update=op)
        if isinstance(place, Field):
            operands = place.address, place.width, word
            return self._instruction(_ON_BITS[op], *operands, array=place.tape.variable)
        assert isinstance(place, Variable)
        return Instruction(_ON_WORDS[op], self.line, place, (place, word))

    def _keep_apart(self, setup: Sequence[Node], change: Instruction) -> tuple[Instruction, ...]:
        """Make it a fault for an update to have read the very place that it changes."""
        kind = _READ_BY.get(type(change.op))
        reads = tuple(
            node
            for node in setup
            if isinstance(node, Instruction) and node.op == kind and node.array is change.array
        )
        for read in reads:
            a, b = change.operands[0], read.operands[0]
            if kind is BitOp.PEEK:
                a, b = self._disjoint(a, change.operands[1], b, read.operands[1]), 0
            message = "aliasing: this update reads the place that it changes, so it has no inverse"
            self.require(Comparison.NE, a, b, message)
        return reads

    def _disjoint(self, a: Operand, a_width: Operand, b: Operand, b_width: Operand) -> Operand:
        below = self.compute(Comparison.LE, self.compute(WordOp.ADD, a, a_width), b)
        above = self.compute(Comparison.LE, self.compute(WordOp.ADD, b, b_width), a)
        return self.compute(WordOp.OR, below, above)

    def _on_cells(self, op: CellOp, register: Register, *operands: Operand) -> Instruction:
        bank = register.bank
        return self._instruction(op, *operands, bank.modulus, array=bank.tape.variable, bank=bank)

    def _instruction(self, op: Op, *operands: Operand, **details: Any) -> Instruction:
        return Instruction(op, self.line, None, operands, **details)


def _field_at(place: Place) -> GF | None:
    match place:
        case Register(bank):
            return ring_of(bank.modulus).field
        case Element(word) | (Variable() as word):
            return field_of(word)
    return None


def mentions(node: ast.expr) -> set[str]:
    """The text of every name, attribute and item in `node`."""
    places = ast.Name | ast.Attribute | ast.Subscript
    return {ast.unparse(part) for part in ast.walk(node) if isinstance(part, places)}
