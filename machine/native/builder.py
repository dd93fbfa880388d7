"""Writes one LLVM function as text, which is many times quicker than llvmlite's own builder."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..words import Interval

# Declarations and metadata that every module starts with. Each region of memory has its own
# type tag, which tells LLVM that a store to one leaves the others alone.
REGIONS = ("header", "shared", "array", "input", "cell", "counter", "cache", "log", "update")
PRELUDE = "\n".join(
    [
        *(f"declare i64 @llvm.{name}.i64(i64, i64)" for name in ("smin", "smax", "umin", "umax")),
        "declare i64 @llvm.ctlz.i64(i64, i1)",
        "declare i64 @llvm.ctpop.i64(i64)",
        "declare i32 @llvm.vector.reduce.add.v16i32(<16 x i32>)",
        "declare ptr @llvm.stacksave.p0()",
        "declare i64 @llvm.abs.i64(i64, i1)",
        "declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)",
        '!0 = !{!"machine"}',
        *(
            f'!{10 + k} = !{{!"{region}", !0}}\n!{30 + k} = !{{!{10 + k}, !{10 + k}, i64 0}}'
            for k, region in enumerate(REGIONS)
        ),
    ]
)
_TAGS = {region: f"!tbaa !{30 + k}" for k, region in enumerate(REGIONS)}

Value = str | int
RARELY = (1, 100_000)


def _range(values: Interval | None) -> str:
    if values is None or values.high >= 2**63 - 1:
        return ""
    return f", !range !{{i64 {values.low}, i64 {values.high + 1}}}"


class Builder:
    def __init__(self) -> None:
        self.preamble: list[str] = []  # runs once, before the body
        self.body: list[str] = []
        self._names = 0

    def name(self, prefix: str = "%v") -> str:
        self._names += 1
        return f"{prefix}{self._names}"

    def do(self, text: str) -> None:
        self.body.append(text)

    def value(self, text: str) -> str:
        self.body.append(f"{(name := self.name())} = {text}")
        return name

    @contextmanager
    def at_start(self) -> Iterator[None]:
        """Write to the preamble."""
        body, self.body = self.body, self.preamble
        yield
        self.body = body

    def op(self, op: str, a: Value, b: Value) -> str:
        return self.value(f"{op} i64 {a}, {b}")

    def intrinsic(self, name: str, a: Value, b: Value) -> str:
        return self.value(f"call i64 @llvm.{name}.i64(i64 {a}, i64 {b})")

    def high_product(self, a: Value, b: Value) -> str:
        x, y = (self.value(f"zext i64 {word} to i128") for word in (a, b))
        high = self.value(f"lshr i128 {self.value(f'mul nuw i128 {x}, {y}')}, 64")
        return self.value(f"trunc i128 {high} to i64")

    def stack_pointer(self) -> str:
        return self.value(f"ptrtoint ptr {self.value('call ptr @llvm.stacksave.p0()')} to i64")

    def select(self, test: str, a: Value, b: Value) -> str:
        return self.value(f"select i1 {test}, i64 {a}, i64 {b}")

    def slot(self, start: Value | None = None, kind: str = "i64") -> str:
        """A local that may be assigned many times."""
        self.preamble.append(f"{(name := self.name('%s'))} = alloca {kind}, align 8")
        if start is not None:
            self.preamble.append(f"store {kind} {start}, ptr {name}, align 8")
        return name

    def get(self, slot: str) -> str:
        return self.value(f"load i64, ptr {slot}")

    def set(self, slot: str, value: Value) -> None:
        self.do(f"store i64 {value}, ptr {slot}")

    def address(self, offset: int, index: Value = 0, kind: str = "i64") -> str:
        at = self.value(f"getelementptr inbounds i64, ptr %m, i64 {int(offset)}")
        return self.value(f"getelementptr inbounds {kind}, ptr {at}, i64 {index}") if index else at

    def load(self, region: str, at: str, values: Interval | None = None, kind: str = "i64") -> str:
        return self.value(f"load {kind}, ptr {at}, {_TAGS[region]}{_range(values)}")

    def store(self, region: str, at: str, value: Value, kind: str = "i64") -> None:
        self.do(f"store {kind} {value}, ptr {at}, {_TAGS[region]}")

    def increase(self, region: str, at: str, amount: Value) -> str:
        """Add to a word of memory, and give its old value."""
        old = self.load(region, at)
        self.store(region, at, self.op("add", old, amount))
        return old

    def raise_to(self, region: str, at: str, value: Value) -> None:
        self.store(region, at, self.intrinsic("umax", self.load(region, at), value))

    def label(self, name: str) -> None:
        self.do(f"{name}:")

    def jump(self, label: str) -> None:
        self.do(f"br label %{label}")

    def branch(self, test: str, yes: str, no: str, odds: tuple[int, int] | None = None) -> None:
        weights = f', !prof !{{!"branch_weights", i32 {odds[0]}, i32 {odds[1]}}}' if odds else ""
        self.do(f"br i1 {test}, label %{yes}, label %{no}{weights}")

    def leave_if(self, test: str, label: str) -> None:
        """Rarely go to `label`; otherwise carry on."""
        self.branch(test, label, onward := self.name("b"), RARELY)
        self.label(onward)

    def text(self, signature: str) -> str:
        return "\n".join([f"define {signature} {{", *self.preamble, *self.body, "}"])
