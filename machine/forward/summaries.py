"""Kernels: finds or derives the summary of a call, and passes over the call with it."""

from ..native.layout import AT_ONCE, Header
from ..native.records import Abandoned, Words, call, size
from ..state import DEEPEST_STACK
from .algebra import compose, gather, push_term
from .applying import transform
from .memory import DEPTH, GIANT, SPAN, UNLIMITED, WORK, Shape, Share, Summary, Term, WorkingState
from .store import allocate, carry_on, clear, copy, draft, empty, stored, zeros
from .updates import absorb

_MODULUS, _RECIPROCAL, _WIDTH = Header.MODULUS, Header.RECIPROCAL, Header.CELL_WIDTH
_SPAN, _TAPE_LIMIT, _RESULT = Header.SPAN, Header.TAPE_LIMIT, Header.RESULT
_CALL_LIMIT = Header.CALL_LIMIT


def pass_over(w: WorkingState, shape: Shape, steps: int, base: int, depth: int) -> int:
    """Called by stepping code. Gives the step count after the call, or -1 to have it run."""
    if steps > w.machine[_CALL_LIMIT] or w.halt:
        return -1
    summary = derive(w, shape, steps)
    if not summary or not within_limits(w, summary, base, depth):
        return -1
    if summary.shares:
        # The stepping version stops at once, and Python takes the call from there.
        w.met_giant = 1
        w.machine[_CALL_LIMIT] = AT_ONCE
        return -1
    if steps + summary.steps > w.room or not take_effect(w, summary, base):
        return -1
    add_counts(summary, w.passed)
    w.passed_steps += summary.steps
    w.passed_calls += 1
    return steps + summary.steps


def within_limits(w: WorkingState, summary: Summary, base: int, depth: int) -> int:
    most = 0
    for k in range(WORK, summary.shape.peak_count):
        most = max(most, summary.peaks[k])
    return (base + most - 1 <= w.work_limit) & (depth + summary.peaks[DEPTH] <= DEEPEST_STACK)


def derive(w: WorkingState, shape: Shape, steps: int) -> Summary:
    """The summary of the call with `w.arguments`, or none. It leaves the machine as it was."""
    w.busy = 1
    keep_epoch(w)
    held = w.arguments[shape.parameters :]
    saved = w.scratch
    read_words(shape, held)
    copy(w.arguments, saved, shape.parameters + shape.word_count)
    summary = Summary(0)
    for _ in range(2):
        if w.full:
            empty(w)
        was_empty = w.items == 0
        copy(saved, w.arguments, shape.parameters)
        w.reached = steps
        w.top = 0
        try:
            summary = summary_of(w, shape)
            w.reached = UNLIMITED if summary.shares else steps + summary.steps
        except Abandoned:
            w.reached = steps
        write_words(shape, saved[shape.parameters :])
        if summary or not w.full or was_empty:
            break
    w.busy = 0
    return summary


def keep_epoch(w: WorkingState) -> None:
    """Forget everything, if something has changed that the keys leave out."""
    p = w.machine[_MODULUS]
    changed = (p != w.modulus) | (int(w.free) == 0)
    steady = w.steady
    for k in range(w.steady_count):
        value = Words(steady[2 * k])[0]
        changed |= value != steady[2 * k + 1]
        steady[2 * k + 1] = value
    w.reach = w.machine[_TAPE_LIMIT] // w.machine[_WIDTH] if p >= 2 else 0
    cells = w.cells
    placing = w.placing
    for k in range(w.reach):
        holds_residue = cells[k] < p
        changed |= holds_residue != placing[k]
        placing[k] = holds_residue
    if changed:
        w.modulus = p
        w.reciprocal = w.machine[_RECIPROCAL]
        w.multiple = UNLIMITED - UNLIMITED % max(1, p)
        for slot in range(w.slots):
            w.slot_of[max(0, w.cell_of[slot] - 1)] = 0
        clear(w.cleared, w.cleared_count)
        empty(w)


def read_words(shape: Shape, values: Words) -> None:
    for k in range(shape.word_count):
        values[k] = Words(shape.words[k])[0]


def write_words(shape: Shape, values: Words) -> None:
    for k in range(shape.word_count):
        Words(shape.words[k])[0] = values[k]


