"""Runs a translated program, and lets the reference engine take the steps at which it pauses.

Translated code stops by raising, just before an instruction. Python's traceback then has every
frame's line and words, which is the machine's stack. So a stop is exact, and nothing is redone.
"""

import time
from collections.abc import Hashable
from operator import ge
from traceback import walk_tb
from types import TracebackType
from typing import Any

from attrs import define

from .. import reference
from ..errors import Fault, OverBudget
from ..instructions import BitOp
from ..state import DEEPEST_STACK, Frame, Setup, State
from ..tapes import flip_bits, read_bits
from ..words import Variable, cell_width
from .translation import FILE, MOST_CACHED_LEVELS, translated

TURN = 0.2  # seconds between reports of progress
STRIDE = 1 << 16  # steps between looks at the clock
WORTH_ENTERING = 40  # steps
MOST_ENTRIES = 1 << 16  # of one cache
_DEEPEST = 100  # calls on Python's own stack


class Pause(Exception):
    """The reference engine is to take the next step."""


@define
class Entry:
    """A call that has been made once. Its hits are multiplied out, as if each had run."""

    result: int
    steps: int
    base: int  # up to so many work bits below it, a call raises no meter
    counts: list[tuple[int, int]]  # how often it ran each block
    hits: int = 0


class QuickEngine:
    def __init__(self, setup: Setup) -> None:
        self.setup, self.program = setup, setup.program
        self._code = code = translated(setup.program)
        self._names = names = code.statements.names
        self._counts = [0] * len(code.blocks)
        self._cells: dict[int, int] = {}  # those in use; the tape has what they held when fetched
        self._probed: dict[int, int] = {}  # whether each of these cells holds a residue
        self._caches: dict[int, dict[Hashable, Entry]] = {c.index: {} for c in code.cached}
        self._blocks = {
            own.index: sorted({k for c in tree for k in code.block_at[c.entry : c.end]})
            for own, tree in code.cached.items()
        }
        self._left: tuple[int, list[int]] = 0, []  # the modulus and the meters, when last it ran
        # The global names of the translated code. `steps` counts from where that was entered.
        self._globals: dict[str, Any] = {
            **code.statements.constants,
            **{names[word]: values for word, values in setup.inputs.items()},
            **{names[table]: table.constants for table in self.program.tables},
            **{f"cache{k}": entries for k, entries in self._caches.items()},
            **{name: getattr(self, name) for name in _HELPERS},
            **{"counts": self._counts, "cells": self._cells, "absent": Entry(0, 0, -1, [])},
            **{"draw": setup.draw, "Pause": Pause},
        }
        self._modulus_name = names[p] if isinstance(p := self.program.modulus, Variable) else "p"
        self._globals[self._modulus_name] = p or 0
        exec(code.compiled, self._globals)

    def advance(self, state: State, target: int, depth: int) -> None:
        """Run towards step `target` for one turn."""
        self._state, self._deadline = state, time.perf_counter() + TURN
        paused = False
        while state.steps < target and len(state.frames) >= depth:
            worth_it = target - state.steps >= WORTH_ENTERING and not paused
            if worth_it and state.frames[-1].pc in self._code.starts:
                paused = self._enter(state, target - state.steps)
            else:
                reference.step(self.setup, state)
                paused = False
            if time.perf_counter() > self._deadline and not paused:
                return

    def _enter(self, state: State, room: int) -> bool:
        """Run the top frame until it returns. True if it has paused before that."""
        frame, own = state.frames[-1], self._globals
        code = self.program.code_at[frame.pc]
        own.update({self._names[w]: x for w, x in (*state.shared.items(), *state.arrays.items())})
        own.update(state=state, highest=state.highest, steps=0, limit=min(room, STRIDE))
        self._room = room
        if not self._entries_hold(state):
            self.renew()
        depth = min(_DEEPEST, DEEPEST_STACK - len(state.frames) - MOST_CACHED_LEVELS)
        blanks = [None] * len(code.procedure.parameters)
        words = {self._names[word]: frame.values[word] for word in self.program.live[frame.pc]}
        try:
            result = own[f"f{code.index}"](frame.base, depth, *blanks, frame.pc, words)
        except (Pause, ArithmeticError, ValueError, Fault, OverBudget) as pause:
            self._unwind(state, pause.__traceback__)
            paused = True
        else:
            reference.leave(self.setup, state, result)
            paused = False
        self._put_back()
        self._book()
        for block, count in zip(self._code.blocks, self._counts, strict=True):
            for pc in block if count else ():
                state.executed[pc] += count
        self._counts[:] = [0] * len(self._counts)
        state.steps += own["steps"]
        state.shared.update({word: own[self._names[word]] for word in state.shared})
        self._left = self._modulus(), [state.span, *state.highest]
        return paused

    def _unwind(self, state: State, trace: TracebackType | None) -> None:
        """Takes the frames from Python's, and takes back what their blocks had counted ahead."""
        stack = [(f.f_locals, line) for f, line in walk_tb(trace) if f.f_code.co_filename == FILE]
        first, ahead, code = state.frames.pop(), 0, self._code
        for k, (own, line) in enumerate(stack, 1):
            pc, waits = code.instruction_at[line], k < len(stack)
            live = self.program.kept(pc) if waits else self.program.live[pc]
            entered = first.entered if k == 1 else state.steps + own["entered"] - ahead
            values = {word: own[self._names[word]] for word in live}
            state.frames.append(Frame(pc, values, own["base"], entered))
            for untaken in range(pc + waits, code.blocks[code.block_at[pc]].stop):
                state.executed[untaken] -= 1
                ahead += 1
        self._globals["steps"] -= ahead

    def _entries_hold(self, state: State) -> bool:
        """A hit raises no meter and probes no cell, and this may be any state of any tape."""
        p, meters = self._left
        width = cell_width(p)
        return (
            p == self._modulus()
            and all(map(ge, [state.span, *state.highest], meters))
            and all(
                (read_bits(state.tape, cell * width, width) < p) == held
                for cell, held in self._probed.items()
            )
        )

    def _modulus(self) -> int:
        p: int = self._globals[self._modulus_name]
        return p

    def _book(self) -> None:
        for entries in self._caches.values():
            for entry in entries.values():
                if entry.hits:
                    for block, count in entry.counts:
                        self._counts[block] += entry.hits * count
                    entry.hits = 0

    def _put_back(self) -> None:
        for cell, value in self._cells.items():
            tape, width = self._state.tape, cell_width(self._modulus())
            flip_bits(tape, cell * width, value ^ read_bits(tape, cell * width, width))
        self._cells.clear()

    def _read(self, cell: int, p: int) -> tuple[int, int]:
        """What a cell holds on the tape, and the span once it is touched."""
        if p < 2:
            raise Pause
        state, width = self._state, cell_width(p)
        if cell >= 0 and (cell + 1) * width <= state.span:
            return read_bits(state.tape, cell * width, width), state.span
        return reference.fetch(self.setup, state, [cell * width], width)[0], (cell + 1) * width

    # What translated code calls

    def look_up(self) -> None:
        own = self._globals
        if own["steps"] > self._room or time.perf_counter() > self._deadline:
            raise Pause
        own["limit"] = min(self._room, own["steps"] + STRIDE)

    def rise(self, code: int, work_bits: int, depth: int) -> None:
        if depth <= 0:
            raise Pause
        reference.check_work(self.setup, work_bits)
        self._state.highest[code] = work_bits

    def fill(self, code: int, key: Hashable, base: int, *arguments: int) -> int:
        own, counts, blocks = self._globals, self._counts, self._blocks[code]
        if len(self._caches[code]) >= MOST_ENTRIES:
            self.renew()
        before, began = [counts[k] for k in blocks], own["steps"]
        result: int = own[f"f{code}"](base, *arguments)
        ran = [(k, counts[k] - old) for k, old in zip(blocks, before, strict=True)]
        entry = self._caches[code].setdefault(key, Entry(result, own["steps"] - began, base, ran))
        tree, highest = self._code.cached[self.program.codes[code]], self._state.highest
        entry.base = max(base, min(highest[c.index] - bits for c, bits in tree.items()))
        return result

    def renew(self) -> None:
        """Before the modulus or a raw bit changes."""
        self._put_back()
        self._book()
        self._probed.clear()
        for entries in self._caches.values():
            entries.clear()

    def fetch(self, *cells: int) -> None:
        p, watch = self._modulus(), self.setup.watch
        values, spans = zip(*(self._read(cell, p) for cell in cells), strict=True)
        if max(values) >= p or (watch is not None and watch // cell_width(p) in cells):
            raise Pause
        self._state.span = max(spans)
        for cell, value in zip(cells, values, strict=True):
            self._cells.setdefault(cell, value)

    def probe(self, cell: int) -> int:
        if cell not in self._probed:
            value, self._state.span = self._read(cell, p := self._modulus())
            self._probed[cell] = int(value < p)
        return self._probed[cell]

    def on_bits(self, op: BitOp, *operands: int) -> int:
        self._put_back()
        return reference.on_bits(self.setup, self._state, op, *operands)


_HELPERS = ("look_up", "rise", "fill", "renew", "fetch", "probe", "on_bits")
