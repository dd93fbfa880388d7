"""Kernels: notices a change in what the keys leave out, and returns to what held for it before."""

from ..native.layout import Header
from ..native.records import Halves, Words, size
from .memory import SYMBOL, Epoch, WorkingState
from .store import copy, draft, empty, reduced, stored, zeros

_MODULUS, _WIDTH, _TAPE_LIMIT = Header.MODULUS, Header.CELL_WIDTH, Header.TAPE_LIMIT
_WORTH_A_WORD = 32  # the work that must have gone into each, for past epochs to be kept


def keep_epoch(w: WorkingState) -> None:
    p = w.machine[_MODULUS]
    w.reach = w.machine[_TAPE_LIMIT] // w.machine[_WIDTH] if p >= 2 else 0
    values = w.values
    changed = p != values[0]
    values[0] = p
    for k in range(w.steady_count):
        value = Words(w.steady[k])[0]
        value = value != 0 if k < w.symbol_count else value
        changed |= value != values[1 + k]
        values[1 + k] = value
    cells = w.cells
    placing = w.placing
    for k in range(w.reach):
        holds_residue = cells[k] < p
        changed |= holds_residue != placing[k]
        placing[k] = holds_residue
    w.spent += w.reach >> 2
    if changed or not w.epoch:
        w.modulus = p
        w.shift = w.machine[_WIDTH] - 1
        w.reciprocal = (1 << 32 + w.shift) // max(1, p)
        w.multiple = p << 31
        enter_epoch(w)
    for k in range(w.symbol_count):
        factor = reduced(w, Words(w.steady[k])[0])
        symbol = SYMBOL + 2 * k
        w.stamp += factor != symbol + w.factors[2 * k]
        w.factors[2 * k] = factor - symbol
        w.factors[2 * k + 1] = reduced(w, p - factor) - symbol - 1


def enter_epoch(w: WorkingState) -> None:
    if not w.free or (w.epoch and w.effort - w.emptied < _WORTH_A_WORD * w.kept):
        empty(w)
    w.epoch = 0
    w.stamp += 1
    cell_words = w.reach // 2 + 1
    length = 1 + w.steady_count + cell_words
    w.placing[w.reach] = 0
    copy(w.values, draft(w, length), length)
    epoch = Epoch(stored(w, length, size(Epoch)))
    if not epoch.cell_of:
        epoch.cell_of = zeros(w, w.slots + w.table_words + cell_words)
    w.cell_of = epoch.cell_of
    w.tables = w.cell_of[w.slots :]
    w.slot_of = Halves(w.tables[w.table_words :])
    w.epoch = int(epoch)
