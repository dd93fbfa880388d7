"""What lowering one routine keeps track of: names in scope, and the instructions so far."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from attrs import evolve, frozen

from ..blocks.structure import Node, Procedure
from ..errors import DefinitionError
from ..instructions import Arithmetic, Comparison, Instruction, Op, OtherOp, WordOp
from ..instructions.intervals import result_of
from ..words import Interval, Operand, Variable, interval_of
from .routine import Definition, Routine
from .storage import Tape

if TYPE_CHECKING:
    from .lowering import Lowering

UNKNOWN = object()
_NEUTRAL = ((WordOp.ADD, 0), (WordOp.MUL, 1))  # on either side


class Postponed(Exception):
    """A statement needs something that is unknown when its routine is defined."""


class Refusal(DefinitionError):
    """A DefinitionError that already names its line."""


@frozen
class Element:
    """One word of a shared or input array."""

    array: Variable
    index: Operand


@frozen
class Field:
    """`width` raw bits of the catalytic tape."""

    tape: Tape
    address: Operand
    width: Operand


def ways_to_update(register: str) -> str:
    return f"+=, -=, *=, a swap, or `{register} = TABLE[{register}]` with a permutation"


def is_swap(node: ast.AST) -> bool:
    match node:
        case ast.Assign([ast.Tuple([a, b])], ast.Tuple([c, d])):
            return (ast.unparse(a), ast.unparse(b)) == (ast.unparse(d), ast.unparse(c))
    return False


def is_image(node: ast.AST) -> bool:
    """Whether it is `x = table[x]`, perhaps with other indices before the last."""
    match node:
        case ast.Assign([target], ast.Subscript(slice=ast.Tuple([*_, index]) | index)):
            return ast.unparse(target) == ast.unparse(index)
    return False


class Scope:
    def __init__(
        self,
        lowering: Lowering,
        definition: Definition,
        procedure: Procedure,
        names: dict[str, object],
    ) -> None:
        self.lowering = lowering
        self.definition = definition
        self.procedure = procedure
        self.names = names
        self.reversible = procedure.kind == "subroutine"
        self.line = definition.source.line(definition.source.tree)
        self.nodes: list[Node] = []
        self.copies: dict[Operand, str] = {}  # the named words that were read from a register
        self._temporaries = 0

    def refuse(self, reason: str) -> Refusal:
        return Refusal(self.line.blame(reason))

    def irreversible(self, reason: str) -> Refusal:
        return self.refuse(f"{self.procedure.name} cannot be inverted: {reason}")

    def refuse_if_known(self, reason: str) -> Refusal | Postponed:
        """At its definition a routine does not know yet in which ring its parameters lie."""
        unsure = self.lowering.trial and self.procedure.parameters
        return Postponed() if unsure else self.refuse(reason)

    def unsupported(self, node: ast.AST) -> Refusal:
        text = ast.unparse(node).splitlines()[0]
        return self.refuse(f"`{text}` is outside the machine's language")

    def lookup(self, name: str) -> object:
        trial, python = self.lowering.trial, self.definition.python
        if name in self.names:
            if self.names[name] is UNKNOWN:
                raise Postponed
            return self.names[name]
        if name in self.definition.registers and not self._is_assigned(name):
            return self.definition.registers[name]
        if name in python.__code__.co_varnames:
            raise self.refuse(self._without_value(name))
        if trial and name == python.__name__:
            return Routine(self.definition)
        try:
            return self.definition.lookup(name)
        except KeyError:
            raise Postponed if trial else self.refuse(f"`{name}` is not defined") from None

    def _is_assigned(self, name: str) -> bool:
        """Whether the routine gives `name` a meaning of its own. An update or a swap does not."""
        for node in ast.walk(self.definition.source.tree):
            is_update = is_swap(node) or is_image(node)
            if isinstance(node, ast.Assign | ast.AnnAssign | ast.For) and not is_update:
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                names = (n for t in targets for n in ast.walk(t) if isinstance(n, ast.Name))
                if any(n.id == name and isinstance(n.ctx, ast.Store) for n in names):
                    return True
        return False

    def _without_value(self, name: str) -> str:
        if name in self.definition.registers:
            return (
                f"`{name} = …` would make a new `{name}`, and not change the register of that name;"
                f" use {ways_to_update(name)}"
            )
        if self._is_assigned(name):
            return f"`{name}` has no value here; a name ends with the block that set it"
        return (
            f"`{name}` cannot change: it is no register that was named before this routine, in the"
            " same function or file. For a word, use Shared(…) or variable(…)"
        )

    @contextmanager
    def collecting(self) -> Iterator[list[Node]]:
        """Send what is emitted to a list of its own."""
        outer, self.nodes = self.nodes, []
        try:
            yield self.nodes
        finally:
            self.nodes = outer

    def temporary(self, values: Interval, name: str = "") -> Variable:
        self._temporaries += 1
        return Variable(name or f"t{self._temporaries}", values, temporary=True)

    def emit(self, op: Op, target: Variable | None, *operands: Operand, **details: Any) -> None:
        self.nodes.append(Instruction(op, self.line, target, operands, **details))

    def require(self, test: Comparison, a: Operand, b: Operand, message: str) -> None:
        self.emit(OtherOp.CHECK, None, a, b, test=test, message=message)

    def produce(self, op: Op, values: Interval, *operands: Operand, **details: Any) -> Variable:
        self.emit(op, target := self.temporary(values), *operands, **details)
        return target

    def compute(self, op: Arithmetic, *operands: Operand) -> Operand:
        """Emit an arithmetic instruction, unless its result is plain without running it."""
        try:
            if all(isinstance(operand, int) for operand in operands):
                result_of(op, operands)  # refuses a shift that would exhaust memory
                return int(op.compute(*operands))
            if (op, operands[-1]) in (*_NEUTRAL, (WordOp.SUB, 0), (WordOp.DIV, 1)):
                return operands[0]
            if (op, operands[0]) in _NEUTRAL:
                return operands[1]
            return self.produce(op, result_of(op, operands), *operands)
        except (ArithmeticError, ValueError) as error:
            raise self.refuse(str(error)) from None

    def assign(self, target: Variable, value: Operand) -> None:
        """`target = value`, by redirecting the instruction that has just made `value` if any."""
        last = self.nodes[-1] if self.nodes else None
        if (
            isinstance(last, Instruction)
            and isinstance(value, Variable)
            and value.temporary
            and last.target is value
            and last.op is not WordOp.MOV
            and (
                isinstance(last.op, Arithmetic)
                or (target.home, target.values) == ("frame", value.values)
            )
        ):
            self.nodes[-1] = evolve(last, target=target)
        else:
            self.emit(WordOp.MOV, target, value)

    def copy(self, value: Operand) -> Operand:
        """`value` in a word that nothing else can change."""
        if isinstance(value, int) or value.temporary:
            return value
        return self.produce(WordOp.MOV, value.values, value)

    def within(self, index: Operand, length: int, name: str) -> Operand:
        """`index`, which faults unless it is below `length`."""
        if length == 0:
            self.require(Comparison.NE, 0, 0, f"there is no {name}: it is empty")
            return 0
        if Interval(0, length - 1).covers(interval_of(index)):
            return index
        self.emit(WordOp.MOV, checked := self.temporary(Interval(0, length - 1), name), index)
        return checked
