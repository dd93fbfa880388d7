"""Turns routines into procedures: one for each set of compile-time arguments and widths."""

from collections.abc import Mapping
from typing import Annotated, get_args, get_origin

from ..blocks.effects import settle
from ..blocks.reversibility import check_reversible
from ..blocks.structure import Procedure
from ..errors import DefinitionError
from ..instructions.intervals import rounded
from ..rings import GF, ring_of
from ..words import Elements, Interval, Variable, interval_of
from .routine import Definition, Routine
from .scope import UNKNOWN
from .statements import Statements
from .storage import Register, Registers, Tape, Vector, interval
from .widths import reached

DEEPEST_NESTING = 40
_OURS = ("catalytic.machine.", "catalytic.programs.")
_ANY_REGISTERS = Registers(Tape(1 << 12), 251, 512)
_STAND_INS: dict[object, object] = {
    int: 255,
    Register: _ANY_REGISTERS[0],
    Vector: _ANY_REGISTERS.vectors(2, 256)[0],
}


def lower(main: Routine) -> Procedure:
    """The procedure for a routine without parameters, with all that it calls."""
    return Lowering(trial=False).finished(main.definition, {})


def try_out(definition: Definition) -> None:
    """Refuse a bad routine at its definition, by lowering it with stand-in arguments.

    Statements that need something not yet known are passed over; `lower` checks them later.
    """
    arguments = {}
    for name in definition.signature.parameters:
        note = definition.annotations.get(name)
        stand_in = _STAND_INS.get(note) if isinstance(note, type) else None
        arguments[name] = 0 if declared(note, name) else stand_in or UNKNOWN
    Lowering(trial=True).finished(definition, arguments)


def declared(note: object, name: str) -> Interval | None:
    """The values that an annotation such as `Annotated[int, range(10)]` allows."""
    if note is bool:
        return Interval(0, 1)
    if isinstance(note, GF):
        return note.elements
    if get_origin(note) is Annotated:
        return interval(get_args(note)[1], f"the annotation of `{name}`")
    return None


class Lowering:
    def __init__(self, trial: bool) -> None:
        self.trial = trial
        self._done: dict[object, Procedure] = {}
        self._open: dict[object, Procedure] = {}
        self._new: list[Procedure] = []
        self.tables: dict[object, Variable] = {}

    def finished(self, definition: Definition, arguments: Mapping[str, object]) -> Procedure:
        procedure = self.procedure(definition, arguments)
        settle(self._new)
        for new in self._new:
            if new.kind == "subroutine":
                check_reversible(new)
        return procedure

    def is_open(self, procedure: Procedure) -> bool:
        return procedure in self._open.values()

    def procedure(self, definition: Definition, arguments: Mapping[str, object]) -> Procedure:
        names: dict[str, object] = {}
        parameters: list[Variable] = []
        fixed: list[object] = [definition]
        for name, argument in arguments.items():
            values, part = _shape(argument, definition.annotations.get(name), name)
            fixed.append(part)
            names[name] = argument
            if values:
                parameters.append(word := Variable(name, values))
                names[name] = _standing_for(argument, word)

        # A recursive call keeps the widths of the call that it is inside.
        if (static := tuple(fixed)) in self._open:
            return self._open[static]
        key = (static, tuple(parameter.values for parameter in parameters))
        known = definition.trials if self.trial else self._done
        if key in known:
            return known[key]
        if len(self._open) >= DEEPEST_NESTING:
            raise DefinitionError(f"routines are nested more than {DEEPEST_NESTING} deep")

        result = declared(definition.annotations.get("return"), "return")
        lines, header = definition.source.lines, definition.source.line(definition.source.tree)
        procedure = self._open[static] = Procedure(
            definition.name, definition.kind, lines, header, tuple(parameters), result
        )
        procedure.arguments, procedure.outside = dict(names), definition.outside
        procedure.built_in = str(definition.python.__module__).startswith(_OURS)
        before = dict(self._done), list(self._new)
        try:
            Statements(self, definition, procedure, names).lower()
        finally:
            del self._open[static]
        if not self.trial and (wider := _outgrown(procedure, definition)):
            # What was lowered on the way may call the narrow version.
            self._done, self._new = before
            procedure = self.procedure(definition, {**arguments, **wider})
        else:
            self._new.append(procedure)
        (definition.trials if self.trial else self._done)[key] = procedure
        return procedure


def _outgrown(procedure: Procedure, definition: Definition) -> dict[str, Variable]:
    """Wider words for the parameters of no stated range that its own recursive calls exceed."""
    free = [
        word
        for word in procedure.parameters
        if procedure.arguments[word.name] is word
        and not declared(definition.annotations.get(word.name), word.name)
    ]
    found = reached(procedure, free).items()
    return {word.name: Variable(word.name, at) for word, at in found if not word.values.covers(at)}


def _shape(argument: object, note: object, name: str) -> tuple[Interval | None, object]:
    """The values of the word that carries `argument`, if any, and its compile-time part."""
    if argument is UNKNOWN:
        return None, UNKNOWN
    if isinstance(note, type) and note in (Register, Vector, Routine):
        if not isinstance(argument, note):
            raise DefinitionError(f"`{name}` must be a {note.__name__}")
    elif (note is int or declared(note, name)) and not _is_word(argument):
        raise DefinitionError(f"`{name}` must be a number")
    if isinstance(argument, Register):
        return Interval(0, max(0, argument.bank.count - 1)), (Register, argument.bank)
    if isinstance(argument, Vector):
        return Interval(0, max(0, argument.family.count - 1)), (Vector, argument.family)
    if isinstance(argument, int | Variable) and _is_word(argument):
        values = declared(note, name) or rounded(interval_of(argument))
        return values, values if isinstance(values, Elements) else int
    try:
        hash(argument)
    except TypeError:
        raise DefinitionError(f"a {type(argument).__name__} cannot be passed as `{name}`") from None
    return None, _told_apart(argument)


def _told_apart(constant: object) -> object:
    """A field equals its order, but a routine for one does not serve for the other."""
    if isinstance(constant, tuple):
        return type(constant), *map(_told_apart, constant)
    return ring_of(constant) if isinstance(constant, int) else constant


def _is_word(argument: object) -> bool:
    if isinstance(argument, Variable):
        return argument.length is None
    return isinstance(argument, int) and not isinstance(argument, GF)


def _standing_for(argument: object, word: Variable) -> object:
    if isinstance(argument, Register):
        return Register(argument.bank, word)
    return Vector(argument.family, word) if isinstance(argument, Vector) else word
