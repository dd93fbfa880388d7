"""What one call of a routine costs, from the paths through its instructions."""

from collections import Counter
from collections.abc import Collection
from functools import cache

from ...machine import Program
from ...machine.blocks.structure import Procedure
from ...machine.instructions import COMPARISONS, Instruction
from ...machine.program import Code
from ...machine.words import Operand, Variable, interval_of
from ...programs.shared.amounts import (
    EITHER,
    ONE,
    UNBOUNDED,
    ZERO,
    Amount,
    between,
    exactly,
    mixed,
)
from .stated import Lines

STEPS = -1
Cost = dict[int, Amount]  # the routine's own STEPS, and by address how often each call is made
Paths = Cost | None  # None where every path faults, or leaves the stretch that is being costed

_LINEAR = {"add": 1, "sub": -1, "mov": 0, "mul": 0}
_USUAL_PASSES = 8  # of a `while` that nothing is known about


def call_cost(
    program: Program,
    code: Code,
    lines: Lines,
    recurses: bool | None = None,
    circle: Collection[Procedure] = (),
) -> Cost:
    """With `recurses`, only the paths that do, or do not, call a routine of `circle`."""
    return _Walk(program, code, lines, recurses, circle).stretch(code.entry, code.end - 1) or {}


def plus(a: Paths, b: Paths) -> Paths:
    if a is None or b is None:
        return None
    return a | {key: a[key] + amount if key in a else amount for key, amount in b.items()}


def times(count: Amount, cost: Paths) -> Cost:
    return {key: count * amount for key, amount in (cost or {}).items()}


def choice(share: Amount, a: Paths, b: Paths) -> Paths:
    if a is None or b is None:
        return b if a is None else a
    if share in (ONE, ZERO):
        return a if share == ONE else b
    return {key: mixed(share, a.get(key, ZERO), b.get(key, ZERO)) for key in a | b}


