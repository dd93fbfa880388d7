"""Sets out the memory of one engine's fast-forward, and adds to it as the kernels need more."""

import ctypes
import mmap
import random
from array import array
from collections.abc import Iterable
from itertools import pairwise

from ..native.compiled import Compiled
from ..native.records import Halves, Words, size
from ..program import Code
from ..state import DEEPEST_STACK
from ..words import Variable
from .algebra import MOST_TERMS
from .memory import MOST_MASKS, SALTS, WORK, Shape, Summary, Term, Update, WorkingState
from .scope import Scope
from .store import FIRST_BUCKETS
from .tracers import table_starts

ARENA_WORDS = 5 << 25  # summaries and blocks; when these 1.25 GiB are full, all are dropped
SCRATCH_WORDS = 1 << 25
FIRST_WORDS = 1 << 18  # of either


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
        w.steady, w.steady_count = self._holding(steady), len(steady)
        w.symbol_count, w.factors = len(scope.symbols), self._zeros(1 + 2 * len(scope.symbols))[1:]
        w.values = self._zeros(1 + len(steady) + layout.packed - layout.cells)
        w.placing = Halves(w.values[1 + len(steady) :])
        _, w.table_words = table_starts(code, scope)
        salts = random.Random(0)
        w.salts = self._holding(salts.getrandbits(63) | 1 for _ in range(SALTS))
        zones = array("I")
        for zone, (low, high) in enumerate(pairwise(scope.zone_starts)):
            zones += array("I", [zone]) * (high - low)
            w.widest = max(w.widest, high - low)
        self._blocks.append(zones)
        w.slots, w.zone_of = slots, Halves(zones.buffer_info()[0])

        w.shapes = Shape(self._zeros(size(Shape) * len(program.codes)))
        for each in scope.summarised:
            shape, words = self.shape(each), scope.key_words(each)
            shape.parameters = len(each.procedure.parameters)
            shape.words = self._holding(addresses(words))
            shape.word_count = sum(word.words for word in words)
            shape.bits = self._holding(scope.bits[v] for v in words for _ in range(v.words))
            shape.masks = self._zeros(MOST_MASKS)
            shape.counters, shape.peak_count = scope.counter_count(each), scope.peak_count(each)
        w.arguments = self._zeros(max(len(each.procedure.parameters) for each in program.codes))
        shapes = map(self.shape, scope.summarised)
        sizes = (s.parameters + s.word_count + s.counters + s.peak_count for s in shapes)
        opened = DEEPEST_STACK * (size(Summary) + max(sizes, default=0))
        w.opened = self._zeros(opened + size(Summary))
        w.opened_end = w.opened[opened:]

        w.written = self._zeros(slots)
        w.stack = Term(self._zeros((MOST_TERMS + 1) * size(Term)))
        self._scratch_words = 0
        self._pieces: list[mmap.mmap] = []
        self.add_scratch()
        self._add_piece(min(FIRST_WORDS, ARENA_WORDS))
        self.drop_summaries()

    def shape(self, code: Code) -> Shape:
        return self.working.shapes[code.index]

    def add_scratch(self) -> bool:
        """False if there can be no more."""
        w, words = self.working, min(max(FIRST_WORDS, 4 * self._scratch_words), SCRATCH_WORDS)
        if words == self._scratch_words:
            return False
        self._scratch = _mapped(words + 4 * w.slots)
        self._scratch_words, w.scratch = words, _start(self._scratch)
        w.scratch_end, w.most_updates = w.scratch[words + 4 * w.slots :], words // 2 // size(Update)
        w.updates, w.group = Update(w.scratch), Update(w.scratch[words // 2 :])
        return True

    def add_arena(self) -> bool:
        """False if there can be no more."""
        w = self.working
        # When the kernels empty the arena, they start again in its latest piece.
        while int(_start(self._pieces[0])) != int(w.oldest):
            del self._pieces[0]
        words = min(max(3 * self._held() // 2, 2 * w.needed), ARENA_WORDS - self._held())
        if words < max(w.needed, FIRST_BUCKETS):
            return False
        self._add_piece(words)
        return True

    def drop_summaries(self) -> None:
        """Keeps the latest piece of the arena, which the kernels will empty."""
        del self._pieces[:-1]
        w = self.working
        w.oldest, w.free, w.epoch, w.spare = w.arena, Words(0), 0, ARENA_WORDS - self._held()

    def _add_piece(self, words: int) -> None:
        w = self.working
        self._pieces.append(_mapped(words))
        w.arena = w.free = _start(self._pieces[-1])
        w.arena_end, w.spare = w.arena[words:], ARENA_WORDS - self._held()

    def _held(self) -> int:
        return sum(map(len, self._pieces)) // 8

    def _zeros(self, count: int) -> Words:
        self._blocks.append(block := _mapped(count + 1))
        return _start(block)

    def _holding(self, words: Iterable[int]) -> Words:
        self._blocks.append(block := array("q", words))
        return Words(block.buffer_info()[0])


def _mapped(words: int) -> mmap.mmap:
    return mmap.mmap(-1, 8 * words, access=mmap.ACCESS_COPY)


def _start(block: mmap.mmap) -> Words:
    return Words(ctypes.addressof(ctypes.c_char.from_buffer(block)))
