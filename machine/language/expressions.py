"""Lowers expressions. A value is a word, a place on a tape, or a compile-time Python object."""

import ast
from collections.abc import Sequence
from functools import reduce
from typing import Any, TypeVar

from attrs import evolve

from ..blocks.structure import ALWAYS, NEVER, Compare, Condition, If, Junction, Node, negated
from ..instructions import (
    WIDEST_FIELD,
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    OtherOp,
    WordOp,
)
from ..rings import GF, FieldElement, ring_of
from ..words import Interval, Operand, Variable, interval_of
from . import intrinsics
from .arithmetic import Arithmetic, field_of
from .routine import Routine, inverse
from .scope import Element, Field, Postponed
from .storage import Register, Registers, Tape, Vector, Vectors, bits
from .tables import Rows, as_sequence, table_of

TESTS: dict[type, Comparison] = {
    ast.Eq: Comparison.EQ,
    ast.NotEq: Comparison.NE,
    ast.Lt: Comparison.LT,
    ast.LtE: Comparison.LE,
    ast.Gt: Comparison.GT,
    ast.GtE: Comparison.GE,
}
_READS = {"input": ArrayOp.INPUT, "program": ArrayOp.LOOKUP, "shared": ArrayOp.LOAD}
_LOOPS = (
    (all, "if not test: return False"),
    (any, "if test: return True"),
    (sum, "total += term"),
)
BOOLEAN = Interval(0, 1)
_Value = TypeVar("_Value")


def is_number(value: object) -> bool:
    if isinstance(value, Variable):
        return value.length is None
    places = int | FieldElement | Register | Element | Field
    return isinstance(value, places) and not isinstance(value, GF)


