"""Refuses subroutines whose inverse could not find the values that the forward run used.

Which catalytic cell a name means is known only at run time, so a clash on the catalytic tape is
left to the checks that the assembler adds.
"""

from collections.abc import Iterable

from ..errors import DefinitionError
from ..instructions import Line
from .effects import CATALYTIC, disturbed, effects_of, outer
from .structure import If, Location, Procedure, Using, comparisons, walk


def check_reversible(procedure: Procedure) -> None:
    for node in walk(procedure.body):
        if isinstance(node, Using):
            computed = node.setup
            reason = "{} is changed by the code that depends on it, so the old value is lost"
        elif isinstance(node, If):
            guards = (*comparisons(node.condition), *comparisons(node.after))
            computed = tuple(step for compare in guards for step in compare.setup)
            reason = (
                "the guard reads {}, which its body changes, so the inverse cannot tell which way"
                " it went (branch(before, after) can say how to tell)"
            )
        else:
            continue
        side_effects = outer(effects_of(computed).writes)
        _refuse(procedure, node.line, side_effects, "computing a value here changes {}")
        if isinstance(node, Using) or node.after is None:
            _refuse(procedure, node.line, disturbed(node) - CATALYTIC, reason)


def _refuse(procedure: Procedure, line: Line, culprits: Iterable[Location], reason: str) -> None:
    names = sorted(at if isinstance(at, str) else f"`{at.name}`" for at in culprits)
    if names:
        reason = reason.format(" and ".join(names))
        raise DefinitionError(line.blame(f"{procedure.name} cannot be inverted: {reason}"))
