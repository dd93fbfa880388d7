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
from .memory import Desk, Item

FIRST_BUCKETS = 1 << 12
_STACK_FLOOR = Header.STACK_FLOOR
_ODD = 0x2545F4914F6CDD1D


def reduced(d: Desk, word: int) -> int:
    p = d.modulus
    near = word - high_product(word, d.reciprocal) * p
    return unsigned_min(near, near - p)


def carry_on(d: Desk) -> None:
    if volatile(d.halt) or stack_pointer() < d.machine[_STACK_FLOOR]:
        raise Abandoned


def clear(words: Words, count: int) -> None:
    for k in range(count):
        words[k] = 0


def copy(source: Words, target: Words, count: int) -> None:
    for k in range(count):
        target[k] = source[k]


def draft(d: Desk, count: int) -> Words:
    """Room for that many words, which the next allocation takes."""
    if int(d.free[count:]) > int(d.arena_end):
        d.full = 1
        raise Abandoned
    return d.free


def allocate(d: Desk, count: int) -> Words:
    words = draft(d, count)
    d.free = words[count:]
    return words


def zeros(d: Desk, count: int) -> Words:
    words = allocate(d, count)
    clear(words, count)
    return words


def empty(d: Desk) -> None:
    d.free = d.arena
    d.full = 0
    d.generation += 1
    d.items = 0
    d.mask = FIRST_BUCKETS - 1
    d.buckets = zeros(d, FIRST_BUCKETS)


def stored(d: Desk, length: int, size: int) -> Item:
    """The item whose key was just drafted. A new one has `size` words, and is zero at first."""
    key = d.free
    code = length
    for k in range(length):
        word = key[k] + (k + 1) * _ODD
        code += (word ^ word >> 31) * _ODD
    code ^= code >> 32
    item = Item(d.buckets[code & d.mask])
    while item:
        if item.hash == code and item.length == length and equal(item.key, key, length):
            return item
        item = item.next
    allocate(d, length)
    item = Item(zeros(d, size))
    item.hash = code
    item.length = length
    item.key = key
    if d.items > d.mask:
        spread(d)
    d.items += 1
    link(d, item)
    return item


def equal(a: Words, b: Words, count: int) -> int:
    differences = 0
    for k in range(count):
        differences |= a[k] ^ b[k]
    return differences == 0


def link(d: Desk, item: Item) -> None:
    item.next = Item(d.buckets[item.hash & d.mask])
    d.buckets[item.hash & d.mask] = int(item)


def spread(d: Desk) -> None:
    old = d.buckets
    count = d.mask + 1
    d.buckets = zeros(d, 4 * count)
    d.mask = 4 * count - 1
    for k in range(count):
        item = Item(old[k])
        while item:
            following = item.next
            link(d, item)
            item = following