class Expressions(Arithmetic):
    def word(self, node: ast.expr) -> Operand:
        return self.read(self.value(node), node)

    def words(self, nodes: Sequence[ast.expr]) -> list[Operand]:
        return [self.held(self.word(node), nodes[k + 1 :]) for k, node in enumerate(nodes)]

    def held(self, word: Operand, later: Sequence[ast.expr]) -> Operand:
        """`word` as it is now, even if a call in a `later` expression changes it."""
        if self.reversible or not isinstance(word, Variable) or word.home != "shared":
            return word
        calls = any(isinstance(part, ast.Call) for node in later for part in ast.walk(node))
        return self.copy(word) if calls else word

    def pinned(self, value: _Value, later: Sequence[ast.expr]) -> _Value:
        """A place that stays the same, even if a call in a `later` expression changes its index."""
        match value:
            case Element(_, index):
                return evolve(value, index=self.held(index, later))
            case Field(_, address, width):
                address, width = self.held(address, later), self.held(width, later)
                return evolve(value, address=address, width=width)
            case Register(_, number):
                return evolve(value, number=self.held(number, later))
            case Vector(_, name):
                return evolve(value, name=self.held(name, later))
        return value

    def read(self, value: object, node: ast.expr) -> Operand:
        """The number that `value` stands for."""
        match value:
            case int():
                return int(value)
            case FieldElement(field, number):
                return self.produce(WordOp.MOV, field.elements, number)
            case Variable(home="input", length=None):
                return self.produce(ArrayOp.INPUT, value.values, 0, array=value)
            case Variable(length=None):
                return value
            case Element(array, index):
                return self.produce(_READS[array.home], array.values, index, array=array)
            case Field(tape, address, width):
                widest = max(1, min(interval_of(width).high, WIDEST_FIELD))
                values = Interval(0, (1 << widest) - 1)
                return self.produce(BitOp.PEEK, values, address, width, array=tape.variable)
            case Register(bank):
                return self._from_cell(CellOp.CREAD, ring_of(bank.modulus).values, value)
        raise self.refuse(f"`{ast.unparse(node)}` is not a whole number")

    def _from_cell(self, op: CellOp, values: Interval, register: Register) -> Variable:
        bank, cell = register.bank, self.cell(register)
        return self.produce(op, values, cell, bank.modulus, array=bank.tape.variable, bank=bank)

    def cell(self, register: Register) -> Operand:
        number = self.within(register.number, register.bank.count, "register number")
        if register.bank.locate is None:
            return number
        cell = self.invoke(register.bank.locate, [number], {})
        if cell is None:
            raise self.refuse(f"{register.bank.locate.name} must return a cell number")
        return cell

    def value(self, node: ast.expr) -> object:
        match node:
            case ast.Constant(value=constant):
                return constant
            case ast.Name(id=name):
                return self.lookup(name)
            case ast.Attribute(value=owner, attr=name):
                return self._attribute(owner, name)
            case ast.Subscript(value=owner, slice=index):
                return self._subscript(owner, index)
            case ast.Tuple(elts=items) | ast.List(elts=items):
                return tuple(self.static(item) for item in items)
            case ast.BinOp(left, op, right) if not isinstance(op, ast.MatMult):
                return self.operate(type(op), *self.words([left, right]))
            case ast.UnaryOp(ast.USub(), operand):
                return self.operate(ast.Sub, 0, self.word(operand))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.word(operand)
            case ast.UnaryOp(ast.Invert(), operand):
                return self.compute(WordOp.SUB, -1, self.word(operand))
            case ast.UnaryOp() | ast.Compare():
                return self._truth(self.condition(node))
            case ast.BoolOp(op, [first, *rest]):
                return self._short_circuit(op, first, rest)
            case ast.IfExp(test, then, otherwise):
                condition = self.condition(test)
                if condition is ALWAYS or condition is NEVER:
                    return self.value(then if condition is ALWAYS else otherwise)
                return self._choice(condition, self._arm(then), self._arm(otherwise))
            case ast.Call():
                return self._call(node)
        raise self.unsupported(node)

    def static(self, node: ast.expr) -> Any:
        """A value that is fixed before the run starts."""
        with self.collecting() as emitted:
            value = self.value(node)
        word = value.number if isinstance(value, Register) else value
        if emitted or (is_number(word) and not isinstance(word, int | FieldElement)):
            raise self.refuse(f"`{ast.unparse(node)}` must be a constant here")
        return value

    def condition(self, node: ast.expr) -> Condition:
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                inner = self.condition(operand)
                return NEVER if inner is ALWAYS else ALWAYS if inner is NEVER else negated(inner)
            case ast.BoolOp(op, operands):
                parts = []
                for operand in operands:
                    parts.append(self.condition(operand))
                    if parts[-1] is (NEVER if isinstance(op, ast.And) else ALWAYS):
                        break
                return _junction(isinstance(op, ast.And), parts)
            case ast.Compare(left, [ast.Is() | ast.IsNot() as op], [right]):
                same = self.static(left) is self.static(right)
                return ALWAYS if same == isinstance(op, ast.Is) else NEVER
            case ast.Compare():
                return self._chain(node)
        with self.collecting() as setup:
            value = self.value(node)
            if value is None and not setup:
                return NEVER
            return self._compare(setup, Comparison.NE, self.read(value, node), 0)

    def invoke(
        self, routine: Routine, arguments: Sequence[object], named: dict[str, object]
    ) -> Variable | None:
        """Emit a call; for a routine that returns a word, give the word."""
        definition = routine.definition
        try:
            bound = definition.signature.bind(*arguments, **named)
        except TypeError as error:
            raise self.refuse(f"{routine.name}: {error}") from None
        bound.apply_defaults()
        words: list[Operand] = []
        for name, argument in bound.arguments.items():
            by_name = definition.annotations.get(name) in (None, Register)
            if isinstance(argument, Register) and by_name:
                words.append(argument.number)
            elif isinstance(argument, Vector):
                words.append(argument.name)
            elif is_number(argument):
                words.append(word := self.read(argument, ast.Name(name)))
                bound.arguments[name] = word
        callee = self.lowering.procedure(definition, bound.arguments)
        if callee.result is None and _returns(routine):
            if self.lowering.trial and not self.lowering.is_open(callee):
                raise Postponed
            if self.lowering.is_open(callee):
                raise self.refuse(
                    f"{routine.name} is recursive, so it must declare its result: `-> bool` or"
                    " `-> Annotated[int, range(…)]`"
                )
        target = self.temporary(callee.result) if callee.result else None
        self.emit(ControlOp.CALL, target, *words, callee=callee, backward=routine.backward)
        return target

    def call_routine(self, routine: Routine, node: ast.Call) -> Variable | None:
        kind = routine.definition.kind
        if kind != "function" and self.procedure.kind not in ("driver", kind):
            raise self.refuse(f"a {self.procedure.kind} cannot call the {kind} {routine.name}")
        nodes = [*node.args, *(keyword.value for keyword in node.keywords)]
        values = []
        for k, argument in enumerate(nodes):
            value = self.pinned(self.value(argument), nodes[k + 1 :])
            if isinstance(value, Element | Field):
                value = self.read(value, argument)
            if isinstance(value, Variable):
                value = self.held(value, nodes[k + 1 :])
            values.append(value)
        names = [keyword.arg or "**" for keyword in node.keywords]
        count = len(node.args)
        return self.invoke(routine, values[:count], dict(zip(names, values[count:], strict=True)))

    def _attribute(self, owner: ast.expr, name: str) -> object:
        holder = self.value(owner)
        if is_number(holder) or not hasattr(holder, name):
            raise self.refuse(f"`{ast.unparse(owner)}` has no `{name}`")
        return getattr(holder, name)

    def _subscript(self, owner: ast.expr, index: ast.expr) -> object:
        holder = self.value(owner)
        match holder:
            case Variable(length=int()):
                return Element(holder, self.word(index))
            case Tape() if isinstance(index, ast.Tuple) and len(index.elts) == 2:
                return Field(holder, *self.words(index.elts))
            case Tape():
                return Field(holder, self.word(index), 1)
            case Registers():
                return Register(holder, self.word(index))
            case Vectors():
                return Vector(holder, self.within(self.word(index), holder.count, "vector name"))
            case Vector(family, name):
                row = self.within(self.word(index), family.length, "vector index")
                offset = self.compute(WordOp.MUL, name, family.length)
                start = self.compute(WordOp.ADD, offset, family.start)
                return Register(family.bank, self.compute(WordOp.ADD, start, row))
            case dict():
                return self._item(holder, self.static(index), owner)
        if not isinstance(holder, Rows) and as_sequence(holder) is None:
            raise self.refuse(f"`{ast.unparse(owner)}` cannot be indexed")
        for key in self.words(index.elts if isinstance(index, ast.Tuple) else [index]):
            holder = self._item(holder, key, owner)
        return holder

    def last_row(self, owner: ast.expr, keys: Sequence[ast.expr]) -> Rows:
        """What is left of the table `owner` after `keys`, which must be all indices but one."""
        rows = self.value(owner)
        for key in self.words(keys):
            rows = self._item(rows, key, owner)
        if as_sequence(rows) is not None:
            rows = table_of(ast.unparse(owner), rows, self.lowering.tables)
        if not isinstance(rows, Rows) or rows.shape[1:]:
            raise self.refuse("a register can go only through a constant table, as its last index")
        return rows

    def _item(self, holder: Any, key: Any, owner: ast.expr) -> object:
        """By a constant, it is found at compile time. By a word, it is looked up in a table."""
        if isinstance(key, Variable) and not isinstance(holder, Rows):
            holder = table_of(ast.unparse(owner), holder, self.lowering.tables)
        if isinstance(holder, Rows):
            length, *rest = holder.shape
            if rest or holder.table.words > length:
                key = self.within(key, length, "table index")
            start = self.compute(WordOp.ADD, self.compute(WordOp.MUL, holder.start, length), key)
            return Rows(holder.table, tuple(rest), start) if rest else Element(holder.table, start)
        try:
            return (holder if isinstance(holder, dict) else as_sequence(holder))[key]  # type: ignore[index]
        except (LookupError, TypeError):
            raise self.refuse(f"`{ast.unparse(owner)}` has no item {key!r}") from None

    def _call(self, node: ast.Call) -> object:
        if isinstance(node.func, ast.Attribute) and node.func.attr == "bit_length":
            return self.compute(WordOp.BITLEN, self.word(node.func.value))
        callee, arguments = self.value(node.func), node.args
        if isinstance(callee, Routine):
            if callee.definition.kind == "subroutine":
                raise self.refuse(f"the subroutine {callee.name} has no value")
            return self.call_routine(callee, node)
        if node.keywords:
            raise self.unsupported(node)
        if callee in (min, max) and len(arguments) >= 2:
            op = WordOp.MIN if callee is min else WordOp.MAX
            return reduce(lambda a, b: self.compute(op, a, b), self.words(arguments))
        if callee is pow and len(arguments) in (2, 3):
            words = self.words(arguments)
            return self.modular_power(*words) if words[2:] else self.operate(ast.Pow, *words)
        if callee is range and 1 <= len(arguments) <= 3:
            try:
                return range(*map(self.static, arguments))
            except TypeError:
                raise self.refuse("a range needs whole numbers") from None
        if len(arguments) == 1:
            return self._builtin(callee, node, arguments[0])
        raise self._not_a_routine(node)

    def _builtin(self, callee: object, node: ast.Call, argument: ast.expr) -> object:
        if callee is inverse:
            return inverse(self.static(argument))
        if callee is bits and isinstance(width := self.static(argument), int):
            return bits(width)
        if callee is int:
            word = self.word(argument)
            if field_of(word):
                return self.produce(WordOp.MOV, Interval(*interval_of(word)), word)
            return word
        if isinstance(callee, GF):
            word = self.word(argument)
            if isinstance(word, int):
                return callee(word)
            return self.produce(WordOp.MOV, callee.elements, word)
        if callee is bool:
            return self._truth(self.condition(argument))
        if callee is abs:
            word = self.word(argument)
            if isinstance(word, int):
                return abs(word)
            values = Interval(0, max(word.values.high, -word.values.low))
            return self.produce(WordOp.MAX, values, word, self.compute(WordOp.SUB, 0, word))
        if callee is len:
            match self.value(argument):
                case Variable(length=int(n)) | Tape(length=n) | Vector(Vectors(length=n)):
                    return n
                case Registers(count=n) | Vectors(count=n) | Rows(shape=(n, *_)):
                    return n
                case other if (items := as_sequence(other)) is not None:
                    return len(items)
        if callee is intrinsics.random_bits:
            width = self.static(argument)
            if not isinstance(width, int) or width < 1:
                raise self.refuse("random_bits() needs a constant width of at least 1")
            return self.produce(OtherOp.RANDOM, Interval(0, (1 << width) - 1), width)
        if callee is intrinsics.is_residue:
            register = self.value(argument)
            if isinstance(register, Register):
                return self._from_cell(CellOp.PROBE, BOOLEAN, register)
        if turn := next((text for known, text in _LOOPS if known is callee), None):
            raise self.refuse(
                f"`{ast.unparse(node.func)}(…)` would hide a loop from the meters: in a @function,"
                f" write `for k in range(…):` with the body `{turn}`"
            )
        raise self._not_a_routine(node)

    def _not_a_routine(self, node: ast.Call) -> Exception:
        return self.refuse(
            f"`{ast.unparse(node)}` cannot run on the machine: only routines marked @function,"
            " @subroutine or @driver and the language's own built-ins can be called"
        )

    def _chain(self, node: ast.Compare) -> Condition:
        parts = []
        left: Operand | None = None
        for k, (op, right_node) in enumerate(zip(node.ops, node.comparators, strict=True)):
            if type(op) not in TESTS:
                raise self.unsupported(node)
            with self.collecting() as setup:
                if left is None:
                    left = self.held(self.word(node.left), node.comparators)
                right = self.held(self.word(right_node), node.comparators[k + 1 :])
            parts.append(self._compare(setup, TESTS[type(op)], left, right))
            left = right
        return _junction(True, parts)

    def _compare(
        self, setup: list[Node], test: Comparison, left: Operand, right: Operand
    ) -> Condition:
        if not setup and isinstance(left, int) and isinstance(right, int):
            return ALWAYS if test.compute(left, right) else NEVER
        return Compare(tuple(setup), test, left, right, self.line)

    def _truth(self, condition: Condition) -> Operand:
        if condition is ALWAYS or condition is NEVER:
            return int(condition is ALWAYS)
        if isinstance(condition, Junction):
            return self._choice(condition, ([], 1), ([], 0))
        self.nodes.extend(condition.setup)
        return self.compute(condition.test, condition.left, condition.right)

    def _short_circuit(self, op: ast.boolop, first: ast.expr, rest: list[ast.expr]) -> Operand:
        left = self.word(first)
        right = rest[0] if len(rest) == 1 else ast.BoolOp(op, rest)
        test = Comparison.EQ if isinstance(op, ast.And) else Comparison.NE
        settled = self._compare([], test, left, 0)
        if settled is ALWAYS or settled is NEVER:
            return left if settled is ALWAYS else self.word(right)
        return self._choice(settled, ([], left), self._arm(right))

    def _arm(self, node: ast.expr) -> tuple[list[Node], Operand]:
        with self.collecting() as nodes:
            return nodes, self.word(node)

    def _choice(self, condition: Condition, *arms: tuple[list[Node], Operand]) -> Variable:
        result = self.temporary(interval_of(arms[0][1]).joined(interval_of(arms[1][1])))
        blocks = []
        for nodes, word in arms:
            with self.collecting() as block:
                block += nodes
                self.assign(result, word)
            blocks.append(tuple(block))
        self.nodes.append(If(condition, blocks[0], blocks[1], self.line))
        return result


def _junction(needs_all: bool, parts: Sequence[Condition]) -> Condition:
    neutral = ALWAYS if needs_all else NEVER
    kept = tuple(part for part in parts if part is not neutral)
    if len(kept) <= 1:
        return kept[0] if kept else neutral
    return Junction(needs_all, kept)


def _returns(routine: Routine) -> bool:
    nodes = ast.walk(routine.definition.source.tree)
    return any(isinstance(node, ast.Return) and node.value for node in nodes)
