"""The three kinds of routine. Each is checked as soon as it is defined."""

import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any, overload

from ..blocks.structure import Kind
from ..errors import DefinitionError
from .lowering import try_out
from .routine import Definition, Routine

Decorator = Callable[[Callable[..., Any]], Routine]


class _Kind:
    def __init__(self, kind: Kind, doc: str) -> None:
        self._kind: Kind = kind
        self.__doc__ = doc

    @overload
    def __call__(self, python: Callable[..., Any], /) -> Routine: ...

    @overload
    def __call__(self, /, *, name: str) -> Decorator: ...

    def __call__(
        self, python: Callable[..., Any] | None = None, /, *, name: str | None = None
    ) -> Routine | Decorator:
        # Postponed annotations may name local variables of the code that defines the routine.
        outer = sys._getframe(1).f_locals

        def define(python: Callable[..., Any]) -> Routine:
            if not isinstance(python, FunctionType):
                raise DefinitionError(f"@{self._kind} goes on a plain `def`, not on {python!r}")
            definition = Definition(python, self._kind, name or python.__name__, outer)
            try_out(definition)
            return Routine(definition)

        return define if python is None else define(python)


subroutine = _Kind(
    "subroutine",
    "Marks a routine whose changes can be undone, and derives its `inverse`.",
)
function = _Kind(
    "function",
    "Marks a routine that computes freely on the work tape, and changes no catalytic bit.",
)
driver = _Kind(
    "driver",
    "Marks a routine that may call all others and write the output. A program starts at one.",
)
