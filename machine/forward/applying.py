"""Kernels: applies an effect to what the registers hold.

A product is applied factor by factor. It is multiplied out only once that has cost as much as
multiplying out would, and only if the result is smaller. So a long recursion on short vectors
squares its matrices, and one on long vectors never forms them.
"""

from ..native.records import Abandoned, Words, size, unsigned_min
from .algebra import HEAD
from .circuits import suits_a_circuit, wire
from .memory import (
    ENTRIES,
    IDENTITY,
    PRODUCT,
    SYMBOL,
    Block,
    Memo,
    Node,
    Summary,
    Term,
    WorkingState,
)
from .store import (
    LOW,
    allocate,
    beyond,
    carry_on,
    clear,
    copy,
    draft,
    equal,
    has_room,
    reduced,
    remainder,
    stored,
    zeros,
)
from .updates import entry

_VISIT = 16  # the work of looking at a block, where one entry is 1
_SHORT_WAIT = 1 << 26
_NEVER = -(1 << 62)
_MOST_ENTRIES = 3 << 23  # which leaves some of the scratch memory for applying


def transform(
    w: WorkingState, summary: Summary, before: Words, after: Words, scratch: Words
) -> None:
    """Both vectors have a residue for every slot."""
    copy(before, after, w.slots)
    w.applied = 0
    w.top = 0
    for k in range(summary.term_count):
        term = summary.terms[k]
        block = term.block
        x = before[term.source :]
        y = after[term.target :]
        if block.kind >= PRODUCT and has_room(w, 2 * (block.rows + block.columns)):
            add_vector(w, remembered(w, block, x, scratch), y, block.columns, term.factor)
        else:
            add(w, block, x, y, term.factor, scratch)
    scale(w, after, after, w.slots, 1)


def remembered(w: WorkingState, block: Block, x: Words, scratch: Words) -> Words:
    """x · block, which the inverse call will ask for again, and so will a repeated experiment."""
    count = 2 * w.symbol_count * block.symbolic
    key = draft(w, 1 + count)
    key[0] = int(block)
    copy(w.factors, key[1:], count)
    memo = Memo(stored(w, 1 + count, size(Memo)))
    if not holds(memo.newer, x, block.rows):
        pair = memo.older
        if not holds(pair, x, block.rows):
            if not pair:
                pair = zeros(w, 1 + block.rows + block.columns)
                memo.older = pair
            pair[0] = 0
            y = pair[1 + block.rows :]
            clear(y, block.columns)
            add(w, block, x, y, 1, scratch)
            scale(w, y, y, block.columns, 1)
            copy(x, pair[1:], block.rows)
            pair[0] = 1
        memo.older = memo.newer
        memo.newer = pair
    return memo.newer[1 + block.rows :]


def holds(pair: Words, x: Words, count: int) -> int:
    if not pair or not pair[0]:
        return 0
    return equal(x, pair[1:], count)


def spend(w: WorkingState, work: int) -> None:
    w.applied += work
    w.spent += work


def add_vector(w: WorkingState, x: Words, y: Words, count: int, factor: int) -> None:
    multiple = w.multiple
    for k in range(count):
        total = y[k] + (x[k] & LOW) * (factor & LOW)
        y[k] = total - multiple if total >= multiple else total
    spend(w, count >> 2)


def scale(w: WorkingState, source: Words, target: Words, count: int, factor: int) -> None:
    p = w.modulus
    reciprocal = w.reciprocal
    shift = w.shift
    for k in range(count):
        target[k] = remainder(source[k], p, reciprocal, shift)
    if factor != 1:
        for k in range(count):
            target[k] = remainder((target[k] & LOW) * (factor & LOW), p, reciprocal, shift)
    spend(w, count >> 1)


