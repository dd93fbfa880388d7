"""Follows a recursion level by level, with a range for each word, to see where it ends."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, reduce

from ...machine import Program
from ...machine.blocks.effects import effects_of
from ...machine.blocks.inversion import invert
from ...machine.blocks.structure import (
    Compare,
    Condition,
    Conjugate,
    If,
    Node,
    Procedure,
    Using,
    children,
    comparisons,
)
from ...machine.instructions import Arithmetic, ControlOp, Instruction
from ...machine.instructions.intervals import result_of
from ...machine.program import Code
from ...machine.words import Interval, Operand, Variable, interval_of
from ...programs.shared.amounts import ONE, ZERO, Amount

Known = dict[Variable, Interval]  # a word that is left out may hold anything in its range
Level = dict[Code, Known]

_inverse = cache(invert)


def joined(*cases: Known) -> Known:
    words = set(cases[0]).intersection(*cases)
    return {word: reduce(Interval.joined, (case[word] for case in cases)) for word in words}


def enter(level: Level, code: Code, known: Known) -> None:
    level[code] = joined(level.get(code, known), known)


class Visit:
    """One call: the `if`s whose outcome is settled, and what is known at each of its calls."""

    def __init__(self, program: Program, code: Code, known: Known) -> None:
        self._codes = {(each.procedure, each.backward): each for each in program.codes}
        self._outcomes: dict[object, set[bool | None]] = defaultdict(set)
        self._inside: list[Procedure] = []  # callees whose effect is being worked out
        self.calls: Level = {}
        self._body(code.procedure, code.backward, dict(known))

    @property
    def settled(self) -> dict[object, Amount]:
        sure = {site: found for site, found in self._outcomes.items() if found in ({True}, {False})}
        return {site: ONE if True in found else ZERO for site, found in sure.items()}

    def _body(self, procedure: Procedure, backward: bool, known: Known) -> Known | None:
        return self._block(_inverse(procedure.body) if backward else procedure.body, known)

    def _block(self, block: Iterable[Node], known: Known | None) -> Known | None:
        """None where the end is not reached."""
        for node in block:
            known = None if known is None else self._node(node, known)
        return known

    def _node(self, node: Node, known: Known) -> Known | None:
        match node:
            case Instruction():
                return self._instruction(node, known)
            case Using():
                return self._block(children(node), known)
            case Conjugate():
                effects, before = effects_of((node,)), dict(known)
                after = self._block(children(node), known)
                if after:  # the inverse gets a copy of each argument that its call has changed
                    _forget(after, {*node.setup[0].read} & effects.writes)  # type: ignore[union-attr]
                after = self._block(_inverse(node.setup), after)
                undone = effects.writes - effects.changes
                return after and after | {v: at for v, at in before.items() if v in undone}
            case If():
                return self._if(node, known)
        # One turn of a loop stands for all, once what the loop changes is forgotten.
        _forget(known, effects_of((node,)).changes)
        self._block(children(node), dict(known))
        return known

    def _if(self, node: If, known: Known) -> Known | None:
        guard, outcome = node.condition, None
        if isinstance(guard, Compare):
            self._block(guard.setup, known)
            (a, b), (c, d) = _values(guard.left, known), _values(guard.right, known)
            gaps = {a - d, b - c, *([0] if a - d <= 0 <= b - c else [])}
            if len(found := {bool(guard.test.compute(gap, 0)) for gap in gaps}) == 1:
                (outcome,) = found
        else:
            self._some_of(guard, known)
        if not self._inside:
            self._outcomes[node.site].add(outcome)
        arms = [node.then, node.otherwise]
        if outcome is not None:
            arms = [node.then if outcome else node.otherwise]
        ends = [end for arm in arms if (end := self._block(arm, dict(known))) is not None]
        return self._some_of(node.after, joined(*ends)) if ends else None

    def _some_of(self, guard: Condition | None, known: Known) -> Known:
        """Which parts of this guard run is not followed."""
        parts = tuple(node for compare in comparisons(guard) for node in compare.setup)
        _forget(known, effects_of(parts).writes)
        self._block(parts, dict(known))
        return known

    def _instruction(self, i: Instruction, known: Known) -> Known | None:
        values = [_values(operand, known) for operand in i.operands]
        if i.op is ControlOp.RET:
            return None
        if i.callee:
            self._call(i, i.callee, values, known)
        _forget(known, i.written)
        if i.target and isinstance(i.op, Arithmetic):
            with suppress(ArithmeticError, ValueError):
                result = result_of(i.op, [Variable("", v) for v in values])
                known[i.target] = _within(i.target, result)
        return known

    def _call(
        self, i: Instruction, callee: Procedure, values: list[Interval], known: Known
    ) -> None:
        given = {word: at for word, at in known.items() if word.home == "shared"}
        given |= {p: _within(p, at) for p, at in zip(callee.parameters, values, strict=True)}
        if not self._inside:
            enter(self.calls, self._codes[callee, i.backward], given)
        changed = [word for word in known if word in callee.effects.changes]
        _forget(known, changed)
        if changed and callee.kind == "subroutine" and callee not in self._inside:
            self._inside.append(callee)
            after = self._body(callee, i.backward, dict(given)) or {}
            self._inside.pop()
            known |= {word: after[word] for word in changed if word in after}


def _values(operand: Operand, known: Known) -> Interval:
    if isinstance(operand, Variable):
        return known.get(operand, operand.values)
    return interval_of(operand)


def _within(word: Variable, values: Interval) -> Interval:
    """Any other value is a fault."""
    low, high = max(values.low, word.values.low), min(values.high, word.values.high)
    return Interval(low, high) if low <= high else word.values


def _forget(known: Known, words: Iterable[object]) -> None:
    for word in known.keys() & set(words):
        del known[word]
