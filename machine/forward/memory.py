"""The records in which fast-forward keeps what it has derived.

A *slot* numbers a register so that a vector's are consecutive. Slot 0 always holds 1, which makes
constant terms linear. A *zone* is a run of slots: one vector, as a rule.
"""

from __future__ import annotations

from ..native.records import Halves, Record, Words

WIDEST_ZONE = 1 << 16  # an entry of a block has 16 bits for its row, and 16 for its column
GIANT = 1 << 60  # the steps from which a summary leaves the adding up to Python
UNLIMITED = 1 << 62

# The kinds of block.
IDENTITY, ENTRIES, PRODUCT, SUM = range(4)
# The peaks of a summary: cells touched, frames, and then one for the work bits of each routine.
SPAN, DEPTH, WORK = range(3)


class Item(Record):
    """Something that is stored once for each key."""

    next: Item
    hash: int
    length: int
    key: Words


class Block(Item):
    """A matrix, which does not know the slots that it is placed at."""

    kind: int
    rows: int
    columns: int
    parts: Words  # packed entries; or left, shift and right; or terms
    count: int  # the words of `parts`
    uses: int
    last: Words  # the vector that a summary last applied it to, and then what came out


class Term(Record):
    """Adds factor · (the slots from `source` on) · block to the slots from `target` on."""

    factor: int
    block: Block
    source: int
    target: int


class Update(Record):
    """One traced instruction: a slot gains a multiple of another."""

    slots: int  # the source, above the target's 32 bits
    factor: int


class Shape(Record):
    """What all summaries of one routine have in common."""

    tracer: int
    parameters: int
    words: Words  # the addresses of the shared words in its key
    word_count: int
    counters: int
    peak_count: int


class Share(Record):
    """A call whose counts were too large to add to those of its caller."""

    next: Share
    summary: Summary


class Summary(Item):
    """All that one call does. Its key is its shape, arguments and shared words."""

    shape: Shape
    finished: int
    steps: int
    result: int
    words: Words  # the shared words afterwards
    counts: Words
    peaks: Words
    shares: Share
    terms: Term  # the effect on the registers is the identity, plus these
    term_count: int


class WorkingState(Record):
    """The whole working state of one engine's fast-forward."""

    # Set by Python.
    machine: Words  # the block of layout.py
    cells: Halves
    highest: Words
    highest_at: Words  # where each of a summary's peaks goes in that
    shapes: Shape  # by routine
    plain: Words  # each routine's stepping version
    steady: Words  # pairs: the address of a word that no key holds, and its value in this epoch
    steady_count: int
    slots: int
    zone_of: Halves
    work_limit: int
    room: int  # the step of this stretch at which a call must have ended
    halt: int

    # Read by Python.
    busy: int
    reached: int  # the step of this stretch up to which all is derived
    passed: Words  # the counts of the calls passed over
    passed_steps: int
    passed_calls: int
    met_giant: int

    # An epoch lasts while the modulus, the placing of residues and the steady words stay.
    modulus: int
    reciprocal: int
    multiple: int  # the last multiple of the modulus up to 2^62
    reach: int  # the cells within the tape's limit
    placing: Halves
    slot_of: Halves  # by cell; 0 for one not yet met
    cell_of: Words  # by slot, plus one
    tables: Words  # the results of cached functions
    cleared: Words  # the last two, which an epoch starts as zeros
    cleared_count: int

    arena: Words
    arena_end: Words
    free: Words
    full: int
    generation: int  # how often the arena has been emptied
    buckets: Words
    mask: int
    items: int

    arguments: Words
    open: Summary  # the one being traced
    updates: Update
    group: Update
    written: Words  # by slot, the last run of updates that wrote it
    run: int
    stack: Term  # the terms of all open summaries
    top: int
    scratch: Words
    scratch_end: Words
    work: int