def add(w: WorkingState, block: Block, x: Words, y: Words, factor: int, scratch: Words) -> None:
    """y += factor · x · block. x holds residues, and y any words below `w.multiple`."""
    carry_on(w)
    prepare(w, block, scratch)
    spend(w, _VISIT)
    parts = block.parts
    if block.kind == IDENTITY:
        add_vector(w, x, y, block.rows, factor)
    elif block.kind == ENTRIES:
        if factor != 1:
            beyond(w, scratch, block.rows)
            scale(w, x, scratch, block.rows, factor)
            x = scratch
        add_entries(w, block, x, y)
    elif block.kind == PRODUCT:
        left = Block(parts[0])
        right = Block(parts[2])
        given = scratch[max(0, -parts[1]) :]
        taken = scratch[max(0, parts[1]) :]
        length = max(max(0, -parts[1]) + left.columns, max(0, parts[1]) + right.rows)
        rest = beyond(w, scratch, length)
        clear(scratch, length)
        add(w, left, x, given, 1, rest)
        scale(w, taken, taken, right.rows, factor)
        add(w, right, taken, y, 1, rest)
    elif block.circuit:
        copy(x, block.circuit.vector, block.rows)
        add_vector(w, evaluated(w, block.circuit, scratch), y, block.columns, factor)
    else:
        for k in range(block.count // size(Term)):
            term = Term(parts)[k]
            own = reduced(w, factor * term.factor)
            add(w, term.block, x[term.source :], y[term.target :], own, scratch)


def add_entries(w: WorkingState, block: Block, x: Words, y: Words) -> None:
    parts = block.parts
    multiple = w.multiple
    factors = w.factors
    if block.symbolic:
        for k in range(block.count):
            factor = parts[k] >> 32
            add_entry(parts[k], factor + factors[max(factor - SYMBOL, -1)], x, y, multiple)
    else:
        for k in range(block.count):
            add_entry(parts[k], parts[k] >> 32, x, y, multiple)
    spend(w, block.count)


def add_entry(word: int, factor: int, x: Words, y: Words, multiple: int) -> None:
    total = y[word & 0xFFFF] + x[word >> 16 & 0xFFFF] * factor
    y[word & 0xFFFF] = unsigned_min(total, total - multiple)


def evaluated(w: WorkingState, node: Node, scratch: Words) -> Words:
    while node.later:
        node = node.later
        y = node.vector
        clear(y, node.columns)
        for k in range(node.term_count):
            term = node.terms[k]
            add(w, term.block, Words(term.source), y[term.target :], term.factor, scratch)
        scale(w, y, y, node.columns, 1)
    return node.vector


def prepare(w: WorkingState, block: Block, scratch: Words) -> None:
    """Counts a use, and brings the block into the form that suits it by now."""
    if block.symbolic and block.stamp != w.stamp:
        # What was multiplied out holds only for the values that the symbols had.
        block.stamp = w.stamp
        block.uses = 0
        block.kind = block.key[0]
        block.parts = block.key[HEAD:]
        block.count = block.length - HEAD
    if not block.circuit and suits_a_circuit(w, block):
        wire(w, block)
    if block.kind >= PRODUCT:
        block.uses += 1
        if block.uses > block.rows:
            block.uses = _NEVER
            try:
                multiply_out(w, block, scratch)
            except Abandoned:
                block.uses = block.rows if w.wants else 0
                raise


def multiply_out(w: WorkingState, block: Block, scratch: Words) -> None:
    x = scratch
    y = x[block.rows :]
    found = beyond(w, scratch, block.rows + block.columns)
    clear(x, block.rows)
    work = w.applied
    count = 0
    for row in range(block.rows):
        rest = beyond(w, found, count + block.columns)
        clear(y, block.columns)
        x[row] = 1
        add(w, block, x, y, 1, rest)
        x[row] = 0
        for column in range(block.columns):
            factor = reduced(w, y[column])
            found[count] = entry(row, column, factor)
            count += factor != 0
        cost = w.applied - work
        w.applied = work
        # What was spent on earlier calls does not justify a long wait in this one.
        if cost * block.rows > 2 * max(work, _SHORT_WAIT):
            block.uses = 0
            return
        if count > min(cost, _MOST_ENTRIES):
            return
        if row >= 15 and count // (row + 1) > 2 * cost // block.rows:
            return
    if has_room(w, count):
        block.parts = allocate(w, count)
        copy(found, block.parts, count)
        block.count = count
        block.kind = ENTRIES
