"""Kernels: finds or derives the summary of a call, and passes over the call with it."""

from ..native.layout import AT_ONCE, Header
from ..native.records import Abandoned, Words, call, size
from ..state import DEEPEST_STACK
from .algebra import compose, gather, push_term
from .applying import transform
from .epochs import keep_epoch
from .memory import (
    A_REST,
    BETTER_CODE,
    BY_HAND,
    DEPTH,
    GIANT,
    MOST_MASKS,
    SPAN,
    UNLIMITED,
    USED,
    WORK,
    Item,
    Shape,
    Share,
    Summary,
    Term,
    WorkingState,
)
from .store import allocate, ask_for, balance, carry_on, clear, copy, draft, found, hashed, stored
from .updates import absorb

SAVINGS = 2 * 10**9  # the most work that is kept of past gains
OPTIMISING = 2 * 10**8  # about what it costs
_A_GATE = 100
_WIDTH, _SPAN, _RESULT = Header.CELL_WIDTH, Header.SPAN, Header.RESULT
_CALL_LIMIT = Header.CALL_LIMIT


def pass_over(w: WorkingState, shape: Shape, steps: int, base: int, depth: int) -> int:
    """Called by stepping code. Gives the step count after the call, or -1 to have it run."""
    if steps > w.machine[_CALL_LIMIT] or w.halt:
        return -1
    after = attempt(w, shape, steps, base, depth)
    # Work that has led to no call being passed over may still serve the calls inside this one.
    w.credit = min(balance(w), SAVINGS if after >= 0 else w.credit)
    w.effort += w.spent
    if after < 0:
        w.refused = steps
        if w.credit < 0 and not w.wants:
            w.wants = A_REST
        if w.wants:
            w.machine[_CALL_LIMIT] = AT_ONCE  # so the stepping version stops on entry
    return after


def attempt(w: WorkingState, shape: Shape, steps: int, base: int, depth: int) -> int:
    summary = derive(w, shape, steps)
    if not summary:
        return -1
    if not within_limits(w, summary, base, depth):
        w.reached = steps
    elif summary.shares:
        w.wants = BY_HAND
    elif steps + summary.steps <= w.room:
        if take_effect(w, summary, base):
            add_counts(summary, w.passed)
            w.passed_calls += 1
            return steps + summary.steps
        w.reached = w.reached if w.wants else steps
    return -1


def within_limits(w: WorkingState, summary: Summary, base: int, depth: int) -> int:
    most = 0
    for k in range(WORK, summary.shape.peak_count):
        most = max(most, summary.peaks[k])
    return (base + most - 1 <= w.work_limit) & (depth + summary.peaks[DEPTH] <= DEEPEST_STACK)


def derive(w: WorkingState, shape: Shape, steps: int) -> Summary:
    """The summary of the call with `w.arguments`, or none. It leaves the machine as it was."""
    w.entered = steps
    w.reached = steps
    w.spent = _A_GATE
    if not shape.tracer:
        w.wants = BY_HAND
        return Summary(0)
    saved = w.opened
    w.beyond_open = saved[shape.word_count :]
    w.top = 0
    read_words(shape, saved, -1)
    summary = Summary(0)
    try:
        keep_epoch(w)
        summary = summary_of(w, shape)
        w.reached = UNLIMITED if summary.shares else steps + summary.steps
    except Abandoned:
        for k in range(shape.word_count):
            Words(shape.words[k])[0] = saved[k]
    return summary


def read_words(shape: Shape, values: Words, mask: int) -> None:
    words = shape.words
    bits = shape.bits
    for k in range(shape.word_count):
        values[k] = Words(words[k])[0] if bits[k] & mask else 0


def flip_words(summary: Summary) -> None:
    if summary.words:
        for k in range(summary.shape.word_count):
            Words(summary.shape.words[k])[0] ^= summary.words[k]


def drafted_key(w: WorkingState, shape: Shape, arguments: Words, mask: int) -> int:
    """Gives its length. It starts with an address, and so not like that of a block."""
    length = 2 + shape.parameters + shape.word_count
    key = draft(w, length)
    key[0] = int(shape)
    key[1] = mask
    copy(arguments, key[2:], shape.parameters)
    read_words(shape, key[2 + shape.parameters :], mask)
    return length


def summary_of(w: WorkingState, shape: Shape) -> Summary:
    """A summary serves every call that agrees with its own on the words that it used."""
    carry_on(w)
    masks = shape.masks
    for k in range(shape.mask_count):
        mask = masks[k]
        length = drafted_key(w, shape, w.arguments, mask)
        summary = Summary(found(w, w.free, length, hashed(w, w.free, length)))
        if summary:
            masks[k] = masks[0]
            masks[0] = mask
            return summary
    if shape.traced > w.warm and balance(w) > OPTIMISING:
        w.hot = shape
        ask_for(w, BETTER_CODE)
    return traced(w, shape)


