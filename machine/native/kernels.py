"""Compiles kernels: the engine's own inner loops, written in a small part of Python.

Python never runs a kernel. Its values are 64-bit words that wrap, and the pointers of records.py.
`>>`, `//` and `%` are unsigned. Numba could do this job, but importing it and compiling with it
take longer than most runs do.
"""

import ast
import inspect
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any, get_type_hints

from .builder import PRELUDE, Builder, Value
from .records import Pointer, Record, Words, fields, size

RAISED = -(2**63)  # what a kernel returns in place of raising Abandoned

_BINARY: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.FloorDiv: "udiv",
    ast.Mod: "urem",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
    ast.LShift: "shl",
    ast.RShift: "lshr",
}
_TESTS: dict[type, str] = {
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "slt",
    ast.LtE: "sle",
    ast.Gt: "sgt",
    ast.GtE: "sge",
}
_INTRINSICS = {"min": "smin", "max": "smax", "unsigned_min": "umin"}

Typed = tuple[Value, Any]
Place = tuple[str, str, Any]  # an address, the LLVM type there, and the Python type


def module_text(modules: Iterable[ModuleType], exported: Iterable[Callable[..., Any]]) -> str:
    """LLVM for every function that `modules` define."""
    names = {function.__name__ for function in exported}
    functions = [
        _Kernel(vars(module)).compile(node, node.name in names)
        for module in modules
        for node in ast.parse(inspect.getsource(module)).body
        if isinstance(node, ast.FunctionDef)
    ]
    return "\n".join([PRELUDE, *functions])


