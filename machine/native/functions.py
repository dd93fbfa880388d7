"""LLVM for a routine's control flow, from its entry or from the head of one of its loops.

A function takes the step count and returns it, or returns -1 if it stopped. It may stop on entry
and, unless sealed, on going round a loop. Each frame then dumps its position and live words.
"""

from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import partial
from typing import Literal, assert_never

from attrs import define, field

from ..blocks.effects import VALIDITY
from ..blocks.structure import Location
from ..instructions import (
    Arithmetic,
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    Instruction,
    OtherOp,
    WordOp,
)
from ..instructions.intervals import result_of
from ..program import Code
from ..state import DEEPEST_STACK
from ..words import Interval, Operand, Variable, interval_of
from .builder import RARELY, Value
from .caches import entry, key_of
from .flow import EXIT, Flow, depth_first
from .lanes import LANES, Lanes, Unsuited
from .layout import Entry, Header, Layout
from .operations import GIVE_UP, Operations
from .strategy import Strategy

Straight = Arithmetic | CellOp | BitOp | ArrayOp | OtherOp | Literal[ControlOp.CALL]


class Stops(Enum):
    """Where a function looks at the step limits."""

    ON_ENTRY_AND_IN_LOOPS = auto()
    ON_ENTRY = auto()
    NOWHERE = auto()


@define
class Activation:
    """One frame's worth of code: the function's own, or an inlined callee's."""

    code: Code
    entered: Value
    on_stop: str  # where to go when this frame has been dumped
    on_return: str
    result: str
    level: int = 0  # frames between this and the function's own
    below: int = 0  # and their bits
    lead: int = 0  # the true step count is the step slot + lead + the instruction's tree depth
    slots: dict[Variable, str] = field(factory=dict)
    known: dict[Variable, Value] = field(factory=dict)  # words assigned in one place only
    labels: dict[int, str] = field(factory=dict)


def parameters_at(flow: Flow, pc: int) -> tuple[Variable, ...]:
    """The words that the function starting at `pc` takes, after its four fixed arguments."""
    code = flow.program.code_at[pc]
    return code.procedure.parameters if pc == code.entry else flow.program.live[pc]


