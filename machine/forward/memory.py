"""The records in which fast-forward keeps what it has derived.

A *slot* numbers a register so that a vector's are consecutive. Slot 0 always holds 1, which makes
constant terms linear. A *zone* is a run of slots: one vector, as a rule. *Work* is counted in units
of about a nanosecond.
"""

from __future__ import annotations

from ..native.records import Halves, Record, Words

WIDEST_ZONE = 1 << 16  # an entry of a block has 16 bits for its row, and 16 for its column
GIANT = 1 << 60  # the steps from which a summary leaves the adding up to Python
UNLIMITED = 1 << 62
# Residues are below this. The factor SYMBOL + 2k stands for the k-th symbol, and the next for its
# negative. A symbol is a shared word that only ever becomes a factor.
SYMBOL = 1 << 31
MOST_MASKS = 8
SALTS = 1 << 10

# The kinds of block.
IDENTITY, ENTRIES, PRODUCT, SUM = range(4)
# The peaks of a summary: the cells touched, the frames, a mask of the shared words that were used,
# and then one for the work bits of each routine.
SPAN, DEPTH, USED, WORK = range(4)
# What the kernels can want of Python, which finds the machine at the entry of the call in question.
NOTHING, MORE_ARENA, MORE_SCRATCH, BETTER_CODE, A_REST, BY_HAND = range(6)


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
    number: int  # in the order of their making
    symbolic: int
    stages: int  # the factors in a row that a circuit would take apart
    circuit: Node
    uses: int
    stamp: int  # of the symbols' values during those uses


class Term(Record):
    """Adds factor · (the slots from `source` on) · block to the slots from `target` on."""

    factor: int
    block: Block
    source: int
    target: int


class Node(Item):
    """A vector of a circuit: the sum of its terms, whose sources are addresses of earlier ones."""

    vector: Words
    columns: int
    terms: Term
    term_count: int
    later: Node


class Memo(Item):
    """The last two vectors that a block was applied to, each followed by what came out."""

    newer: Words
    older: Words


class Epoch(Item):
    """A modulus, a placing of the residues, and values of the steady words."""

    cell_of: Words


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
    bits: Words  # the bit of each in a mask
    masks: Words  # those of its summaries, the last one used first
    mask_count: int
    counters: int
    peak_count: int
    traced: int  # the work in its tracer


class Share(Record):
    """A call whose counts were too large to add to those of its caller."""

    next: Share
    summary: Summary


class Summary(Item):
    """All that one call does. Its key is its shape, arguments and the shared words that it used."""

    shape: Shape
    steps: int
    result: int
    words: Words  # the bits that it flips in each shared word, if any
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
    steady: Words  # the addresses of the words that no key holds, the symbols first
    steady_count: int
    symbol_count: int
    slots: int
    zone_of: Halves
    widest: int  # of the zones
    table_words: int
    salts: Words
    work_limit: int
    room: int  # the step of this stretch at which a call must have ended
    halt: int
    pace: int  # stepping takes 2^pace steps for a unit of work
    warm: int  # the work in a tracer from which it is worth optimising

    # Read by Python.
    wants: int
    hot: Shape  # for which better code is wanted
    refused: int  # the step of the last call that was not passed over
    reached: int  # the step of this stretch up to which all is derived
    passed: Words  # the counts of the calls passed over
    passed_calls: int
    credit: int  # the work that may still be lost against stepping
    effort: int  # all work on earlier calls
    entered: int  # the step of the present call
    spent: int  # the work on it

    # An item belongs to one epoch.
    epoch: int
    values: Words  # the modulus, the steady words and the placing
    factors: Words  # what turns each symbol into its residue, after a 0 for all other factors
    stamp: int  # changes with them
    modulus: int
    shift: int  # one less than a cell's width
    reciprocal: int  # 2^(32 + shift) / modulus
    multiple: int  # 2^31 · modulus
    reach: int  # the cells within the tape's limit
    placing: Halves
    slot_of: Halves  # by cell; 0 for one not yet met
    cell_of: Words  # by slot, plus one
    tables: Words  # the results of cached functions

    arena: Words  # the latest piece of it
    arena_end: Words
    oldest: Words  # the first piece in use
    spare: int  # the words that Python can still add
    needed: int
    free: Words
    kept: int  # the words in use
    emptied: int  # the effort when none were
    generation: int  # how often the arena has been emptied
    buckets: Words
    mask: int
    items: int

    arguments: Words
    open: Summary  # the one being traced
    beyond_open: Words  # where the next goes
    traced: int  # the work in its tracer
    opened: Words
    opened_end: Words
    updates: Update  # these two share the scratch memory
    group: Update
    most_updates: int
    written: Words  # by slot, the last run of updates that wrote it
    run: int
    stack: Term  # the terms of all open summaries
    top: int
    scratch: Words
    scratch_end: Words
    last_node: Node
    applied: int  # the work of the present application, without multiplying out