class _Kernel(Builder):
    def __init__(self, names: dict[str, Any]) -> None:
        super().__init__()
        self._globals = names
        self._locals: dict[str, Place] = {}
        self._loops: list[tuple[str, str]] = []
        self._handlers = ["raised"]

    def compile(self, node: ast.FunctionDef, exported: bool) -> str:
        kinds = get_type_hints(self._globals[node.name])
        names = [argument.arg for argument in node.args.args]
        for name in names:
            self._locals[name] = self.slot(f"%.{name}"), "i64", kinds[name]
        self._block(node.body)
        self.do("ret i64 0")
        self.label("raised")
        self.do(f"ret i64 {RAISED}")
        words = ", ".join(f"i64 %.{name}" for name in names)
        return self.text(f"{'' if exported else 'internal'} i64 @k.{node.name}({words}) nounwind")

    def _block(self, block: list[ast.stmt], then: str | None = None) -> None:
        for statement in block:
            self._statement(statement)
        if then:
            self.jump(then)

    def _statement(self, node: ast.stmt) -> None:
        first, second, end = (self.name("b") for _ in range(3))
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Expr(value):
                self._typed(value)
            case ast.Assign([target], value):
                self._assign(target, *self._typed(value))
            case ast.AugAssign(target, op, value):
                self._assign(target, *self._typed(ast.BinOp(target, op, value)))
            case ast.If(test, then, otherwise):
                self._branch(test, first, second)
                self.label(first)
                self._block(then, end)
                self.label(second)
                self._block(otherwise, end)
                self.label(end)
            case ast.While(test, body, []):
                self._loop(lambda yes, no: self._branch(test, yes, no), body)
            case ast.For(target, ast.Call(ast.Name("range"), [*start, stop]), body, []):
                self._count(target, self._word(start[0]) if start else 0, self._word(stop), body)
            case ast.Try(body, [handler], [], []):
                self._handlers.append(first)
                self._block(body, end)
                self.label(self._handlers.pop())
                self._block(handler.body, end)
                self.label(end)
            case ast.Return(value):
                self.do(f"ret i64 {self._word(value) if value else 0}")
                self.label(end)
            case ast.Raise():
                self.jump(self._handlers[-1])
                self.label(end)
            case ast.Break() | ast.Continue():
                self.jump(self._loops[-1][isinstance(node, ast.Break)])
                self.label(end)
            case _:
                raise NotImplementedError(ast.unparse(node))

    def _loop(self, enter: Callable[[str, str], None], body: list[ast.stmt]) -> None:
        top, inside, end = (self.name("b") for _ in range(3))
        self.jump(top)
        self.label(top)
        enter(inside, end)
        self.label(inside)
        self._loops.append((top, end))
        self._block(body, top)
        self.label(self._loops.pop()[1])

    def _count(self, target: ast.expr, start: Value, stop: Value, body: list[ast.stmt]) -> None:
        counter = self.slot()
        self.set(counter, start)

        def enter(inside: str, end: str) -> None:
            self._assign(target, current := self.get(counter), int)
            self.set(counter, self.op("add nsw", current, 1))
            self.branch(self.op("icmp slt", current, stop), inside, end)

        self._loop(enter, body)

    def _branch(self, test: ast.expr, yes: str, no: str) -> None:
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self._branch(operand, no, yes)
            case ast.BoolOp(op, [*parts, last]):
                for part in parts:
                    onward = self.name("b")
                    self._branch(part, *((onward, no) if type(op) is ast.And else (yes, onward)))
                    self.label(onward)
                self._branch(last, yes, no)
            case _:
                self.branch(self.op("icmp ne", self._word(test), 0), yes, no)

    def _assign(self, target: ast.expr, word: Value, kind: Any) -> None:
        if isinstance(target, ast.Name) and target.id not in self._locals:
            self._locals[target.id] = self.slot(), "i64", kind
        at, width, _ = self._place(target)
        if width != "i64":
            word = self.value(f"trunc i64 {word} to {width}")
        self.do(f"store {width} {word}, ptr {at}")

    def _place(self, node: ast.expr) -> Place:
        match node:
            case ast.Name(name):
                return self._locals[name]
            case ast.Attribute(owner, name):
                start, record = self._typed(owner)
                position, kind = fields(record)[name]
                return self._element(start, "i64", position), "i64", kind
            case ast.Subscript(owner, index):
                start, array = self._typed(owner)
                width = f"i{8 * array.BYTES}"
                return self._element(start, width, self._word(index)), width, int
        raise NotImplementedError(ast.unparse(node))

    def _element(self, start: Value, width: str, index: Value) -> str:
        pointer = self.value(f"inttoptr i64 {start} to ptr")
        return self.value(f"getelementptr inbounds {width}, ptr {pointer}, i64 {index}")

    def _load(self, at: str, width: str, kind: Any) -> Typed:
        word = self.value(f"load {width}, ptr {at}")
        return word if width == "i64" else self.value(f"zext {width} {word} to i64"), kind

    def _word(self, node: ast.expr) -> Value:
        return self._typed(node)[0]

    def _typed(self, node: ast.expr) -> Typed:
        match node:
            case ast.Constant(int(number)):
                return int(number), int
            case ast.Name(name) if name not in self._locals:
                return int(self._globals[name]), int
            case ast.Subscript(owner, index):
                return self._item(*self._typed(owner), index)
            case ast.UnaryOp(ast.USub(), operand):
                return self.op("sub", 0, self._word(operand)), int
            case ast.BinOp(left, op, right):
                return self.op(_BINARY[type(op)], self._word(left), self._word(right)), int
            case ast.Compare(left, [op], [right]):
                test = self.op(f"icmp {_TESTS[type(op)]}", self._word(left), self._word(right))
                return self.value(f"zext i1 {test} to i64"), int
            case ast.IfExp(test, yes, no):  # both sides are computed
                chosen = self.op("icmp ne", self._word(test), 0)
                word, kind = self._typed(yes)
                return self.select(chosen, word, self._word(no)), kind
            case ast.Call(ast.Name(name), arguments):
                return self._call(name, arguments)
        return self._load(*self._place(node))

    def _item(self, start: Value, kind: Any, index: ast.expr) -> Typed:
        if issubclass(kind, Record):
            return self.op("add", start, self.op("mul", self._word(index), 8 * size(kind))), kind
        assert issubclass(kind, Words)
        if isinstance(index, ast.Slice) and index.lower:
            return self.op("add", start, self.op("mul", self._word(index.lower), kind.BYTES)), kind
        width = f"i{8 * kind.BYTES}"
        return self._load(self._element(start, width, self._word(index)), width, int)

    def _call(self, name: str, arguments: list[ast.expr]) -> Typed:
        if name == "size":
            return size(self._globals[ast.unparse(arguments[0])]), int
        if name == "volatile":
            return self.value(f"load volatile i64, ptr {self._place(arguments[0])[0]}"), int
        words = [self._word(argument) for argument in arguments]
        callee = self._globals.get(name, int)
        if name in _INTRINSICS:
            return self.intrinsic(_INTRINSICS[name], *words), int
        if name == "stack_pointer":
            return self.stack_pointer(), int
        if name == "call":
            target, kind = self.value(f"inttoptr i64 {words.pop(0)} to ptr"), int
        elif isinstance(callee, type):
            assert name == "int" or issubclass(callee, Pointer), name
            return words[0], callee
        else:
            target, kind = f"@k.{name}", get_type_hints(callee)["return"]
        result = self.value(f"call i64 {target}({', '.join(f'i64 {word}' for word in words)})")
        if name == "call" or _may_raise(callee):
            self.leave_if(self.op("icmp eq", result, RAISED), self._handlers[-1])
        return result, kind


def _may_raise(kernel: Any) -> bool:
    found: set[str] = set()
    pending = [kernel]
    while pending:
        caller = pending.pop()
        for name in set(caller.__code__.co_names) - found:
            found.add(name)
            if inspect.isfunction(callee := caller.__globals__.get(name)):
                pending.append(callee)
    return "Abandoned" in found
