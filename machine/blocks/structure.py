"""Instructions in the nested form in which they can be checked, inverted and costed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

from attrs import define, field, frozen

from ..instructions import Comparison, Instruction, Line
from ..words import Interval, Operand, Variable

Kind = Literal["subroutine", "function", "driver"]


@frozen(eq=False)
class Compare:
    """Run `setup`, then test `left` against `right`."""

    setup: Block
    test: Comparison
    left: Operand
    right: Operand
    line: Line


@frozen(eq=False)
class Junction:
    """All of `parts` hold, or any of them. Testing stops as soon as that is settled."""

    needs_all: bool
    parts: tuple[Condition, ...]


Condition = Compare | Junction
ALWAYS, NEVER = Junction(True, ()), Junction(False, ())


@frozen(eq=False)
class Using:
    """Compute `results` by `setup`, which runs forwards in both directions, for `body`."""

    setup: Block
    results: tuple[Operand, ...]
    body: Block
    line: Line
    apart: tuple[Instruction, ...] = ()  # reads that `setup` shows to miss what `body` writes


@frozen(eq=False)
class If:
    """A choice. Where `after` is given, it holds at the end exactly if `condition` held."""

    condition: Condition
    then: Block
    otherwise: Block
    line: Line
    after: Condition | None = None
    checked: bool = True
    statement: object = None  # the syntax that it comes from, which an `expect` can be about
    site: object = field(factory=object)  # tells it from other copies of that, in both directions


@frozen(eq=False)
class For:
    """Run `body` with `counter` going from `first` to `last`, both included."""

    counter: Variable
    first: Operand
    last: Operand
    step: int
    body: Block
    line: Line
    statement: object = None


@frozen(eq=False)
class While:
    condition: Condition
    body: Block
    line: Line
    statement: object = None


@frozen(eq=False)
class Leave:
    """A `break`, or a `continue`."""

    breaks: bool
    line: Line


@frozen(eq=False)
class Conjugate:
    """Run `setup`, then `body`, then the inverse of `setup`."""

    setup: Block
    body: Block
    line: Line


Node = Instruction | Using | If | For | While | Leave | Conjugate
Block = tuple[Node, ...]
Location = Variable | str


@frozen
class Effects:
    """What code may read, may write, and may leave changed when it ends."""

    reads: frozenset[Location] = frozenset()
    writes: frozenset[Location] = frozenset()
    changes: frozenset[Location] = frozenset()
    moduli: frozenset[Location] = frozenset()  # the words modulo which it changes cells


class Expectation(NamedTuple):
    """One keyword of an `expect` statement. Only predictions read it."""

    kind: str
    about: object  # the statement of its loop or `if`; None for the routine
    line: Line
    value: Callable[[], object]


@define(eq=False, repr=False)
class Procedure:
    """A routine with its compile-time arguments and all its widths fixed."""

    name: str
    kind: Kind
    source: tuple[Line, ...]
    header: Line  # that of its `def`
    parameters: tuple[Variable, ...]
    result: Interval | None = None
    arguments: Mapping[str, object] = field(factory=dict)  # what each parameter stands for
    outside: Callable[[], Mapping[str, object]] = dict  # and each name from outside
    built_in: bool = False  # a fault in it is laid to the user's line that led there
    body: Block = ()
    effects: Effects = Effects()
    expectations: list[Expectation] = field(factory=list)


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Junction):
        return Junction(not condition.needs_all, tuple(map(negated, condition.parts)))
    c = condition
    return Compare(c.setup, c.test.opposite, c.left, c.right, c.line)


def comparisons(condition: Condition | None) -> Iterator[Compare]:
    if isinstance(condition, Compare):
        yield condition
    elif condition is not None:
        for part in condition.parts:
            yield from comparisons(part)


def children(node: Node) -> Block:
    """The nodes directly inside `node`, those of its conditions included."""
    match node:
        case Using() | Conjugate():
            return node.setup + node.body
        case For():
            return node.body
        case While():
            return _setups(node.condition) + node.body
        case If():
            return _setups(node.condition) + node.then + node.otherwise + _setups(node.after)
    return ()


def walk(block: Block) -> Iterator[Node]:
    for node in block:
        yield node
        if not isinstance(node, Instruction):
            yield from walk(children(node))


def _setups(condition: Condition | None) -> Block:
    return tuple(node for compare in comparisons(condition) for node in compare.setup)
