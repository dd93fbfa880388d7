"""Sets out the memory of one engine's fast-forward. Only the pages that are used are taken."""

import ctypes
import mmap
from array import array
from collections.abc import Iterable
from itertools import pairwise

from ..native.compiled import Compiled
from ..native.records import Halves, Words, size
from ..program import Code
from ..words import Variable
from .algebra import MOST_TERMS
from .memory import WORK, Shape, Term, Update, WorkingState
from .scope import Scope
from .tracers import MOST_UPDATES, table_starts

ARENA_WORDS = 5 << 25  # summaries and blocks; when these 1.25 GiB are full, all are dropped
SCRATCH_WORDS = 1 << 25


class Workspace:
    def __init__(self, code: Compiled, scope: Scope, machine: Words) -> None:
        self._blocks: list[mmap.mmap | array[int]] = []
        layout, program, slots = code.layout, code.program, scope.slots
        w = self.working = WorkingState(self._zeros(size(WorkingState)))

        def addresses(words: Iterable[Variable]) -> list[int]:
            starts = ((word, int(machine[layout.variables[word] :])) for word in words)
            return [start + 8 * k for word, start in starts for k in range(word.words)]

        w.machine, w.cells = machine, Halves(machine[layout.cells :])
        w.highest, w.passed = machine[layout.highest :], self._zeros(len(scope.counters))
        w.highest_at = self._holding([0] * WORK + [each.index for each in scope.traced])
        w.plain = self._zeros(len(program.codes))
        steady = addresses(scope.steady)
        w.steady, w.steady_count = (
            self._holding(word for at in steady for word in (at, 0)),
            len(steady),
        )
        zones = array("I")
        for zone, (low, high) in enumerate(pairwise(scope.zone_starts)):
            zones += array("I", [zone]) * (high - low)
        self._blocks.append(zones)
        w.slots, w.zone_of = slots, Halves(zones.buffer_info()[0])

        w.shapes = Shape(self._zeros(size(Shape) * len(program.codes)))
        longest_key = 0
        for each in scope.summarised:
            shape, words = self.shape(each), addresses(scope.key_words(each))
            shape.parameters = len(each.procedure.parameters)
            shape.words, shape.word_count = self._holding(words), len(words)
            shape.counters, shape.peak_count = scope.counter_count(each), scope.peak_count(each)
            longest_key = max(longest_key, shape.parameters + len(words))
        w.arguments = self._zeros(longest_key)

        cell_words, (_, table_words) = layout.packed - layout.cells, table_starts(code, scope)
        w.placing = Halves(self._zeros(cell_words))
        w.cleared_count = slots + table_words
        w.cleared = w.cell_of = self._zeros(w.cleared_count)
        w.tables = w.cell_of[slots:]
        w.slot_of = Halves(self._zeros(cell_words))
        w.written = self._zeros(slots)
        w.updates, w.group = (Update(self._zeros(MOST_UPDATES * size(Update))) for _ in "ug")
        w.stack = Term(self._zeros((MOST_TERMS + 1) * size(Term)))
        scratch = SCRATCH_WORDS + 4 * slots + longest_key
        w.scratch = self._zeros(scratch)
        w.scratch_end = w.scratch[scratch:]
        w.arena = self._zeros(ARENA_WORDS)
        w.arena_end = w.arena[ARENA_WORDS:]

    def shape(self, code: Code) -> Shape:
        return self.working.shapes[code.index]

    def _zeros(self, count: int) -> Words:
        self._blocks.append(block := mmap.mmap(-1, 8 * count + 8, access=mmap.ACCESS_COPY))
        return Words(ctypes.addressof(ctypes.c_char.from_buffer(block)))

    def _holding(self, words: Iterable[int]) -> Words:
        self._blocks.append(block := array("q", words))
        return Words(block.buffer_info()[0])
