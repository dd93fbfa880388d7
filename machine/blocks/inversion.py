"""The one place where inverses come from: reverse the order, and invert each instruction."""

from attrs import evolve

from ..instructions import Instruction
from .structure import Block, Conjugate, For, If, Node, Using

_PAIRS = [
    *(("add", "sub"), ("scale", "unscale"), ("fmul", "fdiv"), ("claim", "release")),
    *(("cadd", "csub"), ("cmul", "cdiv"), ("badd", "bsub")),
]
INVERSE_OP = {
    **{op: op for op in ("xor", "swap", "cswap", "flip", "check")},
    **dict(_PAIRS),
    **{second: first for first, second in _PAIRS},
}


def invert(block: Block) -> Block:
    """The inverse of a block that reversibility.py has accepted."""
    return tuple(_invert(node) for node in reversed(block))


def _invert(node: Node) -> Node:
    match node:
        case Instruction(op="call"):
            return evolve(node, backward=not node.backward)
        case Instruction(op="store"):
            return evolve(node, mode=INVERSE_OP[node.mode])
        case Instruction(op="claim", target=variable, operands=(value,)) if variable:
            return evolve(node, op="release", target=None, operands=(variable, value))
        case Instruction(op="release"):
            return evolve(node, op="claim", target=node.read[0], operands=node.operands[1:])
        case Instruction():
            return evolve(node, op=INVERSE_OP[node.op])
        case Using() | Conjugate():
            return evolve(node, body=invert(node.body))
        case For():
            body = invert(node.body)
            return For(node.counter, node.last, node.first, -node.step, body, node.line)
        case If():
            before, after = (node.after, node.condition) if node.after else (node.condition, None)
            then, otherwise = invert(node.then), invert(node.otherwise)
            return evolve(node, condition=before, then=then, otherwise=otherwise, after=after)
    raise AssertionError(f"{node.line}: the language admitted a statement with no inverse")
