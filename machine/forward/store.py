"""Kernels: bounded memory, and the table in which equal things are stored once."""

from ..native.layout import Header
from ..native.records import (
    Abandoned,
    Words,
    high_product,
    stack_pointer,
    unsigned_min,
    volatile,
)
from .memory import Item, WorkingState

FIRST_BUCKETS = 1 << 12
_STACK_FLOOR = Header.STACK_FLOOR
_ODD = 0x2545F4914F6CDD1D


def reduced(w: WorkingState, word: int) -> int:
    p = w.modulus
    near = word - high_product(word, w.reciprocal) * p
    return unsigned_min(near, near - p)


def carry_on(w: WorkingState) -> None:
    if volatile(w.halt) or stack_pointer() < w.machine[_STACK_FLOOR]:
        raise Abandoned


def clear(words: Words, count: int) -> None:
    for k in range(count):
        words[k] = 0


def copy(source: Words, target: Words, count: int) -> None:
    for k in range(count):
        target[k] = source[k]


def draft(w: WorkingState, count: int) -> Words:
    """Room for that many words, which the next allocation takes."""
    if int(w.free[count:]) > int(w.arena_end):
        w.full = 1
        raise Abandoned
    return w.free


def allocate(w: WorkingState, count: int) -> Words:
    words = draft(w, count)
    w.free = words[count:]
    return words


def zeros(w: WorkingState, count: int) -> Words:
    words = allocate(w, count)
    clear(words, count)
    return words


def empty(w: WorkingState) -> None:
    w.free = w.arena
    w.full = 0
    w.generation += 1
    w.items = 0
    w.mask = FIRST_BUCKETS - 1
    w.buckets = zeros(w, FIRST_BUCKETS)


def stored(w: WorkingState, length: int, size: int) -> Item:
    """The item whose key was just drafted. A new one has `size` words, and is zero at first."""
    key = w.free
    code = length
    for k in range(length):
        word = key[k] + (k + 1) * _ODD
        code += (word ^ word >> 31) * _ODD
    code ^= code >> 32
    item = Item(w.buckets[code & w.mask])
    while item:
        if item.hash == code and item.length == length and equal(item.key, key, length):
            return item
        item = item.next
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
