"""Kernels: turns a sum of products into a circuit, in which no vector is computed twice.

Terms that end in the same factor are added up before it is applied, and equal sums are one node.
So a recursion over C classes takes C² products for each stage, not 2C times more for each level.
"""

from ..native.records import Abandoned, Words, size
from .algebra import last_factor, move_term, push_term, sort
from .memory import GIANT, PRODUCT, SUM, UNLIMITED, Block, Node, Term, WorkingState
from .store import allocate, carry_on, copy, draft, has_room, reduced, stored, zeros


def suits_a_circuit(w: WorkingState, block: Block) -> int:
    """With many more stages than there are registers, the factors are better squared."""
    return (
        (block.kind == SUM)
        & (block.stages > 0)
        & (block.stages <= min(max(256, 8 * w.slots), 2048))
    )


def wire(w: WorkingState, block: Block) -> None:
    """Gives the block its circuit, whose first node takes the input and whose last is the sum."""
    start = Node(zeros(w, size(Node)))
    start.vector = allocate(w, block.rows)
    w.last_node = start
    first = w.top
    try:
        push_term(w, 1, block, int(start.vector), 0)
        node_of(w, first)
        block.circuit = start
    except Abandoned:
        w.top = first
        if w.wants or w.halt:
            raise
        block.stages = GIANT


def node_of(w: WorkingState, first: int) -> Node:
    """Takes the terms from `first` on off the stack."""
    carry_on(w)
    stack = w.stack
    length = (w.top - first) * size(Term)
    key = draft(w, 1 + length)
    key[0] = -1  # with which no other key starts
    copy(Words(stack[first]), key[1:], length)
    node = Node(stored(w, 1 + length, size(Node)))
    if not node.vector:
        for k in range(first, w.top):
            node.columns = max(node.columns, stack[k].target + stack[k].block.columns)
        while open_sums(w, first):
            split_products(w, first)
        node.term_count = w.top - first
        length = node.term_count * size(Term)
        if not has_room(w, length + node.columns + 2 * w.widest):
            raise Abandoned
        node.terms = Term(allocate(w, length))
        copy(Words(stack[first]), Words(node.terms), length)
        # A later factor may read beyond either end.
        node.vector = zeros(w, node.columns + 2 * w.widest)[w.widest :]
        w.last_node.later = node
        w.last_node = node
    w.top = first
    return node


def open_sums(w: WorkingState, first: int) -> int:
    """Replaces sums by their parts. Gives 0 if no term had stages."""
    stack = w.stack
    staged = 0
    k = first
    while k < w.top:
        term = stack[k]
        block = term.block
        stages = block.stages if block.kind >= PRODUCT else 0
        staged |= stages
        if block.kind == SUM and stages:
            for j in range(block.count // size(Term)):
                part = Term(block.parts)[j]
                factor = reduced(w, term.factor * part.factor)
                source = term.source + 8 * part.source
                push_term(w, factor, part.block, source, term.target + part.target)
            w.top -= 1
            move_term(stack[w.top], term)
        else:
            k += 1
    return staged


def split_products(w: WorkingState, first: int) -> None:
    """Leaves of each product only its last factor, which reads a node that has all the rest."""
    stack = w.stack
    end = w.top
    sort(w, first, 0)
    kept = first
    while first < end:
        term = stack[first]
        count = 1
        if term.block.kind == PRODUCT:
            while first + count < end and ends_alike(term, stack[first + count]):
                count += 1
            join(w, term, count)
        move_term(term, stack[kept])
        kept += 1
        first += count
    w.top = kept


def ends_alike(a: Term, b: Term) -> int:
    return (b.block.kind == PRODUCT) & (last_factor(a) == last_factor(b)) & (a.target == b.target)


def join(w: WorkingState, terms: Term, count: int) -> None:
    """Makes the first of these products stand for all."""
    first = w.top
    shift = -UNLIMITED
    for k in range(count):
        shift = max(shift, terms[k].block.parts[1])
    sign = 1 if 2 * terms.factor <= w.modulus else w.modulus - 1
    for k in range(count):
        parts = terms[k].block.parts
        factor = reduced(w, terms[k].factor * sign)
        push_term(w, factor, Block(parts[0]), terms[k].source, shift - parts[1])
    terms.source = int(node_of(w, first).vector[shift:])
    terms.block = last_factor(terms)
    terms.factor = sign
