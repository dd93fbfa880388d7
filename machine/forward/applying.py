"""Kernels: applies an effect to what the registers hold.

A product is applied factor by factor. It is multiplied out only once that has cost as much as
multiplying out would, and only if the result is smaller. So a long recursion on short vectors
squares its matrices, and one on long vectors never forms them.
"""

from ..native.records import Abandoned, Words, size, unsigned_min
from .memory import ENTRIES, IDENTITY, PRODUCT, Block, Summary, Term, WorkingState
from .store import allocate, carry_on, clear, copy, equal, reduced, zeros
from .updates import entry

_VISIT = 16  # the work of looking at a block, where one entry is 1
_LOW = (1 << 32) - 1  # which tells the processor that a residue is short
_SHORT_WAIT = 1 << 26
_NEVER = -(1 << 62)
_SPARE = 1 << 23  # the scratch words that multiplying out leaves for applying


def transform(
    w: WorkingState, summary: Summary, before: Words, after: Words, scratch: Words
) -> None:
    """Both vectors have a residue for every slot."""
    copy(before, after, w.slots)
    w.work = 0
    for k in range(summary.term_count):
        term = summary.terms[k]
        x = before[term.source :]
        y = after[term.target :]
        if term.block.kind >= PRODUCT and remembers(w, term.block, x, scratch):
            add_vector(
                w, term.block.last[term.block.rows + 1 :], y, term.block.columns, term.factor
            )
        else:
            add(w, term.block, x, y, term.factor, scratch)
    scale(w, after, after, w.slots, 1)


def remembers(w: WorkingState, block: Block, x: Words, scratch: Words) -> int:
    """Leaves x · block in `block.last`, where the inverse call will soon look for it."""
    length = 1 + block.rows + block.columns
    if not block.last:
        if not has_room(w, length):
            return 0
        block.last = zeros(w, length)
    known = block.last
    if not known[0] or not equal(x, known[1:], block.rows):
        known[0] = 0
        y = known[1 + block.rows :]
        clear(y, block.columns)
        add(w, block, x, y, 1, scratch)
        scale(w, y, y, block.columns, 1)
        copy(x, known[1:], block.rows)
        known[0] = 1
    return 1


def has_room(w: WorkingState, count: int) -> int:
    return int(w.free[2 * count :]) < int(w.arena_end)


def add_vector(w: WorkingState, x: Words, y: Words, count: int, factor: int) -> None:
    multiple = w.multiple
    for k in range(count):
        total = y[k] + (x[k] & _LOW) * (factor & _LOW)
        y[k] = unsigned_min(total, total - multiple)
    w.work += count >> 2


def scale(w: WorkingState, source: Words, target: Words, count: int, factor: int) -> None:
    for k in range(count):
        target[k] = reduced(w, source[k])
    if factor != 1:
        for k in range(count):
            target[k] = reduced(w, target[k] * factor)
    w.work += count


def beyond(w: WorkingState, scratch: Words, count: int) -> Words:
    """The scratch memory that is left when `count` words are taken."""
    if int(scratch[count:]) > int(w.scratch_end):
        raise Abandoned
    return scratch[count:]


def add(w: WorkingState, block: Block, x: Words, y: Words, factor: int, scratch: Words) -> None:
    """y += factor · x · block. x holds residues, and y any words below `w.multiple`."""
    carry_on(w)
    if block.kind >= PRODUCT:
        block.uses += 1
        if block.uses > block.rows:
            block.uses = _NEVER
            try:
                multiply_out(w, block, scratch)
            except Abandoned:
                block.uses = 0
                raise
    w.work += _VISIT
    multiple = w.multiple
    parts = block.parts
    if block.kind == IDENTITY:
        add_vector(w, x, y, block.rows, factor)
    elif block.kind == ENTRIES:
        if factor != 1:
            beyond(w, scratch, block.rows)
            scale(w, x, scratch, block.rows, factor)
            x = scratch
        for k in range(block.count):
            word = parts[k]
            total = y[word & 0xFFFF] + x[word >> 16 & 0xFFFF] * (word >> 32)
            y[word & 0xFFFF] = unsigned_min(total, total - multiple)
        w.work += block.count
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
    else:
        for k in range(block.count // size(Term)):
            term = Term(parts)[k]
            own = reduced(w, factor * term.factor)
            add(w, term.block, x[term.source :], y[term.target :], own, scratch)


def multiply_out(w: WorkingState, block: Block, scratch: Words) -> None:
    x = scratch
    y = x[block.rows :]
    found = beyond(w, scratch, block.rows + block.columns)
    clear(x, block.rows)
    work = w.work
    count = 0
    for row in range(block.rows):
        rest = found[count:]
        if int(rest[block.columns + _SPARE :]) > int(w.scratch_end):
            return
        clear(y, block.columns)
        x[row] = 1
        add(w, block, x, y, 1, rest)
        x[row] = 0
        for column in range(block.columns):
            factor = reduced(w, y[column])
            found[count] = entry(row, column, factor)
            count += factor != 0
        cost = w.work - work
        w.work = work
        # What was spent on earlier calls does not justify a long wait in this one.
        if cost * block.rows > 2 * max(work, _SHORT_WAIT):
            block.uses = 0
            return
        if count > cost or (row >= 15 and count // (row + 1) > 2 * cost // block.rows):
            return
    if has_room(w, count):
        block.parts = allocate(w, count)
        copy(found, block.parts, count)
        block.count = count
        block.kind = ENTRIES
