"""LLVM for tracers: versions of the routines that change no register, but write down what would.

A tracer counts as the stepping code does, into its summary. It never stops half way: it gives up.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..blocks.structure import Location
from ..instructions import CellOp, Comparison, Instruction, WordOp
from ..native.builder import RARELY, Value
from ..native.caches import key_of
from ..native.compiled import Compiled
from ..native.functions import Activation, Function, Stops
from ..native.layout import Header
from ..native.operations import GIVE_UP
from ..native.records import fields, size
from ..native.strategy import LONGEST_SEALED
from ..program import Code
from ..words import Interval, Operand, Variable, interval_of
from .memory import DEPTH, MORE_SCRATCH, SPAN, SYMBOL, USED, WORK, Shape, WorkingState
from .scope import Scope

# An entry of a cached function's table starts with its peaks, and ends with its counts.
_STEPS, _RESULT, _COUNTS = range(WORK, WORK + 3)


class Form(NamedTuple):
    """A varying word, mod p."""

    terms: tuple[tuple[Value, Value], ...]  # slots, each with a residue as its factor
    inputs: tuple[Value, ...]  # all that went into it


def table_starts(code: Compiled, scope: Scope) -> tuple[dict[Code, int], int]:
    """Where the table of each cached function starts, and the words that they all take."""
    starts, end = {}, 0
    for function in scope.tabled:
        starts[function] = end
        end += code.strategy.keys[function] * (_COUNTS + len(code.flow.counters[function]))
    return starts, end


class Linked(Function):
    """Code that calls the kernels, which lie at the addresses `kernels`."""

    def __init__(self, code: Compiled, scope: Scope, kernels: Mapping[str, int]) -> None:
        super().__init__(code.flow, code.strategy, code.layout, watching=False)
        self.scope, self._kernels = scope, kernels
        self._working_fields: dict[str, str] = {}
        with self.at_start():
            self.working = self.header(Header.WORKING_STATE)

    def word_at(self, start: Value, index: Value = 0, kind: str = "i64") -> str:
        pointer = self.value(f"inttoptr i64 {start} to ptr")
        return self.value(f"getelementptr inbounds {kind}, ptr {pointer}, i64 {index}")

    def field_at(self, name: str) -> str:
        return self.word_at(self.working, fields(WorkingState)[name][0])

    def field(self, name: str) -> str:
        """A field of the working state that stays as it is during the function."""
        if name not in self._working_fields:
            with self.at_start():
                self._working_fields[name] = self.load("header", self.field_at(name))
        return self._working_fields[name]

    def kernel(self, name: str, *words: Value) -> str:
        given = ", ".join(f"i64 {word}" for word in (self.working, *words))
        return self.value(f"call i64 inttoptr (i64 {self._kernels[name]} to ptr)({given})")

    def on_call(self, name: str, callee: Code, values: Sequence[Value], *words: Value) -> str:
        """Hands a call to a kernel."""
        for k, value in enumerate(values):
            self.store("log", self.word_at(self.field("arguments"), k), value)
        shape = self.op("add", self.field("shapes"), 8 * size(Shape) * callee.index)
        return self.kernel(name, shape, *words)

    def gate(self, code: Code) -> str:
        """`@gate<k>` takes the place of a root in stepping code, and runs what it cannot pass."""
        values = [f"%a{k}" for k in range(len(code.procedure.parameters))]
        fixed = ("%steps", "%base", "%depth")
        signature = ", ".join(["ptr %m", *(f"i64 {word}" for word in (*fixed, *values))])
        after = self.on_call("pass_over", code, values, *fixed)
        self.branch(self.compare(Comparison.LT, after, 0), "run", "passed")
        self.label("passed")
        for word in self.scope.key_words(code):
            if word in code.procedure.effects.writes:
                self._changed(word)
        self.do(f"ret i64 {after}")
        self.label("run")
        plain = self.load("header", self.word_at(self.field("plain"), code.index), kind="ptr")
        self.do(f"ret i64 {self.value(f'musttail call i64 {plain}({signature})')}")
        return self.text(f"i64 @gate{code.index}({signature}) nounwind")

    def start(self, code: Code) -> str:
        """`@start<k>` traces a call whose arguments are in memory. Its frame has base 1."""
        self.preamble.insert(0, "%m = inttoptr i64 %machine to ptr")
        count = len(code.procedure.parameters)
        values = [self.load("log", self.word_at("%arguments", k)) for k in range(count)]
        self.do(f"ret i64 {self.trace(code, 0, 1, 0, *values, '%counts', '%peaks')}")
        signature = "i64 %machine, i64 %arguments, i64 %counts, i64 %peaks"
        return self.text(f"i64 @start{code.index}({signature}) nounwind")

    def trace(self, code: Code, *words: Value) -> str:
        given = ", ".join(f"i64 {word}" for word in words)
        return self.value(f"call i64 @trace{code.index}(ptr %m, {given})")


class Tracer(Linked):
    """`@trace<k>` takes what the stepping version does, and then its counts and peaks."""

    _more_words = ("i64 %counts", "i64 %peaks")

    def __init__(self, code: Compiled, scope: Scope, kernels: Mapping[str, int]) -> None:
        super().__init__(code, scope, kernels)
        self._tables, _ = table_starts(code, scope)
        self._known_profile = code.profile
        self._places = {counter: k for k, counter in enumerate(scope.counters)}
        self._counts: dict[int, str] = {}
        self._hits: dict[Code, str] = {}
        self._updates, self._span, self._used = self.slot(0), self.slot(0), self.slot(0)
        self._forms: dict[tuple[int, int], Form] = {}  # by activation and instruction
        self._hints: dict[tuple[int, Operand | None], str] = {}
        self._activations: list[Activation] = []

    def tracer(self, code: Code) -> str:
        self._summarised = code in self.scope.summarised
        bounded = self.strategy.longest[code] <= LONGEST_SEALED
        stops = Stops.NOWHERE if bounded else Stops.ON_ENTRY_AND_IN_LOOPS
        return self.compile(code.entry, f"trace{code.index}", self._known_profile, stops)

    # Counting

    def _tally(self, counter: int, times: Value) -> None:
        if counter not in self._counts:
            self._counts[counter] = self.slot(0)
        self.set(self._counts[counter], self.op("add", self.get(self._counts[counter]), times))

    def _highest(self, callee: Code) -> str:
        return self.word_at("%peaks", self.scope.peak(callee))

    def _check_depth(self) -> None:
        self.raise_to("log", self.word_at("%peaks", DEPTH), self.op("add", "%depth", self._levels))

    def _finish(self) -> None:
        if self._summarised:
            self._hand_over()
        self.raise_to("log", self.word_at("%peaks", SPAN), self.get(self._span))
        used = self.word_at("%peaks", USED)
        self.store("log", used, self.op("or", self.load("log", used), self.get(self._used)))
        turns: Value = 0
        for counter, slot in self._counts.items():
            self.increase("counter", self.word_at("%counts", self._places[counter]), self.get(slot))
            turns = self.op("add", turns, self.get(slot))
        self.increase("log", self.field_at("traced"), turns)
        for callee, hits in self._hits.items():
            for k, counter in enumerate(self.flow.counters[callee]):
                each = self.value(f"extractelement {self._vector(callee, hits)}, i64 {k}")
                self.increase("counter", self.word_at("%counts", self._places[counter]), each)

    def _vector(self, callee: Code, at: str) -> str:
        """The counts of a cached function, as a typed LLVM value."""
        kind = f"<{len(self.flow.counters[callee])} x i64>"
        return f"{kind} {self.value(f'load {kind}, ptr {at}, align 8')}"

    def _stop_if_late(self, a: Activation, pc: int, limit: Header) -> None:
        at = self.field_at("halt")
        self.give_up_if(Comparison.NE, self.value(f"load volatile i64, ptr {at}"), 0)

    def _dump(self, a: Activation, label: str, pc: int, live: Sequence[Operand]) -> None:
        self.label(label)
        self.jump(GIVE_UP)

    def _give_up(self) -> None:
        pass

    # Shared words

    def _changed(self, location: Location) -> None:
        self._use(location)

    def _use(self, word: Location | Operand | None) -> None:
        if isinstance(word, Variable) and word in self.scope.bits:
            self.set(self._used, self.op("or", self.get(self._used), self.scope.bits[word]))

    def _read(self, a: Activation, operand: Operand) -> Value:
        self._use(operand)
        value = super()._read(a, operand)
        if operand not in self.scope.symbols:
            return value
        symbol = SYMBOL + 2 * self.scope.steady.index(operand)
        return self.select(self.compare(Comparison.EQ, value, 0), 0, symbol)

    def _unless_symbol(self, word: Value, symbol: Value, otherwise: Value) -> Value:
        if not self.scope.symbols:
            return otherwise
        return self.select(self.compare(Comparison.GE, word, SYMBOL), symbol, otherwise)

    # Calls

    def _invoke(self, callee: Code, values: list[Value], place: Sequence[Value]) -> str:
        if callee in self.scope.summarised:
            self._hand_over()
            return self.on_call("follow", callee, values, *place)
        return self.trace(callee, *place, *values, "%counts", "%peaks")

    def _try_cache(self, callee: Code, values: list[Value], result: str, back: str) -> None:
        if callee not in self._tables:
            return
        counters = self.flow.counters[callee]
        offset = self.op("mul", key_of(self, callee, values), 8 * (_COUNTS + len(counters)))
        entry = self.op(
            "add", self.op("add", self.field("tables"), 8 * self._tables[callee]), offset
        )
        steps_at, result_at = self.word_at(entry, _STEPS), self.word_at(entry, _RESULT)
        empty = self.compare(Comparison.EQ, self.load("cache", steps_at), 0)
        self.branch(empty, miss := self.name("b"), hit := self.name("b"), RARELY)
        self.label(miss)
        counts = self.op("add", entry, 8 * (_COUNTS - self._places[counters[0]]))
        steps = self.trace(callee, 0, 0, 0, *values, counts, entry)
        self.give_up_if(Comparison.LT, steps, 0)
        self.store("cache", steps_at, steps)
        self.store("cache", result_at, self.header(Header.RESULT))
        self.jump(hit)

        self.label(hit)
        if callee not in self._hits:
            self._hits[callee] = self.slot("zeroinitializer", f"<{len(counters)} x i64>")
        kind, added = self._vector(callee, self.word_at(entry, _COUNTS)).rsplit(" ", 1)
        total = self.value(f"add {self._vector(callee, self._hits[callee])}, {added}")
        self.do(f"store {kind} {total}, ptr {self._hits[callee]}, align 8")
        self._add_steps(self.load("cache", steps_at))
        self._touched(self.load("log", self.word_at(entry, SPAN)))
        self.set(result, self.load("cache", result_at, callee.procedure.result))
        self.jump(back)
        self.label(self.name("b"))  # nothing leads to the ordinary call that follows

    def _hand_over(self) -> None:
        self.give_up_if(Comparison.LT, self.kernel("note_updates", self.get(self._updates)), 0)
        self.set(self._updates, 0)

    # Registers

    def _instruction(self, a: Activation, pc: int, i: Instruction, values: list[Value]) -> bool:
        if not any(a is other for other in self._activations):
            self._activations.append(a)  # which keeps its id apart from later ones
        varying = self.scope.varying[a.code] or {}
        self._use(i.array)
        if i.callee and len(values) == 1:
            self.set(self._hint(a, i.target), values[0])
        if not isinstance(i.op, CellOp) and not any(word in varying for word in i.operands):
            return super()._instruction(a, pc, i, values)

        def form(k: int) -> Form:
            if i.operands[k] in varying:
                return self._form(a, pc, i.operands[k])
            return Form(((0, residue(k)),), (values[k],))

        def residue(k: int) -> Value:
            reduced = self._mod_p(a, values[k], interval_of(i.operands[k]))
            if i.operands[k] in self.scope.symbolic:
                return self._unless_symbol(values[k], values[k], reduced)
            return reduced

        result: Value = 0
        if i.op is CellOp.PROBE:
            cell = self.word_at(self.field("placing"), self._within_reach(values[0]), "i32")
            result = self.value(f"zext i32 {self.load('cell', cell, kind='i32')} to i64")
        elif i.op is CellOp.CREAD:
            slot = self._slot(a, i, 0, values[0])
            self._forms[id(a), pc] = Form(((slot, 1),), (slot,))
        elif i.op is CellOp.CSWAP:
            self._swap(a, pc, *(self._slot(a, i, k, values[k]) for k in (0, 1)))
        elif i.op in (CellOp.CMUL, CellOp.CDIV):
            slot = self._slot(a, i, 0, values[0])
            self._scale(a, pc, slot, self.scaling(i, values[1], values[2]))
        elif isinstance(i.op, CellOp):
            added = form(1) if i.op is CellOp.CADD else self._negated(a, form(1))
            self._update(a, pc, self._slot(a, i, 0, values[0]), added)
        elif i.target is None:
            for sides in zip(form(0).inputs, form(1).inputs, strict=True):
                self.give_up_if(Comparison.NE, *sides)
        elif i.op in (WordOp.MOV, WordOp.CLAIM, WordOp.MOD):
            self._forms[id(a), pc] = form(0)
        elif i.op in (WordOp.ADD, WordOp.SUB):
            x, y = form(0), form(1) if i.op is WordOp.ADD else self._negated(a, form(1))
            self._forms[id(a), pc] = Form(x.terms + y.terms, x.inputs + y.inputs)
        elif i.op is WordOp.SHL:
            factor, most = self.op("shl", 1, values[1]), 1 << interval_of(i.operands[1]).high
            reduced = self._mod_p(a, factor, Interval(1, most))
            self._forms[id(a), pc] = self._scaled(a, form(0), reduced, factor)
        else:
            k = int(i.operands[0] in varying)
            self._forms[id(a), pc] = self._scaled(a, form(1 - k), residue(k), values[k])
        if i.target:
            self._write(a, i.target, result, i.target.values)
        return True

    def _form(self, a: Activation, pc: int, word: Operand) -> Form:
        earlier = range(pc - 1, a.code.entry - 1, -1)
        return self._forms[id(a), next(k for k in earlier if word in self._written_at(k))]

    def _written_at(self, pc: int) -> Sequence[Operand]:
        return self.program.instructions[pc].written

    def _modulus(self, a: Activation) -> Value:
        return self._read(a, self.program.modulus or 0)

    def _mod_p(self, a: Activation, word: Value, values: Interval) -> Value:
        return self._residue(values, interval_of(self.program.modulus or 0), word, self._modulus(a))

    def _scaled(self, a: Activation, x: Form, residue: Value, factor: Value) -> Form:
        products = Interval(0, interval_of(self.program.modulus or 0).high ** 2)
        terms = [
            (slot, residue if k == 1 else self._mod_p(a, self.op("mul", k, residue), products))
            for slot, k in x.terms
        ]
        return Form(tuple(terms), (*x.inputs, factor))

    def _negated(self, a: Activation, x: Form) -> Form:
        def negative(k: Value) -> Value:
            zero = self.compare(Comparison.EQ, k, 0)
            residue = self.select(zero, 0, self.op("sub", self._modulus(a), k))
            return self._unless_symbol(k, self.op("xor", k, 1), residue)

        return Form(tuple((slot, negative(k)) for slot, k in x.terms), x.inputs)

    def _hint(self, a: Activation, cell: Operand | None) -> str:
        """The argument of the call that gave this word: for a cell, its register's number."""
        if (id(a), cell) not in self._hints:
            self._hints[id(a), cell] = self.slot(0)
        return self._hints[id(a), cell]

    def _touched(self, cells: Value) -> None:
        self.set(self._span, self.intrinsic("umax", self.get(self._span), cells))

    def _within_reach(self, cell: Value) -> Value:
        self.leave_if(self.op("icmp uge", cell, self.field("reach")), GIVE_UP)
        self._touched(self.op("add", cell, 1))
        return cell

    def _slot(self, a: Activation, i: Instruction, k: int, cell: Value) -> Value:
        at = self.word_at(self.field("slot_of"), self._within_reach(cell), "i32")
        slot = self.slot()
        self.set(slot, self.value(f"zext i32 {self.load('cell', at, kind='i32')} to i64"))
        unmet = self.compare(Comparison.EQ, self.get(slot), 0)
        self.branch(unmet, first := self.name("b"), known := self.name("b"), RARELY)
        self.label(first)
        located = i.bank and i.bank.locate
        register = self.get(self._hint(a, i.operands[k])) if located else cell
        self.set(slot, self.kernel("slot_for", cell, register))
        self.branch(self.compare(Comparison.EQ, self.get(slot), 0), GIVE_UP, known)
        self.label(known)
        return self.get(slot)

    def _update(self, a: Activation, pc: int, target: Value, added: Form) -> None:
        self._before_writing(a, pc, [target], added)
        for source, factor in added.terms[:: -1 if a.code.backward else 1]:
            self._write_down(source, target, factor, self.compare(Comparison.NE, factor, 0))

    def _swap(self, a: Activation, pc: int, x: Value, y: Value) -> None:
        self._before_writing(a, pc, [x, y])
        minus, apart = self.op("sub", self._modulus(a), 1), self.compare(Comparison.NE, x, y)
        for source, target, factor in ((x, x, minus), (x, y, 1), (y, x, 1), (y, y, minus)):
            self._write_down(source, target, factor, apart)

    def _scale(self, a: Activation, pc: int, x: Value, factor: Value) -> None:
        """To the kernels, an update that reads its own target is the first of four at once."""
        self._before_writing(a, pc, [x])
        minus, changes = self.op("sub", self._modulus(a), 1), self.compare(Comparison.NE, factor, 1)
        for part in (factor, minus, 1, minus):
            self._write_down(x, x, part, changes)

    def _before_writing(self, a: Activation, pc: int, targets: list[Value], *forms: Form) -> None:
        """A form names what its slots hold now, so none that is still in use may be written."""
        varying = self.scope.varying[a.code] or {}
        held = [self._form(a, pc, word) for word in self.program.live[pc + 1] if word in varying]
        for source in dict.fromkeys(slot for form in (*forms, *held) for slot, _ in form.terms):
            for target in targets:
                self.give_up_if(Comparison.EQ, source, target)

    def _write_down(self, source: Value, target: Value, factor: Value, counts: str) -> None:
        count = self.get(self._updates)
        full = self.compare(Comparison.GE, count, self.field("most_updates"))
        self.branch(full, short := self.name("b"), onward := self.name("b"), RARELY)
        self.label(short)
        self.kernel("want", MORE_SCRATCH)
        self.jump(GIVE_UP)
        self.label(onward)
        at = self.word_at(self.field("updates"), count, "[2 x i64]")
        self.store("update", at, self.op("or", self.op("shl", source, 32), target))
        self.store("update", self.value(f"getelementptr inbounds i64, ptr {at}, i64 1"), factor)
        self.set(self._updates, self.op("add", count, self.value(f"zext i1 {counts} to i64")))
