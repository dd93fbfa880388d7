"""Kernels: finds or derives the summary of a call, and passes over the call with it."""

from ..native.layout import AT_ONCE, Header
from ..native.records import Abandoned, Words, call, size
from ..state import DEEPEST_STACK
from .algebra import compose, gather, push_term
from .applying import transform
from .memory import DEPTH, GIANT, SPAN, UNLIMITED, WORK, Desk, Shape, Share, Summary, Term
from .store import allocate, carry_on, clear, copy, draft, empty, stored, zeros
from .updates import absorb

_MODULUS, _RECIPROCAL, _WIDTH = Header.MODULUS, Header.RECIPROCAL, Header.CELL_WIDTH
_SPAN, _TAPE_LIMIT, _RESULT = Header.SPAN, Header.TAPE_LIMIT, Header.RESULT
_CALL_LIMIT = Header.CALL_LIMIT


def pass_over(d: Desk, shape: Shape, steps: int, base: int, depth: int) -> int:
    """Called by stepping code. Gives the step count after the call, or -1 to have it run."""
    if steps > d.machine[_CALL_LIMIT] or d.halt:
        return -1
    summary = derive(d, shape, steps)
    if not summary or not within_limits(d, summary, base, depth):
        return -1
    if summary.shares:
        # The stepping version stops at once, and Python takes the call from there.
        d.met_giant = 1
        d.machine[_CALL_LIMIT] = AT_ONCE
        return -1
    if steps + summary.steps > d.room or not take_effect(d, summary, base):
        return -1
    add_counts(summary, d.passed)
    d.passed_steps += summary.steps
    d.passed_calls += 1
    return steps + summary.steps


def within_limits(d: Desk, summary: Summary, base: int, depth: int) -> int:
    most = 0
    for k in range(WORK, summary.shape.peak_count):
        most = max(most, summary.peaks[k])
    return (base + most - 1 <= d.work_limit) & (depth + summary.peaks[DEPTH] <= DEEPEST_STACK)


def derive(d: Desk, shape: Shape, steps: int) -> Summary:
    """The summary of the call with `d.arguments`, or none. It leaves the machine as it was."""
    d.busy = 1
    keep_epoch(d)
    held = d.arguments[shape.parameters :]
    saved = d.scratch
    read_words(shape, held)
    copy(d.arguments, saved, shape.parameters + shape.word_count)
    summary = Summary(0)
    for _ in range(2):
        if d.full:
            empty(d)
        was_empty = d.items == 0
        copy(saved, d.arguments, shape.parameters)
        d.reached = steps
        d.top = 0
        try:
            summary = summary_of(d, shape)
            d.reached = UNLIMITED if summary.shares else steps + summary.steps
        except Abandoned:
            d.reached = steps
        write_words(shape, saved[shape.parameters :])
        if summary or not d.full or was_empty:
            break
    d.busy = 0
    return summary


def keep_epoch(d: Desk) -> None:
    """Forget everything, if something has changed that the keys leave out."""
    p = d.machine[_MODULUS]
    changed = (p != d.modulus) | (int(d.free) == 0)
    steady = d.steady
    for k in range(d.steady_count):
        value = Words(steady[2 * k])[0]
        changed |= value != steady[2 * k + 1]
        steady[2 * k + 1] = value
    d.reach = d.machine[_TAPE_LIMIT] // d.machine[_WIDTH] if p >= 2 else 0
    cells = d.cells
    placing = d.placing
    for k in range(d.reach):
        holds_residue = cells[k] < p
        changed |= holds_residue != placing[k]
        placing[k] = holds_residue
    if changed:
        d.modulus = p
        d.reciprocal = d.machine[_RECIPROCAL]
        d.multiple = UNLIMITED - UNLIMITED % max(1, p)
        for slot in range(d.slots):
            d.slot_of[max(0, d.cell_of[slot] - 1)] = 0
        clear(d.cleared, d.cleared_count)
        empty(d)


def read_words(shape: Shape, values: Words) -> None:
    for k in range(shape.word_count):
        values[k] = Words(shape.words[k])[0]


def write_words(shape: Shape, values: Words) -> None:
    for k in range(shape.word_count):
        Words(shape.words[k])[0] = values[k]