def traced(w: WorkingState, shape: Shape) -> Summary:
    """Follows a call, and leaves the shared words as they were."""
    opened = Summary(w.beyond_open)
    arguments = Words(opened[1])
    opened.counts = arguments[shape.parameters :]
    opened.peaks = opened.counts[shape.counters :]
    opened.words = opened.peaks[shape.peak_count :]
    w.beyond_open = opened.words[shape.word_count :]
    if int(w.beyond_open) > int(w.opened_end):
        raise Abandoned
    copy(w.arguments, arguments, shape.parameters)
    clear(opened.counts, shape.counters + shape.peak_count)
    read_words(shape, opened.words, -1)
    opened.shares = Share(0)
    first = w.top
    opened.term_count = first  # while it is open
    caller = w.open
    w.open = opened
    work = w.traced
    w.traced = 0
    steps = call(shape.tracer, w.machine, arguments, opened.counts, opened.peaks)
    if steps < 0:
        raise Abandoned
    w.open = caller
    shape.traced += w.traced
    w.spent += w.traced
    w.traced = work
    w.beyond_open = Words(opened)

    flipped = 0
    for k in range(shape.word_count):
        opened.words[k] ^= Words(shape.words[k])[0]
        Words(shape.words[k])[0] ^= opened.words[k]
        flipped |= opened.words[k]
    gather(w, first)
    terms = Term(allocate(w, (w.top - first) * size(Term)))
    copy(Words(w.stack[first]), Words(terms), (w.top - first) * size(Term))
    counts = shared_copy(w, opened.counts, shape.counters + shape.peak_count + shape.word_count)
    length = drafted_key(w, shape, arguments, noted_mask(shape, opened.peaks[USED]))
    summary = Summary(stored(w, length, size(Summary)))
    summary.shape = shape
    summary.steps = steps
    summary.result = w.machine[_RESULT]
    summary.counts = counts
    summary.peaks = counts[shape.counters :]
    summary.words = summary.peaks[shape.peak_count :] if flipped else Words(0)
    summary.shares = opened.shares
    summary.terms = terms
    summary.term_count = w.top - first
    w.top = first
    return summary


def shared_copy(w: WorkingState, words: Words, count: int) -> Words:
    """Many summaries have the same counts. One copy saves memory, and stays in the cache."""
    key = draft(w, 1 + count)
    key[0] = -2  # with which no other key starts
    copy(words, key[1:], count)
    return stored(w, 1 + count, size(Item)).key[1:]


def noted_mask(shape: Shape, mask: int) -> int:
    """Where the calls of a routine use too many different sets of words, all words count."""
    for k in range(shape.mask_count):
        if shape.masks[k] == mask:
            return mask
    if shape.mask_count == MOST_MASKS:
        return -1
    shape.masks[shape.mask_count] = -1 if shape.mask_count == MOST_MASKS - 1 else mask
    shape.mask_count += 1
    return shape.masks[shape.mask_count - 1]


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
    flip_words(callee)
    w.machine[_RESULT] = callee.result

    if callee.term_count:
        then = w.top
        for k in range(callee.term_count):
            term = callee.terms[k]
            push_term(w, term.factor, term.block, term.source, term.target)
        compose(w, caller.term_count, then)

    peaks = caller.peaks
    own = callee.peaks
    peaks[SPAN] = max(peaks[SPAN], own[SPAN])
    peaks[DEPTH] = max(peaks[DEPTH], depth + own[DEPTH])
    peaks[USED] |= own[USED]
    w.spent += shape.counters + shape.peak_count >> 1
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


def want(w: WorkingState, wanted: int) -> None:
    """Called by a tracer that is about to give up."""
    w.wants = wanted


def image(w: WorkingState, summary: Summary) -> int:
    """Transforms the vector at the start of the scratch memory into the one that follows it."""
    try:
        transform(w, summary, w.scratch, w.scratch[w.slots :], w.scratch[2 * w.slots :])
    except Abandoned:
        return 0
    return 1


def take_effect(w: WorkingState, summary: Summary, base: int) -> int:
    """Does all that the call does, but for its counts. Gives 0 if it did nothing."""
    if summary.term_count:
        before = w.scratch
        after = before[w.slots :]
        w.spent += 2 * w.slots
        for slot in range(w.slots):
            before[slot] = w.cells[max(0, w.cell_of[slot] - 1)] if w.cell_of[slot] else slot == 0
        if not image(w, summary):
            return 0
        for slot in range(w.slots):
            if w.cell_of[slot]:
                w.cells[w.cell_of[slot] - 1] = after[slot]
    flip_words(summary)
    w.machine[_RESULT] = summary.result
    w.machine[_SPAN] = max(w.machine[_SPAN], summary.peaks[SPAN] * w.machine[_WIDTH])
    for k in range(WORK, summary.shape.peak_count):
        if summary.peaks[k]:
            at = w.highest_at[k]
            w.highest[at] = max(w.highest[at], base + summary.peaks[k] - 1)
    return 1
