"""The form in which a plan states how its program behaves.

The cost of each path is read from the instructions, so no step is counted here. A fact is a mean
over the whole run. An upper bound may also be one that gives the right total when the facts
around it are at their upper bounds too.
"""

from collections.abc import Callable, Mapping

from attrs import field, frozen

from ...machine.structure import Procedure
from .amounts import Amount, Number

# By the start of a source line: the passes of a `for`, the completed passes of a `while`, or the
# share of the times that an `if` holds.
Lines = Mapping[str, Amount]


@frozen
class Recursion:
    """What one call from outside leads to. `depth` counts the routine's frames at the deepest.

    `leaves` calls do not call the routine again, and `forks` do. Without them, the depth alone
    bounds the calls. `even` says that the deepest stack is made of the largest frames.
    """

    depth: Amount
    leaves: Amount | None = None
    forks: Amount | None = None
    even: bool = True


@frozen
class Behaviour:
    lines: Lines = field(factory=dict)
    recursion: Recursion | None = None


Known = Behaviour | Callable[[Procedure], Behaviour]


@frozen(kw_only=True)
class Facts:
    routines: Mapping[str, Known] = field(factory=dict)
    lines: Lines = field(factory=dict)  # for whichever routine has them
    surely: frozenset[str] = frozenset()  # routines that even the deepest caller calls
    residues: Number | None = None  # the share of random cells that hold a residue
    assumptions: tuple[str, ...] = ()  # in words, whatever these facts need and a run may break


def lines(known: Lines) -> Behaviour:
    return Behaviour(known)