def summary_of(w: WorkingState, shape: Shape) -> Summary:
    carry_on(w)
    length = 1 + shape.parameters + shape.word_count
    key = draft(w, length)
    key[0] = int(shape)  # an address, and so never the kind that a block's key starts with
    copy(w.arguments, key[1:], shape.parameters)
    read_words(shape, key[1 + shape.parameters :])
    summary = Summary(stored(w, length, size(Summary)))
    if summary.finished:
        return summary
    summary.shape = shape
    summary.counts = zeros(w, shape.counters + shape.peak_count + shape.word_count)
    summary.peaks = summary.counts[shape.counters :]
    summary.words = summary.peaks[shape.peak_count :]
    summary.shares = Share(0)
    first = w.top
    summary.term_count = first  # while it is open
    caller = w.open
    w.open = summary
    summary.steps = call(shape.tracer, w.machine, summary.key[1:], summary.counts, summary.peaks)
    if summary.steps < 0:
        raise Abandoned
    w.open = caller
    summary.result = w.machine[_RESULT]
    read_words(shape, summary.words)
    gather(w, first)
    summary.term_count = w.top - first
    summary.terms = Term(allocate(w, summary.term_count * size(Term)))
    copy(Words(w.stack[first]), Words(summary.terms), summary.term_count * size(Term))
    w.top = first
    summary.finished = 1
    return summary


def note_updates(w: WorkingState, count: int) -> None:
    """Called by a tracer, before it calls a summarised routine and before it returns."""
    absorb(w, w.open.term_count, count)


def follow(w: WorkingState, shape: Shape, steps: int, base: int, depth: int) -> int:
    """Called by a tracer: adds a call to the open summary, and gives its step count after it."""
    caller = w.open
    reached = w.reached
    w.reached = UNLIMITED if caller.shares else min(UNLIMITED, reached + steps)
    callee = summary_of(w, shape)
    if w.room < UNLIMITED and (callee.shares or w.reached + callee.steps > w.room):
        raise Abandoned
    w.reached = reached
    write_words(shape, callee.words)
    w.machine[_RESULT] = callee.result

    then = w.top
    for k in range(callee.term_count):
        term = callee.terms[k]
        push_term(w, term.factor, term.block, term.source, term.target)
    compose(w, caller.term_count, then)

    peaks = caller.peaks
    own = callee.peaks
    peaks[SPAN] = max(peaks[SPAN], own[SPAN])
    peaks[DEPTH] = max(peaks[DEPTH], depth + own[DEPTH])
    for k in range(WORK, shape.peak_count):
        peaks[k] = max(peaks[k], base + own[k] - 1 if own[k] else 0)
    if callee.shares or steps + callee.steps >= GIANT:
        share = Share(allocate(w, size(Share)))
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


def slot_for(w: WorkingState, cell: int, register: int) -> int:
    """Called by a tracer at a cell's first use. Gives 0 if the cell cannot be given that slot."""
    slot = register + 1
    if not w.placing[cell] or slot <= 0 or slot >= w.slots or w.cell_of[slot]:
        return 0
    w.slot_of[cell] = slot
    w.cell_of[slot] = cell + 1
    return slot


def image(w: WorkingState, summary: Summary) -> int:
    """Transforms the vector at the start of the scratch memory into the one that follows it."""
    w.busy = 1
    done = 1
    try:
        transform(w, summary, w.scratch, w.scratch[w.slots :], w.scratch[2 * w.slots :])
    except Abandoned:
        done = 0
    w.busy = 0
    return done


def take_effect(w: WorkingState, summary: Summary, base: int) -> int:
    """Does all that the call does, but for its counts. Gives 0 if it did nothing."""
    if summary.term_count:
        before = w.scratch
        after = before[w.slots :]
        for slot in range(w.slots):
            before[slot] = w.cells[max(0, w.cell_of[slot] - 1)] if w.cell_of[slot] else slot == 0
        if not image(w, summary):
            return 0
        for slot in range(w.slots):
            if w.cell_of[slot]:
                w.cells[w.cell_of[slot] - 1] = after[slot]
    write_words(summary.shape, summary.words)
    w.machine[_RESULT] = summary.result
    w.machine[_SPAN] = max(w.machine[_SPAN], summary.peaks[SPAN] * w.machine[_WIDTH])
    for k in range(WORK, summary.shape.peak_count):
        if summary.peaks[k]:
            at = w.highest_at[k]
            w.highest[at] = max(w.highest[at], base + summary.peaks[k] - 1)
    return 1
