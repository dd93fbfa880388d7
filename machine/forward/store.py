"""Kernels: bounded memory, and the table in which equal things are stored once."""

from ..native.layout import Header
from ..native.records import Abandoned, Words, stack_pointer, volatile
from .memory import A_REST, MORE_ARENA, MORE_SCRATCH, SALTS, Item, WorkingState

FIRST_BUCKETS = 1 << 12
_STACK_FLOOR = Header.STACK_FLOOR
LOW = (1 << 32) - 1  # which tells the processor that a number is short
_A_LOOK = 20
_ODD = 0x2545F4914F6CDD1D


def reduced(w: WorkingState, word: int) -> int:
    return remainder(word, w.modulus, w.reciprocal, w.shift)


def remainder(word: int, p: int, reciprocal: int, shift: int) -> int:
    """Of a word below 2^31 · p, by Barrett's method. Its short products suit vector units."""
    near = word - ((word >> shift & LOW) * (reciprocal & LOW) >> 32) * (p & LOW)
    near = near - p if near >= p else near
    return near - p if near >= p else near


def balance(w: WorkingState) -> int:
    """The credit, if the present call ended where its derivation has got to."""
    return w.credit + (w.reached - w.entered >> w.pace) - w.spent


def ask_for(w: WorkingState, wanted: int) -> None:
    w.wants = wanted
    raise Abandoned


def carry_on(w: WorkingState) -> None:
    if volatile(w.halt) or stack_pointer() < w.machine[_STACK_FLOOR]:
        raise Abandoned
    if balance(w) < 0:
        ask_for(w, A_REST)


def clear(words: Words, count: int) -> None:
    for k in range(count):
        words[k] = 0


def copy(source: Words, target: Words, count: int) -> None:
    for k in range(count):
        target[k] = source[k]


def draft(w: WorkingState, count: int) -> Words:
    """Room for that many words, which the next allocation takes."""
    if int(w.free[count:]) > int(w.arena_end):
        w.needed = count
        ask_for(w, MORE_ARENA)
    return w.free


def has_room(w: WorkingState, count: int) -> int:
    """Whether that many words can be had without dropping anything."""
    return (int(w.free[2 * count :]) < int(w.arena_end)) | (2 * count < w.spare)


def beyond(w: WorkingState, scratch: Words, count: int) -> Words:
    """The scratch memory that is left when `count` words are taken."""
    if int(scratch[count:]) > int(w.scratch_end):
        ask_for(w, MORE_SCRATCH)
    return scratch[count:]


def allocate(w: WorkingState, count: int) -> Words:
    words = draft(w, count)
    w.free = words[count:]
    w.kept += count
    w.spent += count
    return words


def zeros(w: WorkingState, count: int) -> Words:
    words = allocate(w, count)
    clear(words, count)
    return words


def empty(w: WorkingState) -> None:
    w.free = w.arena
    w.oldest = w.arena
    w.kept = 0
    w.emptied = w.effort
    w.epoch = 0
    w.generation += 1
    w.items = 0
    w.mask = FIRST_BUCKETS - 1
    w.buckets = zeros(w, FIRST_BUCKETS)


def hashed(w: WorkingState, key: Words, length: int) -> int:
    """One key never has the same hash in two epochs, as the last steps can be undone."""
    code = w.epoch
    salts = w.salts
    for k in range(length):
        code += key[k] * salts[k & SALTS - 1]
    w.spent += _A_LOOK + length
    code = (code ^ code >> 32) * _ODD
    return code ^ code >> 32


def found(w: WorkingState, key: Words, length: int, code: int) -> Item:
    item = Item(w.buckets[code & w.mask])
    while item:
        if item.hash == code and item.length == length and equal(item.key, key, length):
            break
        item = item.next
    return item


def stored(w: WorkingState, length: int, size: int) -> Item:
    """The item whose key was just drafted. A new one has `size` words, and is zero at first."""
    key = w.free
    code = hashed(w, key, length)
    item = found(w, key, length, code)
    if item:
        return item
    allocate(w, length)
    item = Item(zeros(w, size))
    item.hash = code
    item.length = length
    item.key = key
    if w.items > w.mask:
        spread(w)
    w.items += 1
    link(w, item)
    return item


def equal(a: Words, b: Words, count: int) -> int:
    differences = 0
    for k in range(count):
        differences |= a[k] ^ b[k]
    return differences == 0


def link(w: WorkingState, item: Item) -> None:
    item.next = Item(w.buckets[item.hash & w.mask])
    w.buckets[item.hash & w.mask] = int(item)


def spread(w: WorkingState) -> None:
    old = w.buckets
    count = w.mask + 1
    w.buckets = zeros(w, 4 * count)
    w.mask = 4 * count - 1
    for k in range(count):
        item = Item(old[k])
        while item:
            following = item.next
            link(w, item)
            item = following
