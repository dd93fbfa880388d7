"""What each piece of code reads and changes. Reversibility and caching both rest on this."""

from collections.abc import Collection, Iterable, Sequence

from attrs import astuple

from ..instructions import (
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    Instruction,
    OtherOp,
    WordOp,
)
from ..words import Operand, Variable
from .structure import (
    Block,
    Condition,
    Conjugate,
    Effects,
    For,
    If,
    Location,
    Node,
    Procedure,
    Using,
    While,
    children,
    comparisons,
)

# Arithmetic mod p changes the tape's CONTENTS, but never which cells hold a residue (VALIDITY).
CONTENTS, VALIDITY = "the catalytic tape", "the catalytic tape's raw bits"
CATALYTIC = frozenset({CONTENTS, VALIDITY})
OUTPUT, RANDOM = "the output tape", "the supply of random bits"


def settle(procedures: Sequence[Procedure]) -> None:
    """Give each procedure the effects that its callers see, through any recursion."""
    unsettled = True
    while unsettled:
        unsettled = False
        for procedure in procedures:
            seen = Effects(*map(outer, astuple(effects_of(procedure.body), recurse=False)))
            unsettled |= seen != procedure.effects
            procedure.effects = seen


def outer(locations: Iterable[Location]) -> frozenset[Location]:
    """Those of `locations` that outlive the frame."""
    return frozenset(at for at in locations if isinstance(at, str) or at.home != "frame")


def effects_of(block: Block) -> Effects:
    reads: set[Location] = set()
    writes: set[Location] = set()
    changes: set[Location] = set()
    moduli: set[Location] = set()
    waiting = list(block)
    for node in waiting:
        if isinstance(node, Instruction):
            read, written = _touched(node)
            reads.update(node.read, read)
            if node.callee:
                reads |= node.callee.effects.reads
                writes |= node.callee.effects.writes
                changes |= node.callee.effects.changes
                moduli |= node.callee.effects.moduli
            elif isinstance(node.op, CellOp) and node.writes_tape:
                moduli |= _variables(node.operands[-1:])
            writes.update(node.written, written)
            changes.update(node.written, written)
        elif isinstance(node, Conjugate):
            setup, body = effects_of(node.setup), effects_of(node.body)
            reads |= setup.reads | body.reads
            writes |= setup.writes | body.writes
            moduli |= setup.moduli | body.moduli
            left = body.changes
            # Arithmetic by another modulus does change which cells hold residues of this one.
            if CONTENTS in left and setup.changes & body.moduli:
                left |= {VALIDITY}
            # The undoing cancels the set-up unless the body moved something under it.
            if left & (setup.reads | setup.writes):
                left |= setup.changes
            writes |= left
            changes |= left
        else:
            reads |= _variables(_tested(node))
            waiting += children(node)
    return Effects(*map(frozenset, (reads, writes, changes, moduli)))


def guard_reads(condition: Condition) -> frozenset[Location]:
    reads: set[Location] = set()
    for compare in comparisons(condition):
        reads |= effects_of(compare.setup).reads | _variables((compare.left, compare.right))
    return frozenset(reads)


def disturbed(node: Using | If) -> frozenset[Location]:
    """What the body may change, of the things that the inverse would have to read again."""
    if isinstance(node, If):
        return guard_reads(node.condition) & effects_of(node.then + node.otherwise).changes
    setup = tuple(step for step in node.setup if step not in node.apart)
    indices = [operand for read in node.apart for operand in read.operands]
    reads = effects_of(setup).reads | _variables((*node.results, *indices))
    return reads & effects_of(node.body).changes


def _variables(operands: Iterable[Operand]) -> set[Location]:
    return {operand for operand in operands if isinstance(operand, Variable)}


def _touched(i: Instruction) -> tuple[Collection[Location], Collection[Location]]:
    """What it reads and what it writes, beside single words and what a callee does."""
    arrays = [i.array] if i.array else []
    match op := i.op:
        case CellOp.PROBE:
            return [VALIDITY], ()
        case CellOp() | BitOp() if not i.writes_tape:
            return [CONTENTS], ()
        case CellOp() | BitOp():
            return (), CATALYTIC if isinstance(op, BitOp) else [CONTENTS]
        case ArrayOp.LOAD | ArrayOp.STORE:
            return (arrays, ()) if i.target else ((), arrays)
        case OtherOp.OUTPUT | OtherOp.RANDOM:
            return (), [RANDOM if i.target else OUTPUT]
        case WordOp() | Comparison() | ControlOp() | ArrayOp.INPUT | ArrayOp.LOOKUP:
            return (), ()
        case OtherOp.SWAP | OtherOp.CHECK | OtherOp.RELEASE:
            return (), ()


def _tested(node: Node) -> Iterable[Operand]:
    if isinstance(node, For):
        return node.first, node.last
    if isinstance(node, If | While):
        guards = (node.condition, node.after if isinstance(node, If) else None)
        return [side for g in guards for c in comparisons(g) for side in (c.left, c.right)]
    return ()
