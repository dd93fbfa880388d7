"""Where everything lies in the one block of memory that generated code may touch."""

from enum import IntEnum, auto
from typing import NamedTuple

from ..program import Program
from ..state import DEEPEST_STACK
from ..words import cell_width, interval_of
from .flow import Flow
from .strategy import Strategy

OUTPUT_WORDS = 1 << 13
STACK_BYTES = 1 << 17
AT_ONCE = -(2**62)  # a limit that every step count is past
RAW_CELL = 32  # the cell width until a modulus sets one


class Header(IntEnum):
    """The first words of the block."""

    CALL_LIMIT = 0  # stop at the next call once the step count is past this
    LOOP_LIMIT = auto()  # the same for loops, from which it takes longer to resume
    STACK_FLOOR = auto()
    GAVE_UP = auto()  # the step count near a fault, plus one
    RESULT = auto()
    DUMPED = auto()
    OUTPUTS = auto()
    SEED = auto()
    RANDOM_BITS = auto()
    SPAN = auto()
    TAPE_LIMIT = auto()
    MODULUS = auto()
    RECIPROCAL = auto()
    CELL_WIDTH = auto()
    CELLS_SEEN = auto()  # cells below this lie within the span
    WATCH = auto()
    WATCHED_CHANGES = auto()
    WORKING_STATE = auto()  # the address of fast-forward's memory


class Entry(IntEnum):
    """The words of one cached call."""

    RESULT = 0
    STEPS = auto()  # 0 marks an empty entry
    HITS = auto()


class Cache(NamedTuple):
    """The results of one function, with all that each call added to the meters."""

    filled: int  # a count, then the keys in use
    entries: int
    counts: int


class Layout:
    """Offsets in 64-bit words."""

    def __init__(self, program: Program, flow: Flow, strategy: Strategy) -> None:
        self.size = len(Header)
        self.variables = {v: self._take(1) for v in program.shared if v.length is None}
        self.functions = self._take(len(program.codes))  # each code's current address
        self.highest = self._take(len(program.codes))
        self.counters = self._take(len(flow.edges))
        self.caches = {
            code: Cache(*map(self._take, (n + 1, n * len(Entry), n * len(flow.counters[code]))))
            for code, n in strategy.keys.items()
        }
        for variable in program.shared + program.inputs + program.tables:
            if variable not in self.variables:
                self.variables[variable] = self._take(variable.words)

        # The tape is worked on as one 32-bit cell per register, and exchanged as packed bytes.
        narrowest = RAW_CELL
        if program.modulus is not None:
            narrowest = cell_width(max(2, interval_of(program.modulus).low))
        self.cells = self._take(program.catalytic_bits // narrowest // 2 + 2)
        self.packed_words = program.catalytic_bits // 64 + 3
        self.packed = self._take(self.packed_words)
        self.output = self._take(OUTPUT_WORDS)
        self.dump = self._take((DEEPEST_STACK + 1) * (2 + max(map(len, program.live))))

    def _take(self, words: int) -> int:
        self.size += words
        return self.size - words
