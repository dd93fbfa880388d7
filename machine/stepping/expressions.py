"""Expressions over a state, for `print`, conditions and watches.

They are parsed as Python and interpreted here. Nothing in them is ever executed by Python.
"""

import ast
import operator
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import InputError
from ..language.arithmetic import OPERATORS
from ..language.expressions import TESTS
from ..language.storage import Register, Registers, Tape, Vector
from ..state import State
from ..tapes import read_bits
from ..words import Variable
from .observer import Observer, registers_of
from .values import RegisterValue

Value = int | RegisterValue | tuple[int, ...] | tuple[RegisterValue, ...]

LONGEST = 400
WIDEST_POWER = 512  # bits, roughly
METERS = ("steps", "depth", "dirty", "work_bits")
_BINARY: dict[type, Callable[[int, int], int]] = {
    **{sign: op.compute for sign, op in (OPERATORS | TESTS).items()},
    # These three are bounded, so that no expression exhausts the memory.
    ast.Pow: lambda a, b: _power(a, b),
    ast.LShift: lambda a, b: a << _small(b),
    ast.RShift: lambda a, b: a >> _small(b),
}
_UNARY: dict[type, Callable[[int], int]] = {
    ast.USub: operator.neg,
    ast.Invert: operator.invert,
    ast.Not: operator.not_,
}
_FUNCTIONS = {"abs": (1, 1), "min": (2, 9), "max": (2, 9), "tau": (1, 1), "added": (1, 1)}
_SYNTAX = (
    *_BINARY,
    *_UNARY,
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.And, ast.Or, ast.Compare, ast.Name, ast.Load),
    *(ast.Subscript, ast.Slice, ast.Tuple),
)


class Expression:
    def __init__(self, text: str, observer: Observer) -> None:
        self.text, self.observer = text.strip(), observer
        if len(self.text) > LONGEST:
            raise InputError(f"an expression has at most {LONGEST} characters")
        try:
            self.tree = _Plain().visit(ast.parse(self.text, mode="eval").body)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(f"`{self.text}` is not an expression") from None
        nodes = list(ast.walk(self.tree))
        if not all(map(_allowed, nodes)):
            raise InputError(
                f"`{self.text}` may use only names, whole numbers, Python's operators for them"
                f" (// but not /), indices and the functions {', '.join(_FUNCTIONS)}"
            )
        functions = [node.func for node in nodes if isinstance(node, ast.Call)]
        self.names = {n.id for n in nodes if isinstance(n, ast.Name) and n not in functions}
        for name in sorted(self.names - {*METERS, "output"}):
            if not observer.places.variables_named(name) and self.outer(name) is None:
                raise InputError(f"this program has nothing named `{name}`")

    def outer(self, name: str) -> object:
        """The constant or the catalytic storage of that name, if there is any."""
        observer = self.observer
        for bank, reader in observer.banks.items():
            if reader.name == name:
                return bank
        meaning = observer.names.get(name)
        if isinstance(meaning, int | Register | Vector | Tape):
            return meaning
        return Tape(observer.program.catalytic_bits) if name == "tape" else None

    def meaning(self, state: State, level: int = -1) -> object:
        """As `value`, but registers are left as references."""
        try:
            return _Evaluation(self, state, level).meaning(self.tree)
        except ZeroDivisionError:
            raise InputError(f"`{self.text}` divides by zero") from None
        except RecursionError:
            raise InputError(f"`{self.text}` is nested too deeply") from None

    def value(self, state: State, level: int = -1) -> Value:
        """What the expression comes to in one frame, by default the running one."""
        value: Value = _Evaluation(self, state, level).value(self.meaning(state, level))
        return value


class _Plain(ast.NodeTransformer):
    """Turns `work.p` into the name `p`, marked as lying outside all frames."""

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        return _Outside(node.attr, ast.Load()) if isinstance(node.value, ast.Name) else node


class _Outside(ast.Name):
    pass


def _allowed(node: ast.AST) -> bool:
    if isinstance(node, ast.Call):
        least, most = _FUNCTIONS.get(getattr(node.func, "id", ""), (1, 0))
        return least <= len(node.args) <= most
    if isinstance(node, ast.Constant):
        return isinstance(node.value, int)
    return isinstance(node, _SYNTAX)


def _small(shift: int) -> int:
    if not 0 <= shift <= 64:
        raise InputError(f"a shift is by 0 to 64 bits, not {shift}")
    return shift


def _power(base: int, exponent: int) -> int:
    if exponent < 0 or (abs(base).bit_length() - 1) * exponent > WIDEST_POWER:
        raise InputError(f"a power needs an exponent from 0 up, and at most {WIDEST_POWER} bits")
    return int(base**exponent)


