"""What a prediction knows about an input, for the `expect` statements that depend on it.

A fact is a mean over the whole run. An upper bound may also be one that gives the right total
when the facts around it are at their upper bounds too.
"""

from collections.abc import Callable, Mapping
from typing import Any

from attrs import evolve, field, frozen

from ...machine.blocks.structure import Procedure
from .amounts import Amount


@frozen
class Facts:
    quantities: Mapping[str, Any] = field(factory=dict)
    surely: frozenset[str] = frozenset()  # routines that even the deepest caller calls
    assumptions: tuple[str, ...] = ()  # in words, whatever these facts need and a run may break
    depths: Mapping[str, int] = field(factory=dict)  # as a user gives them, by routine

    def given(self, more: Mapping[str, Any]) -> "Facts":
        return evolve(self, quantities={**self.quantities, **more})


# `expect` also takes this in place of a number. None says that nothing is known.
Derived = Callable[[Procedure, Facts], Amount | None]


def about(quantity: str, otherwise: Amount | None = None) -> Derived:
    """A quantity that each plan, or each input, gives in its facts."""
    return lambda _, facts: facts.quantities.get(quantity, otherwise)