class _Walk:
    """A path is one way from the entry to a return, and some turns round each loop on the way."""

    def __init__(
        self,
        program: Program,
        code: Code,
        lines: Lines,
        recurses: bool | None,
        circle: Collection[Procedure],
    ) -> None:
        self.code, self.lines, self.recurses, self.circle = code, lines, recurses, circle
        self.at = at = program.instructions
        span = range(code.entry, code.end)
        backs = [pc for pc in span if at[pc].op in ("next", "jump") and at[pc].to <= pc]
        self.looped = {pc for back in backs for pc in range(at[back].to, back + 1)}
        self.whiles = [back for back in backs if at[back].op == "jump"]
        self.fors = {self._start(back): back for back in backs if at[back].op == "next"}
        self.conditions = self._conditions(span)
        self.turn = cache(lambda back: self.stretch(at[back].to, back, turning=True))

    def stretch(self, first: int, last: int, turning: bool = False, test: bool = False) -> Paths:
        """The cost from `first` to a return; to `last`, if `turning`; or to the end of a `test`."""
        onward: dict[int, Paths] = {}

        def after(pc: int) -> Paths:
            return onward[pc] if pc <= last else {} if test else None

        for pc in range(last, first - 1, -1):
            i = self.at[pc]
            if turning and pc == last:
                cost: Paths = {STEPS: ONE}
            elif pc in self.fors:
                back = self.fors[pc]
                cost = self._for(pc, back, after(self.at[back].to), after(back + 1))
            elif pc in self.conditions and not test:
                end, share = self.conditions[pc]
                outcomes = choice(share, after(end + 1), after(self.at[end].to))
                cost = plus(outcomes, self.stretch(pc, end, test=True))
            elif i.op == "ret":
                cost = None if turning else {STEPS: ONE}
            elif (i.op == "jump" and i.to <= pc) or (i.op == "check" and _outcome(i) is False):
                cost = None
            elif i.op == "branch":
                cost = plus(self._branch(pc, after(i.to), after(pc + 1)), {STEPS: ONE})
            else:
                own = {STEPS: ONE, pc: ONE} if i.callee else {STEPS: ONE}
                cost = plus(after(i.to if i.op == "jump" else pc + 1), own)
            for back in self.whiles:
                if self.at[back].to == pc and back <= last - turning:
                    turns = self._fact(back) or Amount(0, _USUAL_PASSES, UNBOUNDED)
                    cost = plus(cost, times(turns, self.turn(back)))
            onward[pc] = cost
        return onward[first]

    def _fact(self, pc: int) -> Amount | None:
        return self.lines.get(self.at[pc].line)

    def _conditions(self, span: range) -> dict[int, tuple[int, Amount]]:
        """From the first branch of each `if` that has a fact, to its last one and that fact."""
        found: dict[int, tuple[int, Amount]] = {}
        first = None
        for pc in span:
            i = self.at[pc]
            if first is not None and i.line != self.at[first].line:
                first = None
            is_if = i.op == "branch" and i.line.text.lstrip().startswith(("if ", "elif "))
            if is_if and (share := self._fact(pc)):
                first = pc if first is None else first
                found[first] = pc, share
        return found

    def _branch(self, pc: int, taken: Paths, passed: Paths) -> Paths:
        if (outcome := _outcome(self.at[pc])) is not None:
            return taken if outcome else passed
        if self.recurses is not None and pc not in self.looped and taken and passed:
            again = [self._calls_itself(side) for side in (taken, passed)]
            if again[0] != again[1]:
                return taken if again[0] == self.recurses else passed
        return choice(EITHER, taken, passed)

    def _calls_itself(self, cost: Cost) -> bool:
        return any(pc != STEPS and self.at[pc].callee in self.circle for pc in cost)

    def _start(self, back: int) -> int:
        """Where a `for` begins: at its test for an empty range, if it has one."""
        top = self.at[back].to
        guard = self.at[top - 2] if top - 2 >= self.code.entry else self.at[back]
        tests = guard.op == "branch" and guard.to == back + 1 and guard.line == self.at[back].line
        return top - 2 if tests else top - 1

    def _for(self, start: int, back: int, last_pass: Paths, afterwards: Paths) -> Paths:
        top = self.at[back].to
        guarded = top - start == 2
        body = self.at[top:back]
        breaks = any(i.op == "ret" or (i.op != "call" and i.to > back) for i in body)
        passes = self._fact(back) or self._passes(back, breaks)
        entered = Amount(0 if guarded else 1, min(1, passes.expected), 1 if passes.high else 0)
        if not breaks:
            opening = {STEPS: entered + exactly(int(guarded))}
            return plus(plus(afterwards, times(passes, self.turn(back))), opening)
        run = plus(plus(last_pass, times(passes.less_one(), self.turn(back))), {STEPS: ONE})
        if not guarded:
            return run
        return plus(choice(ONE if passes.low >= 1 else entered, run, afterwards), {STEPS: ONE})

    def _passes(self, back: int, breaks: bool) -> Amount:
        """What the ranges of a loop's ends allow."""
        _, end, step = self.at[back].operands
        assert isinstance(step, int)
        start = self.at[self.at[back].to - 1].operands[0]
        first, last = interval_of(start), interval_of(end)
        gap = self._linear(end, back)
        gap.subtract(self._linear(start, back))
        if not any(factor for word, factor in gap.items() if word):
            first, last = interval_of(0), interval_of(gap[None])
        if step < 0:
            first, last = last, first
        fewest = max(0, (last.low - first.high) // abs(step) + 1)
        most = max(0, (last.high - first.low) // abs(step) + 1)
        if breaks:
            fewest = min(1, fewest)
        return exactly(most) if fewest == most else between(fewest, most)

    def _linear(self, word: Operand, back: int) -> Counter[object]:
        """An end of a loop, as multiples of words, and of 1 under None."""
        if isinstance(word, int):
            return Counter({None: word})
        sources = [i for i in self.at[self.code.entry : back] if word in i.written]
        if len(sources) != 1 or (i := sources[0]).line != self.at[back].line or i.op not in _LINEAR:
            return Counter({word if word.home == "frame" else object(): 1})
        a, b = (self._linear(x, back) for x in (i.operands[0], i.operands[-1]))
        if i.op == "mul" and all(isinstance(x, Variable) for x in i.operands):
            return Counter({word: 1})
        if i.op == "mul":
            a, b = (b, a) if isinstance(i.operands[0], int) else (a, b)
            return Counter({key: factor * b[None] for key, factor in a.items()})
        return Counter({key: a[key] + _LINEAR[i.op] * b[key] for key in {*a, *b}})


def _outcome(i: Instruction) -> bool | None:
    """How a comparison of two constants comes out."""
    a, b = i.operands
    return COMPARISONS[i.mode](a, b) if isinstance(a, int) and isinstance(b, int) else None