class _Evaluation:
    def __init__(self, expression: Expression, state: State, level: int) -> None:
        self._expression, self._observer, self._state = expression, expression.observer, state
        self._level = level % len(state.frames) if state.frames else None

    def meaning(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return self._named(name, local=not isinstance(node, _Outside))
            case ast.Subscript(whole, index):
                return self._item(self.meaning(whole), index)
            case ast.UnaryOp(op, operand):
                return _UNARY[type(op)](self._number(operand))
            case ast.BinOp(left, op, right):
                return _BINARY[type(op)](self._number(left), self._number(right))
            case ast.BoolOp(junction, parts):
                return (all if isinstance(junction, ast.And) else any)(map(self._number, parts))
            case ast.Compare(first, ops, others):
                sides = [self._number(side) for side in (first, *others)]
                return all(_BINARY[type(o)](*sides[k : k + 2]) for k, o in enumerate(ops))
            case ast.Call(ast.Name("tau" | "added" as part), [register]):
                if not isinstance(found := self.value(self.meaning(register)), RegisterValue):
                    raise InputError(f"{part} needs one register")
                return getattr(found, part)
            case ast.Call(ast.Name(name), arguments):
                numbers = [self._number(argument) for argument in arguments]
                return {"abs": abs(numbers[0]), "min": min(numbers), "max": max(numbers)}[name]
        return tuple(map(self._number, getattr(node, "elts", ())))

    def value(self, meaning: Any) -> Any:
        if isinstance(meaning, Register):
            reader = self._observer.banks.get(meaning.bank)
            assert isinstance(meaning.number, int)
            if not reader or not (found := reader.read(self._state, [meaning.number])):
                raise InputError("registers have values only while they are prepared")
            return found[meaning.number]
        if isinstance(meaning, Tape):
            raise InputError("give an address: tape[address], or tape[address, width]")
        return meaning if isinstance(meaning, int) else tuple(map(self.value, _items(meaning)))

    def _number(self, node: ast.expr) -> int:
        value = self.value(self.meaning(node))
        if isinstance(value, tuple):
            raise InputError("an array or a vector is no number: give an index")
        return int(value.value if isinstance(value, RegisterValue) else value)

    def _named(self, name: str, local: bool) -> object:
        observer, state, level = self._observer, self._state, self._level
        if local and level is not None:
            passed = name in observer.program.code_at[state.frames[level].pc].procedure.arguments
            found = observer.argument(state, level, name) if passed else None
            if isinstance(found, int | Register | Vector):
                return found
            for variable, value in reversed(observer.held(state, level).items()):
                if variable.name == name:
                    return value
        for variable, unique in observer.places.names.items():
            if unique == name:
                return self._words(variable)
        if (outer := self._expression.outer(name)) is not None:
            return outer
        match name:
            case "steps" | "output":
                return getattr(state, name)
            case "depth":
                return len(state.frames)
            case "dirty":
                return observer.dirty_bits(state)
            case "work_bits":
                return observer.work_bits(state)
        raise InputError(
            f"`{name}` is not live in this frame: a word exists from its assignment to its last use"
        )

    def _words(self, variable: Variable) -> object:
        if variable.length is None:
            return self._observer.word(self._state, variable).value
        inputs = self._observer.timeline.setup.inputs
        return self._state.arrays.get(variable) or inputs.get(variable, ())

    def _item(self, whole: Any, index: ast.expr) -> object:
        if isinstance(whole, Tape):
            parts = index.elts if isinstance(index, ast.Tuple) else [index]
            address, *rest = map(self._number, parts)
            width, length = rest[0] if rest else 1, self._observer.program.catalytic_bits
            if rest[1:] or not (1 <= width <= 64 and 0 <= address <= length - width):
                raise InputError(f"the catalytic tape has {length:,} bits, read 1 to 64 at a time")
            return read_bits(self._state.tape, address, width)
        if isinstance(whole, int | Register):
            raise InputError("only an array, a vector, the registers or the tape can be indexed")
        items = _items(whole)
        if isinstance(index, ast.Slice):
            bounds = index.lower, index.upper, index.step
            low, high, stride = (self._number(part) if part else None for part in bounds)
            return [items[k] for k in range(len(items))[low : high : stride or 1]]
        if not 0 <= (k := self._number(index)) < len(items):
            raise InputError(f"the index {k} is outside 0..{len(items) - 1}")
        return items[k]


class _Run(Sequence[Register]):
    """Consecutive registers."""

    def __init__(self, bank: Registers, numbers: range) -> None:
        self._bank, self._numbers = bank, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, k: Any) -> Any:
        return Register(self._bank, self._numbers[k])


def _items(whole: Any) -> Sequence[Any]:
    if isinstance(whole, Registers):
        return _Run(whole, range(whole.count))
    return _Run(whole.family.bank, registers_of(whole)) if isinstance(whole, Vector) else whole
