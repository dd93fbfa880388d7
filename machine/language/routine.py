"""Routines as users hold them: decorated functions that run only on the machine."""

from __future__ import annotations

import builtins
import inspect
from collections.abc import Mapping
from contextlib import suppress
from types import FunctionType
from typing import Any, TypeGuard

from attrs import evolve, frozen

from ..blocks.structure import Kind, Procedure
from ..errors import DefinitionError
from .source import Source, source_of
from .storage import Register


class Definition:
    """A Python function, read as a routine of some kind."""

    def __init__(self, python: FunctionType, kind: Kind, name: str, outer: Mapping[str, Any]):
        self.python = python
        self.kind: Kind = kind
        self.name = name
        self.source: Source = source_of(python.__code__)
        self.signature = inspect.signature(python)
        self.trials: dict[object, Procedure] = {}
        self._cells = dict(zip(python.__code__.co_freevars, python.__closure__ or (), strict=True))
        # To Python, `x += y` makes x a local. The register of that name outside is what is meant.
        self.registers = {
            name: meaning
            for name in python.__code__.co_varnames[len(self.signature.parameters) :]
            if isinstance(meaning := outer.get(name, python.__globals__.get(name)), Register)
        }
        self.annotations = {
            key: _evaluated(note, python, outer) for key, note in python.__annotations__.items()
        }

    def outside(self) -> dict[str, object]:
        """What the routine means by the names that it takes from outside."""
        code, names = self.python.__code__, dict[str, object](self.registers)
        for name in code.co_freevars + code.co_names:
            with suppress(KeyError):
                names[name] = self.lookup(name)
        return names

    def lookup(self, name: str) -> object:
        """What Python would take `name` to mean. Raises KeyError while it means nothing."""
        if name in self._cells:
            try:
                return self._cells[name].cell_contents
            except ValueError:
                raise KeyError(name) from None
        if name in self.python.__globals__:
            return self.python.__globals__[name]
        return vars(builtins)[name]


def _evaluated(note: object, python: FunctionType, outer: Mapping[str, Any]) -> object:
    if not isinstance(note, str):
        return note
    try:
        return eval(note, python.__globals__, dict(outer))
    except Exception as error:
        raise DefinitionError(f"{python.__name__}: the annotation `{note}`: {error}") from None


@frozen(repr=False)
class Routine:
    """What `@subroutine`, `@function`, `@driver` and `inverse` return. Only the machine runs it."""

    definition: Definition
    backward: bool = False

    @property
    def name(self) -> str:
        return self.definition.name

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        raise DefinitionError(
            f"{self.name} runs on the machine, not in Python: call it from a @driver, and give"
            " the driver to catalytic.run"
        )

    def __repr__(self) -> str:
        return f"<{'inverse of ' if self.backward else ''}{self.definition.kind} {self.name}>"


def is_subroutine(value: object) -> TypeGuard[Routine]:
    return isinstance(value, Routine) and value.definition.kind == "subroutine"


def inverse(routine: Routine) -> Routine:
    """The subroutine that undoes `routine`. Its instructions are derived, never written."""
    if not is_subroutine(routine):
        raise DefinitionError(f"only a @subroutine has an inverse, and {routine!r} is not one")
    return evolve(routine, backward=not routine.backward)
