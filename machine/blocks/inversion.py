"""The one place where inverses come from: reverse the order, and invert each instruction."""

from attrs import evolve

from ..instructions import ArrayOp, CellOp, ControlOp, Instruction, OtherOp, WordOp
from .structure import Block, Conjugate, For, If, Node, Using


def invert(block: Block) -> Block:
    """The inverse of a block that reversibility.py has accepted."""
    return tuple(_invert(node) for node in reversed(block))


def _invert(node: Node) -> Node:
    match node:
        case Instruction(op=ControlOp.CALL):
            return evolve(node, backward=not node.backward)
        case Instruction(op=ArrayOp.STORE) if node.update.inverse:
            return evolve(node, update=node.update.inverse)
        case Instruction(op=CellOp.CMAP):
            return evolve(node, table=node.inverse_table, inverse_table=node.table)
        case Instruction(op=WordOp.CLAIM, target=variable, operands=(value,)) if variable:
            return evolve(node, op=OtherOp.RELEASE, target=None, operands=(variable, value))
        case Instruction(op=OtherOp.RELEASE):
            return evolve(node, op=WordOp.CLAIM, target=node.read[0], operands=node.operands[1:])
        case Instruction() if node.op.inverse:
            return evolve(node, op=node.op.inverse)
        case Using() | Conjugate():
            return evolve(node, body=invert(node.body))
        case For():
            body = invert(node.body)
            return evolve(node, first=node.last, last=node.first, step=-node.step, body=body)
        case If():
            before, after = (node.after, node.condition) if node.after else (node.condition, None)
            then, otherwise = invert(node.then), invert(node.otherwise)
            return evolve(node, condition=before, then=then, otherwise=otherwise, after=after)
    raise AssertionError(f"{node.line}: the language admitted a statement with no inverse")
