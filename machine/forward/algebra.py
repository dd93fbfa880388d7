"""Kernels: effects on the registers as formal sums of products of blocks.

Equal blocks are one object, so equal terms cancel by their names, and nothing is multiplied out.
A cancellation that is missed costs time, and never changes a result.
"""

from ..native.records import Abandoned, Words, size
from .memory import ENTRIES, GIANT, IDENTITY, PRODUCT, SUM, SYMBOL, Block, Term, WorkingState
from .store import carry_on, copy, draft, reduced, stored

HEAD = 3  # a block's key is its kind, rows and columns, and then its parts
MOST_TERMS = 1 << 18  # of all open summaries together
CROWD = 1 << 10  # the terms of one summary from which they are gathered early


def drafted_block(w: WorkingState, kind: int, rows: int, columns: int, count: int) -> Block:
    """The block whose `count` words of parts were just drafted."""
    key = draft(w, HEAD + count)
    key[0] = kind
    key[1] = rows
    key[2] = columns
    block = Block(stored(w, HEAD + count, size(Block)))
    if not block.rows:
        block.kind = kind
        block.rows = rows
        block.columns = columns
        block.parts = key[HEAD:]
        block.count = count
        block.number = w.items
        describe(block)
    return block


def describe(block: Block) -> None:
    """Only a sum of products has stages, and so has whatever contains one."""
    parts = block.parts
    if block.kind == ENTRIES:
        bits = 0
        for k in range(block.count):
            bits |= parts[k]
        block.symbolic = bits >> 32 >= SYMBOL
    elif block.kind == PRODUCT:
        block.symbolic = Block(parts[0]).symbolic | Block(parts[2]).symbolic
        block.stages = min(GIANT, Block(parts[0]).stages + Block(parts[2]).stages)
    elif block.kind == SUM:
        products = 0
        for k in range(block.count // size(Term)):
            part = Term(parts)[k].block
            block.symbolic |= part.symbolic
            products += part.kind >= PRODUCT
            block.stages = max(block.stages, max(part.stages, 2 * (products > 1)))


def identity(w: WorkingState, length: int) -> Block:
    return drafted_block(w, IDENTITY, length, length, 0)


def product(w: WorkingState, left: Block, shift: int, right: Block) -> Block:
    """Row 0 of `right` meets column `shift` of `left`."""
    parts = draft(w, HEAD + 3)[HEAD:]
    parts[0] = int(left)
    parts[1] = shift
    parts[2] = int(right)
    return drafted_block(w, PRODUCT, left.rows, right.columns, 3)


def set_term(term: Term, factor: int, block: Block, source: int, target: int) -> None:
    term.factor = factor
    term.block = block
    term.source = source
    term.target = target


def move_term(term: Term, to: Term) -> None:
    set_term(to, term.factor, term.block, term.source, term.target)


def push_term(w: WorkingState, factor: int, block: Block, source: int, target: int) -> None:
    if w.top == MOST_TERMS:
        raise Abandoned
    set_term(w.stack[w.top], factor, block, source, target)
    w.top += 1


def push_product(w: WorkingState, a: Term, b: Term) -> None:
    """What `b` passes on, of all that `a` has added."""
    low = max(a.target, b.source)
    shared = min(a.target + a.block.columns, b.source + b.block.rows) - low
    if shared <= 0:
        return
    factor = reduced(w, a.factor * b.factor)
    left = a.block
    right = b.block
    source = a.source
    target = b.target
    shift = b.source - a.target
    # An identity shrinks to the slots in common, and vanishes if it keeps all of its neighbour.
    if left.kind == IDENTITY:
        left = identity(w, shared)
        source += low - a.target
        shift -= low - a.target
    if right.kind == IDENTITY:
        right = identity(w, shared)
        target += low - b.source
        shift += low - b.source
    if left.kind == IDENTITY and right.rows == shared:
        push_term(w, factor, right, source, target)
    elif right.kind == IDENTITY and left.columns == shared:
        push_term(w, factor, left, source, target)
    else:
        push_term(w, factor, product(w, left, shift, right), source, target)


def compose(w: WorkingState, first: int, then: int) -> None:
    """The stack holds one effect from `first` on, and a later one from `then` on. Join them."""
    stack = w.stack
    end = w.top
    w.spent += 2 * (end - first) * (end - then)
    for i in range(first, then):
        for j in range(then, end):
            push_product(w, stack[i], stack[j])
    end = w.top
    top = then
    for j in range(then, end):
        carry_on(w)
        new = stack[j]
        k = first
        while k < top and not alike(stack[k], new):
            k += 1
        if k < top:
            stack[k].factor = reduced(w, stack[k].factor + new.factor)
        else:
            move_term(new, stack[top])
            top += 1
        if not stack[k].factor:
            top -= 1
            move_term(stack[top], stack[k])
    w.top = top
    if top - first > CROWD:
        gather(w, first)


def alike(a: Term, b: Term) -> int:
    return (a.block == b.block) & (a.source == b.source) & (a.target == b.target)


def zones(w: WorkingState, term: Term) -> int:
    return w.zone_of[term.source] << 32 | w.zone_of[term.target]


def precedes(w: WorkingState, a: Term, b: Term, by_zones: int) -> int:
    """Terms go by their zones, or else by their last factors."""
    if by_zones:
        difference = zones(w, a) - zones(w, b)
    else:
        difference = last_factor(a).number - last_factor(b).number
    difference = difference if difference else a.target - b.target
    difference = difference if difference else a.source - b.source
    return (difference if difference else a.block.number - b.block.number) < 0


def last_factor(term: Term) -> Block:
    if term.block.kind == PRODUCT:
        return Block(term.block.parts[2])
    return term.block


def sort(w: WorkingState, first: int, by_zones: int) -> None:
    """Shell's method, for the terms from `first` on."""
    stack = w.stack
    end = w.top
    held = stack[end]
    gap = end - first
    while gap > 1:
        carry_on(w)
        w.spent += 8 * (end - first)
        gap = gap // 3 | 1
        for j in range(first + gap, end):
            move_term(stack[j], held)
            k = j
            while k - gap >= first and precedes(w, held, stack[k - gap], by_zones):
                move_term(stack[k - gap], stack[k])
                k -= gap
            move_term(held, stack[k])


def gather(w: WorkingState, first: int) -> None:
    """Leave one term for each pair of zones, in a form that a call shares with its inverse."""
    stack = w.stack
    end = w.top
    sort(w, first, 1)
    w.top = first
    while first < end:
        count = 1
        while first + count < end and zones(w, stack[first + count]) == zones(w, stack[first]):
            count += 1
        push_sum(w, stack[first], count)
        first += count


def push_sum(w: WorkingState, terms: Term, count: int) -> None:
    if count == 1:
        push_term(w, terms.factor, terms.block, terms.source, terms.target)
        return
    source = terms.source
    target = terms.target
    for k in range(count):
        source = min(source, terms[k].source)
        target = min(target, terms[k].target)
    sign = 1 if 2 * terms.factor <= w.modulus else w.modulus - 1
    parts = Term(draft(w, HEAD + count * size(Term))[HEAD:])
    copy(Words(terms), Words(parts), count * size(Term))
    rows = 0
    columns = 0
    for k in range(count):
        part = parts[k]
        part.factor = reduced(w, part.factor * sign)
        part.source -= source
        part.target -= target
        rows = max(rows, part.source + part.block.rows)
        columns = max(columns, part.target + part.block.columns)
    push_term(w, sign, drafted_block(w, SUM, rows, columns, count * size(Term)), source, target)