def summary_of(d: Desk, shape: Shape) -> Summary:
    carry_on(d)
    length = 1 + shape.parameters + shape.word_count
    key = draft(d, length)
    key[0] = int(shape)  # an address, and so never the kind that a block's key starts with
    copy(d.arguments, key[1:], shape.parameters)
    read_words(shape, key[1 + shape.parameters :])
    summary = Summary(stored(d, length, size(Summary)))
    if summary.finished:
        return summary
    summary.shape = shape
    summary.counts = zeros(d, shape.counters + shape.peak_count + shape.word_count)
    summary.peaks = summary.counts[shape.counters :]
    summary.words = summary.peaks[shape.peak_count :]
    summary.shares = Share(0)
    first = d.top
    summary.term_count = first  # while it is open
    caller = d.open
    d.open = summary
    summary.steps = call(shape.tracer, d.machine, summary.key[1:], summary.counts, summary.peaks)
    if summary.steps < 0:
        raise Abandoned
    d.open = caller
    summary.result = d.machine[_RESULT]
    read_words(shape, summary.words)
    gather(d, first)
    summary.term_count = d.top - first
    summary.terms = Term(allocate(d, summary.term_count * size(Term)))
    copy(Words(d.stack[first]), Words(summary.terms), summary.term_count * size(Term))
    d.top = first
    summary.finished = 1
    return summary


def note_updates(d: Desk, count: int) -> None:
    """Called by a tracer, before it calls a summarised routine and before it returns."""
    absorb(d, d.open.term_count, count)


def follow(d: Desk, shape: Shape, steps: int, base: int, depth: int) -> int:
    """Called by a tracer: adds a call to the open summary, and gives its step count after it."""
    caller = d.open
    reached = d.reached
    d.reached = UNLIMITED if caller.shares else min(UNLIMITED, reached + steps)
    callee = summary_of(d, shape)
    if d.room < UNLIMITED and (callee.shares or d.reached + callee.steps > d.room):
        raise Abandoned
    d.reached = reached
    write_words(shape, callee.words)
    d.machine[_RESULT] = callee.result

    then = d.top
    for k in range(callee.term_count):
        term = callee.terms[k]
        push_term(d, term.factor, term.block, term.source, term.target)
    compose(d, caller.term_count, then)

    peaks = caller.peaks
    own = callee.peaks
    peaks[SPAN] = max(peaks[SPAN], own[SPAN])
    peaks[DEPTH] = max(peaks[DEPTH], depth + own[DEPTH])
    for k in range(WORK, shape.peak_count):
        peaks[k] = max(peaks[k], base + own[k] - 1 if own[k] else 0)
    if callee.shares or steps + callee.steps >= GIANT:
        share = Share(allocate(d, size(Share)))
        share.next = caller.shares
        share.summary = callee
        caller.shares = share
        return steps
    add_counts(callee, caller.counts)
    return steps + callee.steps


def add_counts(summary: Summary, counts: Words) -> None:
    added = summary.counts
    for k in range(summary.shape.counters):
        counts[k] += added[k]


def slot_for(d: Desk, cell: int, register: int) -> int:
    """Called by a tracer at a cell's first use. Gives 0 if the cell cannot be given that slot."""
    slot = register + 1
    if not d.placing[cell] or slot <= 0 or slot >= d.slots or d.cell_of[slot]:
        return 0
    d.slot_of[cell] = slot
    d.cell_of[slot] = cell + 1
    return slot


def image(d: Desk, summary: Summary) -> int:
    """Transforms the vector at the start of the scratch memory into the one that follows it."""
    d.busy = 1
    done = 1
    try:
        transform(d, summary, d.scratch, d.scratch[d.slots :], d.scratch[2 * d.slots :])
    except Abandoned:
        done = 0
    d.busy = 0
    return done


def take_effect(d: Desk, summary: Summary, base: int) -> int:
    """Does all that the call does, but for its counts. Gives 0 if it did nothing."""
    if summary.term_count:
        before = d.scratch
        after = before[d.slots :]
        for slot in range(d.slots):
            before[slot] = d.cells[max(0, d.cell_of[slot] - 1)] if d.cell_of[slot] else slot == 0
        if not image(d, summary):
            return 0
        for slot in range(d.slots):
            if d.cell_of[slot]:
                d.cells[d.cell_of[slot] - 1] = after[slot]
    write_words(summary.shape, summary.words)
    d.machine[_RESULT] = summary.result
    d.machine[_SPAN] = max(d.machine[_SPAN], summary.peaks[SPAN] * d.machine[_WIDTH])
    for k in range(WORK, summary.shape.peak_count):
        if summary.peaks[k]:
            at = d.highest_at[k]
            d.highest[at] = max(d.highest[at], base + summary.peaks[k] - 1)
    return 1
