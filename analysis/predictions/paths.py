"""What one call of a routine costs, from the paths through its instructions."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from functools import cache

from ...machine import Program
from ...machine.blocks.structure import For, If, Procedure
from ...machine.instructions import ControlOp, Instruction, Op, OtherOp, WordOp
from ...machine.program import Code, Construct
from ...machine.words import Operand, Variable, interval_of
from ...programs.shared.amounts import EITHER, ONE, UNBOUNDED, ZERO, Amount, between, exactly, mixed
from .stated import Behaviour

STEPS, RETURN = -1, -2
Cost = dict[int, Amount]  # the routine's own STEPS, and by address how often each call is made
Paths = Cost | None  # None where every path faults, or leaves the stretch that is being costed

_LINEAR: dict[Op, int] = {WordOp.ADD: 1, WordOp.SUB: -1, WordOp.MOV: 0, WordOp.MUL: 0}
_UNKNOWN_TURNS = Amount(0, 8, UNBOUNDED)


def call_cost(
    program: Program,
    code: Code,
    said: Behaviour,
    recurses: bool | None = None,
    circle: Collection[Procedure] = (),
) -> Cost:
    """With `recurses`, only the paths that do, or do not, call a routine of `circle`."""
    walk = _Walk(program, code, said, recurses, circle)
    return walk.stretch(code.entry, code.end, {RETURN: {}}, len(code.constructs)) or {}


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
        said: Behaviour,
        recurses: bool | None,
        circle: Collection[Procedure],
    ) -> None:
        self.code, self.said, self.recurses, self.circle = code, said, recurses, circle
        self.at = program.instructions
        loops = (c for c in code.constructs if not isinstance(c.node, If))
        self.looped = {pc for loop in loops for pc in range(loop.start, loop.end)}
        self.starting: dict[int, list[int]] = defaultdict(list)
        for k, construct in enumerate(code.constructs):
            self.starting[construct.start].append(k)
        self.turn = cache(self._turn)

    def stretch(self, first: int, end: int, exits: Mapping[int, Paths], outer: int) -> Paths:
        """The cost from `first` on, where `exits` has that of each way to leave before `end`.

        It lies inside the construct of the number `outer`.
        """
        onward = dict(exits)
        for pc in reversed(range(first, end)):
            onward[pc] = self._instruction(pc, onward)
            for k in self.starting[pc]:
                if k < outer:
                    onward[pc] = self._construct(k, onward)
        return onward.get(first)

    def _instruction(self, pc: int, onward: Mapping[int, Paths]) -> Paths:
        i, rest = self.at[pc], onward.get(pc + 1)
        if i.op is ControlOp.RET:
            rest = onward.get(RETURN)
        elif i.op is ControlOp.JUMP:
            rest = onward.get(i.to) if i.to > pc else None
        elif i.op is ControlOp.BRANCH:
            rest = self._branch(pc, onward.get(i.to), rest)
        elif i.op is OtherOp.CHECK and _outcome(i) is False:
            rest = None
        return plus(rest, {STEPS: ONE, pc: ONE} if i.callee else {STEPS: ONE})

    def _construct(self, k: int, onward: Mapping[int, Paths]) -> Paths:
        node, start, body, end = construct = self.code.constructs[k]
        fact = self.said.get(node.statement)
        if isinstance(node, For):
            return self._for(construct, fact, self.turn(k), onward)
        if isinstance(node, If) and not (fact := self.said.get(node.site, fact)):
            return onward[start]
        holds, fails = (self.stretch(start, body, {to: onward.get(to)}, k) for to in (body, end))
        if isinstance(node, If):
            return choice(fact or EITHER, holds, fails)
        # The pass that leaves by `break` or `return` is one of the turns.
        turns = fact or _UNKNOWN_TURNS
        left = plus(holds, times(turns.less_one(), self.turn(k)))
        return choice(EITHER, left, plus(fails, times(turns, self.turn(k))))

    def _turn(self, k: int) -> Paths:
        """Once round a loop."""
        node, start, body, end = self.code.constructs[k]
        first = body if isinstance(node, For) else start
        return self.stretch(first, end - 1, {end - 1: {STEPS: ONE}}, k)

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

    def _for(
        self, loop: Construct, fact: Amount | None, turn: Paths, onward: Mapping[int, Paths]
    ) -> Paths:
        guarded, afterwards = self.at[loop.start].op is ControlOp.BRANCH, onward.get(loop.end)
        body = self.at[loop.body : loop.end]
        breaks = any(i.op is ControlOp.RET or (not i.callee and i.to >= loop.end) for i in body)
        passes = fact or self._passes(loop, breaks)
        entered = Amount(0 if guarded else 1, min(1, passes.expected), 1 if passes.high else 0)
        if not breaks:
            opening = {STEPS: entered + exactly(int(guarded))}
            return plus(plus(afterwards, times(passes, turn)), opening)
        run = plus(plus(onward[loop.body], times(passes.less_one(), turn)), {STEPS: ONE})
        if not guarded:
            return run
        return plus(choice(ONE if passes.low >= 1 else entered, run, afterwards), {STEPS: ONE})

    def _passes(self, loop: Construct, breaks: bool) -> Amount:
        """What the ranges of a loop's ends allow."""
        assert isinstance(loop.node, For)
        start, end, step, back = loop.node.first, loop.node.last, loop.node.step, loop.end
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
        if len(sources) != 1 or not word.temporary or (i := sources[0]).op not in _LINEAR:
            return Counter({word if word.home == "frame" else object(): 1})
        a, b = (self._linear(x, back) for x in (i.operands[0], i.operands[-1]))
        if i.op is WordOp.MUL and all(isinstance(x, Variable) for x in i.operands):
            return Counter({word: 1})
        if i.op is WordOp.MUL:
            a, b = (b, a) if isinstance(i.operands[0], int) else (a, b)
            return Counter({key: factor * b[None] for key, factor in a.items()})
        return Counter({key: a[key] + _LINEAR[i.op] * b[key] for key in {*a, *b}})


def _outcome(i: Instruction) -> bool | None:
    """How a comparison of two constants comes out."""
    a, b = i.operands
    return bool(i.test.compute(a, b)) if isinstance(a, int) and isinstance(b, int) else None
