"""Lowers the statements that change something: assignments, updates and swaps."""

import ast
from collections.abc import Sequence
from typing import Any

from ..instructions import Instruction
from ..structure import Node, Using
from ..words import Operand, Variable
from .expressions import OPERATORS, Expressions
from .scope import Element, Field
from .storage import Register

_REVERSIBLE = {"add": "add", "sub": "sub", "xor": "xor", "mul": "scale", "div": "unscale"}
_ON_REGISTERS = {"add": "cadd", "sub": "csub"}


class Updates(Expressions):
    mutable: set[Variable]

    def overwrite(self, target: ast.expr, word: Operand) -> None:
        place = self.place(target)
        if isinstance(place, Variable):
            self.assign(place, word)
        elif isinstance(place, Element):
            self.emit("store", None, place.index, word, array=place.array, mode="mov")

    def check_overwritable(self, target: ast.expr) -> None:
        text = ast.unparse(target)
        if self.reversible:
            raise self.irreversible(
                f"overwriting `{text}` loses its old value; use +=, -=, ^= or a swap"
            )
        with self.collecting():
            if isinstance(self.place(target), Register | Field):
                raise self.refuse(f"overwriting `{text}` would destroy borrowed data")

    def place(self, target: ast.expr) -> Variable | Element | Field | Register:
        """What `target` names, provided that this routine may change it."""
        place, text = self.value(target), ast.unparse(target)
        match place:
            case Variable(home="input") | Element(Variable(home="input")):
                raise self.refuse(f"`{text}` is on the input tape, which is read-only")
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
        if type(node.op) not in OPERATORS:
            raise self.unsupported(node)
        op, text = OPERATORS[type(node.op)], ast.unparse(node.target)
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
        if change is None:
            self.nodes += setup
        else:
            used = change.operands[1:] if change.target else change.operands
            self.nodes.append(Using(tuple(setup), used, (change,), self.line, apart))

    def swap(self, left: ast.expr, right: ast.expr) -> bool:
        """Emit `left, right = right, left` as one instruction, if there is one for it."""
        with self.collecting() as setup:
            a, b = self.place(left), self.place(right)
            if isinstance(a, Variable) and isinstance(b, Variable):
                change, used = self._instruction("swap", a, b), ()
            elif isinstance(a, Register) and isinstance(b, Register):
                change = self._on_cells("cswap", a, self.cell(a), self.cell(b))
            else:
                return False
        results = used if change.op == "swap" else change.operands
        self.nodes.append(Using(tuple(setup), results, (change,), self.line))
        return True

    def _check_not_mentioned(self, node: ast.AugAssign) -> None:
        text = ast.unparse(node.target)
        if text in mentions(node.value):
            raise self.irreversible(f"`{text}` is on both sides of its own update")

    def _modify(self, place: Variable | Element, op: str, node: ast.AugAssign) -> None:
        old = self.held(self.read(place, node.target), [node.value])
        new = self.compute(op, old, self.word(node.value))
        if isinstance(place, Variable):
            self.assign(place, new)
        else:
            self.emit("store", None, place.index, new, array=place.array, mode="mov")

    def _reversibly(
        self, place: Variable | Element | Field | Register, op: str, word: Operand, text: str
    ) -> Instruction:
        match place:
            case Variable() if op in _REVERSIBLE:
                return Instruction(_REVERSIBLE[op], self.line, place, (place, word))
            case Element(array, index) if op in ("add", "sub", "xor"):
                return self._instruction("store", index, word, array=array, mode=op)
            case Field(tape, address, width) if op == "xor":
                return self._instruction("flip", address, width, word, array=tape.variable)
            case Register() if op in _ON_REGISTERS:
                return self._on_cells(_ON_REGISTERS[op], place, self.cell(place), word)
        allowed = {Register: "+= and -=", Field: "^=", Element: "+=, -= and ^="}
        ways = allowed.get(type(place), "+=, -=, ^=, *= and //=")
        raise self.irreversible(f"the reversible updates of `{text}` are {ways}")

    def _keep_apart(self, setup: Sequence[Node], change: Instruction) -> tuple[Instruction, ...]:
        """Make it a fault for an update to have read the very place that it changes."""
        kind = {"cadd": "cread", "csub": "cread", "flip": "peek", "store": "load"}.get(change.op)
        reads = tuple(
            node
            for node in setup
            if isinstance(node, Instruction) and node.op == kind and node.array is change.array
        )
        for read in reads:
            a, b = change.operands[0], read.operands[0]
            if kind == "peek":
                below = self.compute("le", self.compute("add", a, change.operands[1]), b)
                above = self.compute("le", self.compute("add", b, read.operands[1]), a)
                a, b = self.compute("or", below, above), 0
            message = "aliasing: this update reads the place that it changes, so it has no inverse"
            self.emit("check", None, a, b, mode="ne", message=message)
        return reads

    def _on_cells(self, op: str, register: Register, *operands: Operand) -> Instruction:
        bank = register.bank
        return self._instruction(op, *operands, bank.modulus, array=bank.tape.variable, bank=bank)

    def _instruction(self, op: str, *operands: Operand, **details: Any) -> Instruction:
        return Instruction(op, self.line, None, operands, **details)


def mentions(node: ast.expr) -> set[str]:
    """The text of every name, attribute and item in `node`."""
    places = ast.Name | ast.Attribute | ast.Subscript
    return {ast.unparse(part) for part in ast.walk(node) if isinstance(part, places)}
