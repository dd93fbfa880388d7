"""Finds how far the arguments of a recursion go, where its own `if`s put an end to that.

A range that turns out too small is still a fault when the program runs, so a guess does no harm.
"""

from collections.abc import Iterable
from contextlib import suppress

from ..blocks.structure import Compare, If, Node, Procedure, children, walk
from ..instructions import Arithmetic, Comparison, ControlOp, Instruction
from ..instructions.intervals import result_of
from ..words import Interval, Operand, Variable, interval_of

MOST_ROUNDS = 256
Known = dict[Operand, Interval]


def reached(procedure: Procedure, free: Iterable[Variable]) -> dict[Variable, Interval]:
    """The values of these parameters in all its calls of itself. Empty if they have no end."""
    known: Known = {word: word.values for word in free}
    calls = (i for i in walk(procedure.body) if isinstance(i, Instruction))
    if not known or not any(i.callee is procedure for i in calls):
        return {}
    for _ in range(MOST_ROUNDS):
        wider = dict(known)
        _follow(procedure, procedure.body, dict(known), wider)
        if wider == known:
            return {word: known[word] for word in procedure.parameters if word in known}
        if any(values.width > 63 for values in wider.values()):
            break
        known = wider
    return {}


def _follow(procedure: Procedure, block: Iterable[Node], known: Known, passed: Known) -> bool:
    """Whether the end of the block can be reached."""
    for node in block:
        if isinstance(node, Instruction):
            values = [known.get(word) or interval_of(word) for word in node.operands]
            if node.op is ControlOp.RET:
                return False
            if node.callee is procedure:
                for word, given in zip(procedure.parameters, values, strict=True):
                    if word in passed:
                        passed[word] = passed[word].joined(given)
            elif node.target and isinstance(node.op, Arithmetic) and node.target not in known:
                with suppress(ArithmeticError, ValueError):
                    # A word that can change has a stated range, and not that of one computation.
                    if node.target.values == result_of(node.op, node.operands):
                        known[node.target] = result_of(node.op, [Variable("", v) for v in values])
        elif isinstance(node, If) and isinstance(guard := node.condition, Compare):
            _follow(procedure, guard.setup, known, passed)
            arms = ((node.then, guard.test), (node.otherwise, guard.test.opposite))
            ends = [
                narrow
                for arm, mode in arms
                if (narrow := _narrowed(known, guard, mode))
                and _follow(procedure, arm, narrow, passed)
            ]
            if not ends:
                return False
            known |= {} if ends[1:] else ends[0]
        else:
            _follow(procedure, children(node), dict(known), passed)
    return True


def _narrowed(known: Known, guard: Compare, mode: Comparison) -> Known | None:
    """What is known where `left mode right` holds. None if it cannot."""
    a, b = (known.get(side) or interval_of(side) for side in (guard.left, guard.right))
    if (ascends := mode.compute(0, 1)) != mode.compute(1, 0):
        gap = 0 if mode.compute(0, 0) else 1
        low, high = (a, b) if ascends else (b, a)
        low = Interval(low.low, min(low.high, high.high - gap))
        high = Interval(max(high.low, low.low + gap), high.high)
        a, b = (low, high) if ascends else (high, low)
    elif mode is Comparison.NE and b.low == b.high:
        a = Interval(a.low + (a.low == b.low), a.high - (a.high == b.low))
    words = {side: at for side, at in ((guard.left, a), (guard.right, b)) if side in known}
    return known | words if a.low <= a.high else None