class Function(Operations):
    _more_words: tuple[str, ...] = ()  # further parameters

    def __init__(self, flow: Flow, strategy: Strategy, layout: Layout, watching: bool) -> None:
        super().__init__(layout, watching)
        self.flow, self.strategy, self.program = flow, strategy, flow.program
        self._called: dict[tuple[Code, int], str] = {}
        self._steady: dict[Variable, str] = {}
        self._levels = 0

    def compile(
        self, start: int, name: str, profile: Sequence[int], stops: Stops, lanes: bool = False
    ) -> str:
        """`profile` says how often each instruction has run so far. Long loops may use `lanes`."""
        self._profile, self._stops, self._lanes = profile, stops, lanes
        code = self.program.code_at[start]
        self._changing = code.procedure.effects.writes
        self._steps, outcome = self.slot(), self.slot(-1)
        self.set(self._steps, self.op("sub", "%steps", self.flow.depth[start]))
        self.jump("checks")
        self.label("body")
        own = Activation(code, "%steps", "leave", "returned", self.slot(0))
        parameters = parameters_at(self.flow, start)
        arguments = {p: f"%a{k}" for k, p in enumerate(parameters)}
        self._activation(own, start, dict(arguments))

        self.label("checks")
        self._check_depth()
        self.jump("body")
        self.label("returned")
        self._finish()
        self.store("header", self.address(Header.RESULT), self.get(own.result))
        self.set(outcome, self.get(self._steps))
        self.jump("leave")
        self.label("leave")
        self._record_work()
        self.do(f"ret i64 {self.get(outcome)}")
        self.label(GIVE_UP)
        self._give_up()
        self.do("ret i64 -1")

        words = [f"i64 {_range(p.values)} {name}" for p, name in arguments.items()]
        block = f"ptr dereferenceable({8 * self.layout.size}) align 8 %m"
        signature = ", ".join(
            [block, "i64 %steps", "i64 %base", "i64 %depth", *words, *self._more_words]
        )
        linkage = "internal" if stops is Stops.NOWHERE else ""
        return self.text(f"{linkage} i64 @{name}({signature}) noinline nounwind")

    def _check_depth(self) -> None:
        self.give_up_if(Comparison.GE, "%depth", DEEPEST_STACK - self._levels + 1)

    def _finish(self) -> None:
        """What is left to do on returning."""

    def _give_up(self) -> None:
        near = self.intrinsic("smax", self.op("add", self.get(self._steps), 1), 1)
        self.store("header", self.address(Header.GAVE_UP), near)

    def _highest(self, callee: Code) -> str:
        return self.address(self.layout.highest + callee.index)

    def _record_work(self) -> None:
        """Raise the work meter of each callee that ran. Once on leaving is enough."""
        for (callee, below), ran in self._called.items():
            reached = self.op("add", "%base", below + callee.frame_bits)
            reached = self.select(self.compare(Comparison.NE, self.get(ran), 0), reached, 0)
            self.raise_to("log", self._highest(callee), reached)

    def _activation(self, a: Activation, start: int, arguments: dict[Variable, Value]) -> None:
        instructions = self.program.instructions
        order = list(depth_first(self.program, start))
        assigned = Counter([*arguments, *(v for pc in order for v in instructions[pc].written)])
        a.slots = {v: self.slot() for v, n in assigned.items() if n > 1 and v.home == "frame"}
        for variable, value in arguments.items():
            self._write(a, variable, value, variable.values)
        arrivals = Counter([start, *(to for pc in order for to in instructions[pc].successors(pc))])
        a.labels = {pc: self.name("b") for pc in order}
        if a.level == 0 and self._stops is not Stops.NOWHERE:
            self._stop_if_late(a, start, Header.CALL_LIMIT)
        self.jump(a.labels[start])
        flowing = False
        for pc in order:
            if not flowing:
                self.label(a.labels[pc])
            if self._lanes and pc in self.strategy.loop_heads:
                self._in_lanes(a, pc)
            i = instructions[pc]
            flowing = self._instruction(a, pc, i, [self._read(a, x) for x in i.operands])
            if flowing and (arrivals[pc + 1] > 1 or (pc, pc + 1) in self.flow.counter):
                self._follow(a, pc, pc + 1)
                flowing = False

    def _in_lanes(self, a: Activation, head: int) -> None:
        """Whenever a long loop's counter is a multiple of LANES, try that many turns at once."""
        instructions, emitted = self.program.instructions, len(self.body)
        last = max(pc for pc in range(head, a.code.end) if head in instructions[pc].successors(pc))
        closing, plain = instructions[last], self.name("b")
        is_long = self._profile[last] > LANES * self._profile[head - 1]
        if closing.op is not ControlOp.NEXT or not closing.target or not is_long:
            return
        counter, end = (self._read(a, operand) for operand in closing.operands[:2])
        after = self.op("add", counter, LANES)
        for unless in (
            self.compare(Comparison.NE, self.op("and", counter, LANES - 1), 0),
            self.compare(Comparison.GT, after, end),
        ):
            self.branch(unless, plain, onward := self.name("b"))
            self.label(onward)
        try:
            lanes = Lanes(self, self.program, head, last, partial(self._read, a))
        except Unsuited:
            del self.body[emitted:]
            return
        self.leave_if(lanes.failed(), plain)
        for pc, to, mask in lanes.edges:
            self._count(pc, to, lanes.count(mask))
        for callee, below, level, mask in lanes.calls:
            self._note_call(callee, a.below + below, a.level + level, lanes.count(mask))
        for word, gain in (*lanes.gains().items(), (closing.target, str(LANES))):
            known = Interval(word.values.low, word.values.high + 1)  # so only the top is checked
            self._write(a, word, self.op("add", self._read(a, word), gain), known)
        self._go_round(a, head)
        self.label(plain)

    def _read(self, a: Activation, operand: Operand) -> Value:
        if isinstance(operand, int):
            return operand
        if operand.home == "frame":
            return self.get(a.slots[operand]) if operand in a.slots else a.known[operand]
        if operand in self._steady:
            return self._steady[operand]
        offset = self.layout.variables[operand]
        if operand in self._changing:
            return self.load("shared", self.address(offset), operand.values)
        with self.at_start():
            self._steady[operand] = self.load("shared", self.address(offset), operand.values)
        return self._steady[operand]

    def _write(self, a: Activation, variable: Variable, value: Value, known: Interval) -> None:
        self.confine(value, known, variable.values)
        if variable in a.slots:
            self.set(a.slots[variable], value)
        elif variable.home == "frame":
            a.known[variable] = value
        else:
            self.store("shared", self.address(self.layout.variables[variable]), value)
            self._changed(variable)
            if variable is self.program.modulus:
                self.do(f"call void @set_modulus(ptr %m, i64 {value})")

    def _changed(self, location: Location) -> None:
        for code in self.layout.caches:
            if location in code.procedure.effects.reads:
                self.do(f"call void @forget{code.index}(ptr %m)")

    def _instruction(self, a: Activation, pc: int, i: Instruction, values: list[Value]) -> bool:
        """Emit one instruction. True if control simply runs on to the next."""
        match op := i.op:
            case ControlOp.JUMP | ControlOp.BRANCH if op is ControlOp.JUMP or i.to == pc + 1:
                self._follow(a, pc, i.to)
            case ControlOp.JUMP | ControlOp.BRANCH | ControlOp.NEXT:
                test = self.compare(i.test, values[0], values[1])
                runs, onward = self._profile[pc], min(self._profile[pc : pc + 2])
                odds = (
                    (1 + 1000 * (runs - onward) // runs, 1 + 1000 * onward // runs)
                    if runs
                    else None
                )
                self.branch(test, taken := self.name("b"), passed := self.name("b"), odds)
                self.label(taken)
                if i.target:
                    self._step_counter(a, i, i.target, values)
                self._follow(a, pc, i.to)
                self.label(passed)
                self._follow(a, pc, pc + 1)
            case ControlOp.RET:
                if allowed := a.code.procedure.result:
                    self.confine(values[0], interval_of(i.operands[0]), allowed)
                    self.set(a.result, values[0])
                self._count(pc, EXIT)
                self.jump(a.on_return)
            case _:
                result = self._operation(a, pc, op, values)
                if i.target:
                    computed = isinstance(op, Arithmetic) and result_of(op, i.operands)
                    self._write(a, i.target, result, computed or i.target.values)
                return True
        return False

    def _step_counter(
        self, a: Activation, i: Instruction, counter: Variable, values: list[Value]
    ) -> None:
        # Going by ones to a last value that stays put, the counter cannot leave its range.
        last = i.operands[1]
        safe = (isinstance(last, int) or last in a.known) and values[2] in (1, -1)
        known = counter.values if safe else result_of(WordOp.ADD, (counter, i.operands[2]))
        self._write(a, counter, self.op("add", values[0], values[2]), known)

    def _operation(self, a: Activation, pc: int, op: Straight, values: list[Value]) -> Value:
        i = self.program.instructions[pc]
        result: Value = 0
        match op:
            case WordOp() | Comparison():
                result = self.arithmetic(op, i.operands, values)
            case CellOp():
                checked = [(pc, word) in self.strategy.residues.checked for word in i.operands]
                result = self.on_cells(i, op, values, checked)
            case BitOp():
                result = self.on_bits(op, *values)
            case ArrayOp():
                result = self.on_array(i, op, values)
            case ControlOp.CALL:
                result = self._call(a, pc, i, values)
            case OtherOp.CHECK | OtherOp.RELEASE:
                self.give_up_if(i.test.opposite, *values)
            case OtherOp.SWAP:
                for variable, other, value in zip(i.read, i.read[::-1], values[::-1], strict=True):
                    self._write(a, variable, value, other.values)
            case OtherOp.RANDOM:
                result = self.random(int(values[0]))
            case OtherOp.OUTPUT:
                self.output(values[0])
            case _:
                assert_never(op)
        if isinstance(op, BitOp | ArrayOp) and i.array and not i.target:
            self._changed(i.array if op is ArrayOp.STORE else VALIDITY)
        return result

    def _count(self, pc: int, to: int, times: Value = 1) -> None:
        if (pc, to) in self.flow.counter:
            self._tally(self.flow.counter[pc, to], times)
            depth = self.flow.depth
            steps = depth[pc] + 1 - (0 if to == EXIT else depth[to])
            self._add_steps(steps if times == 1 else self.op("mul", times, steps))

    def _tally(self, counter: int, times: Value) -> None:
        self.increase("counter", self.address(self.layout.counters + counter), times)

    def _add_steps(self, amount: Value) -> None:
        self.set(self._steps, self.op("add", self.get(self._steps), amount))

    def _follow(self, a: Activation, pc: int, to: int) -> None:
        self._count(pc, to)
        if to <= pc:
            self._go_round(a, to)
        else:
            self.jump(a.labels[to])

    def _go_round(self, a: Activation, head: int) -> None:
        if self._stops is Stops.ON_ENTRY_AND_IN_LOOPS:
            self._stop_if_late(a, head, Header.LOOP_LIMIT)
        self.jump(a.labels[head])

    def _stop_if_late(self, a: Activation, pc: int, limit: Header) -> None:
        # Volatile, as a timer lowers the limit from another thread.
        allowed = self.value(f"load volatile i64, ptr {self.address(limit)}")
        late = self.compare(Comparison.GT, self.get(self._steps), allowed)
        if limit == Header.CALL_LIMIT:
            # Stopping also empties the processor's stack, so deep recursion cannot overflow it.
            deep = self.op("icmp ult", self.stack_pointer(), self.header(Header.STACK_FLOOR))
            late = self.value(f"or i1 {late}, {deep}")
        self.branch(late, stop := self.name("b"), onward := self.name("b"), RARELY)
        self._dump(a, stop, pc, self.program.live[pc])
        self.label(onward)

    def _dump(self, a: Activation, label: str, pc: int, live: Sequence[Variable]) -> None:
        self.label(label)
        words = [pc, a.entered, *(self._read(a, variable) for variable in live)]
        position = self.increase("header", self.address(Header.DUMPED), len(words))
        for k, word in enumerate(words):
            self.store("log", self.address(self.layout.dump + k, position), word)
        self.jump(a.on_stop)

    def _call(self, a: Activation, pc: int, i: Instruction, values: list[Value]) -> Value:
        callee = self.program.code_at[i.to]
        parameters = callee.procedure.parameters
        for operand, value, parameter in zip(i.operands, values, parameters, strict=True):
            self.confine(value, interval_of(operand), parameter.values)
        below = a.below + self.program.kept_bits[pc]
        self._note_call(callee, below, a.level + 1, 1)
        lead = a.lead + self.flow.depth[pc] + 1
        entered = self.op("add", self.get(self._steps), lead)
        stop, back, result = self.name("b"), self.name("b"), self.slot(0)

        if callee in self.strategy.inlined:
            inner = Activation(callee, entered, stop, back, result, a.level + 1, below, lead)
            self._activation(inner, callee.entry, dict(zip(parameters, values, strict=True)))
        else:
            if callee in self.layout.caches:
                self._try_cache(callee, values, result, back)
            base, depth = self.op("add", "%base", below), self.op("add", "%depth", a.level + 1)
            after = self._invoke(callee, values, (entered, base, depth))
            stopped = GIVE_UP if callee in self.strategy.unstoppable else stop
            self.leave_if(self.compare(Comparison.LT, after, 0), stopped)
            self.set(self._steps, self.op("sub", after, lead))
            if callee.procedure.result:
                at = self.address(Header.RESULT)
                self.set(result, self.load("header", at, callee.procedure.result))
            self.jump(back)
        self._dump(a, stop, pc, self.program.kept(pc))
        self.label(back)
        return self.get(result)

    def _note_call(self, callee: Code, below: int, level: int, times: Value) -> None:
        if (callee, below) not in self._called:
            self._called[callee, below] = self.slot(0)
        ran = self._called[callee, below]
        self.set(ran, 1 if times == 1 else self.op("or", self.get(ran), times))
        self._levels = max(self._levels, level + 1)

    def _invoke(self, callee: Code, values: list[Value], place: Sequence[Value]) -> str:
        """`place` is the step count, the work bits below the callee, and its depth."""
        target = f"preserve_mostcc i64 @fill{callee.index}"
        if callee not in self.layout.caches:
            at = self.address(self.layout.functions + callee.index)
            target = f"i64 {self.load('header', at, kind='ptr')}"
        words = ", ".join(f"i64 {word}" for word in (*place, *values))
        return self.value(f"call {target}(ptr %m, {words})")

    def _try_cache(self, callee: Code, values: list[Value], result: str, back: str) -> None:
        cache, key = self.layout.caches[callee], key_of(self, callee, values)
        steps = self.load("cache", entry(self, cache, key, Entry.STEPS))
        self.leave_if(self.compare(Comparison.EQ, steps, 0), miss := self.name("b"))
        self._add_steps(steps)
        self.increase("cache", entry(self, cache, key, Entry.HITS), 1)
        at = entry(self, cache, key, Entry.RESULT)
        self.set(result, self.load("cache", at, callee.procedure.result))
        self.jump(back)
        self.label(miss)


def _range(values: Interval) -> str:
    return "" if values.high >= 2**63 - 1 else f"range(i64 {values.low}, {values.high + 1})"
