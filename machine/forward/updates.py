"""Kernels: turns the updates that a tracer has written down into terms."""

from ..native.records import Words, size
from .algebra import HEAD, compose, drafted_block, identity, push_term
from .memory import ENTRIES, SYMBOL, Update, WorkingState
from .store import LOW, carry_on, copy, draft


def absorb(w: WorkingState, first: int, count: int) -> None:
    """Add `count` updates to the effect that starts at term `first`."""
    updates = w.updates
    w.spent += 4 * count
    while count:
        carry_on(w)
        then = w.top
        length = count
        if not push_block(w, updates, count, 1):
            length = independent(w, updates, count)
            push_by_zones(w, updates, length)
        compose(w, first, then)
        updates = updates[length]
        count -= length


def independent(w: WorkingState, updates: Update, count: int) -> int:
    """How many updates read nothing that an earlier one wrote, so that they simply add up."""
    w.run += 1
    k = 0
    while k < count:
        source = updates[k].slots >> 32
        target = updates[k].slots & LOW
        # A swap is four updates at once, and only its first and last read their own target.
        swaps = source == target
        if swaps:
            target = updates[k + 3].slots & LOW
        if w.written[source] == w.run or (swaps and w.written[target] == w.run):
            break
        w.written[target] = w.run
        if swaps:
            w.written[source] = w.run
        k += 1 + 3 * swaps
    return k


def zones_of(w: WorkingState, update: Update) -> int:
    return w.zone_of[update.slots >> 32] << 32 | w.zone_of[update.slots & LOW]


def push_by_zones(w: WorkingState, updates: Update, count: int) -> None:
    while count:
        carry_on(w)
        wanted = zones_of(w, updates)
        taken = 0
        w.spent += 2 * count
        for k in range(count):
            chosen = zones_of(w, updates[k]) == wanted
            place = w.group[taken] if chosen else updates[k - taken]
            copy(Words(updates[k]), Words(place), size(Update))
            taken += chosen
        push_block(w, w.group, taken, 0)
        count -= taken


def push_block(w: WorkingState, updates: Update, count: int, unsorted: int) -> int:
    """Push them as one term. If `unsorted`, only where they lead from one zone to another."""
    source = LOW
    target = LOW
    last_source = 0
    last_target = 0
    for k in range(count):
        slots = updates[k].slots
        source = min(source, slots >> 32)
        target = min(target, slots & LOW)
        last_source = max(last_source, slots >> 32)
        last_target = max(last_target, slots & LOW)
    zone = w.zone_of
    scattered = (zone[source] != zone[last_source]) | (zone[target] != zone[last_target])
    if unsorted and (scattered or zone[source] == zone[target]):
        return 0

    # An inverse makes the same updates backwards and negated. Both get one order and one sign.
    k = 0
    while 2 * k < count - 1 and updates[k].slots == updates[count - 1 - k].slots:
        k += 1
    backwards = updates[k].slots > updates[count - 1 - k].slots
    start = updates[(count - 1) * backwards]
    stride = 1 - 2 * backwards
    origin = source << 32 | target
    k = 0
    while k < count and start[k * stride].slots == origin + (k << 32 | k):
        if start[k * stride].factor != start.factor:
            break
        k += 1
    if k == count and start.factor < SYMBOL:
        push_term(w, start.factor, identity(w, count), source, target)
        return 1

    p = w.modulus
    negated = 2 * start.factor > p if start.factor < SYMBOL else start.factor & 1
    entries = draft(w, HEAD + count)[HEAD:]
    if backwards:
        for k in range(count):
            entries[count - 1 - k] = packed(updates[k], origin, negated, p)
    else:
        for k in range(count):
            entries[k] = packed(updates[k], origin, negated, p)
    block = drafted_block(w, ENTRIES, last_source - source + 1, last_target - target + 1, count)
    push_term(w, p - 1 if negated else 1, block, source, target)
    return 1


def packed(update: Update, origin: int, negated: int, p: int) -> int:
    place = update.slots - origin
    negative = p - update.factor if update.factor < SYMBOL else update.factor ^ 1
    return entry(place >> 32, place & LOW, negative if negated else update.factor)


def entry(row: int, column: int, factor: int) -> int:
    return factor << 32 | row << 16 | column
