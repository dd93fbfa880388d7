"""Forms for looking at a long run, where fast-forward gives no summaries.

A linear call is followed once, on unknowns of its own, and its effect is applied wherever it is
made again. The follower's own state then has the right tape and step, but no right meters.
"""

from collections.abc import Hashable
from typing import NamedTuple

from .. import reference
from ..blocks.effects import CONTENTS, VALIDITY
from ..instructions import BitOp
from ..program import Code
from ..rings import ring_of
from ..state import State
from ..tapes import flip_bits
from ..words import cell_width
from .forms import Terms
from .polynomials import Polynomials, Timeline

WORTH_RECALLING = 100  # steps
_DEEPEST = 100  # frames; each takes a few of Python's own


class Effect(NamedTuple):
    steps: int
    rows: dict[int, tuple[Terms, int]]  # each cell's new form, and its constant term


Effects = dict[Hashable, Effect | None]  # by call, and None by a routine that is not linear


class Recalling(Polynomials):
    def __init__(self, timeline: Timeline, start: State, effects: Effects) -> None:
        """`effects` is shared by all that follow this run."""
        super().__init__(timeline, start)
        self._effects = effects
        self._unfinished = set[tuple[int, int]]()  # a call's start, and a step inside it
        self._movers = [
            pc
            for pc, i in enumerate(self._program.instructions)
            if (isinstance(i.op, BitOp) and i.writes_tape) or self._program.modulus in i.written
        ]

    def _by_summary(self, code: Code) -> bool:
        state, effects = self.machine.state, code.procedure.effects
        moves = VALIDITY in effects.writes or self._program.modulus in effects.writes
        alone = code.procedure.kind == "subroutine" and effects.changes == {CONTENTS}
        if moves or not alone or code in self._effects or len(state.frames) > _DEEPEST:
            return False
        used = effects.reads | effects.writes
        key = (
            code,
            sum(state.executed[pc] for pc in self._movers),
            *(state.frames[-1].values.get(word) for word in code.procedure.parameters),
            *(value for word, value in state.shared.items() if word in used),
            *(words.tobytes() for word, words in state.arrays.items() if word in used),
        )
        effect = self._effects.get(key) or self._learned(code, key)
        if not effect or state.steps + effect.steps > self._until:
            return False
        ring, width = ring_of(self.modulus), cell_width(self.modulus)
        held = {cell: (self._register(cell), self.value(cell)) for cell in effect.rows}
        for cell, (terms, value) in effect.rows.items():
            self.cells[cell] = self._sum((held[u][0], factor) for u, factor in terms.items())
            for u, factor in terms.items():
                value = ring.plus(value, ring.times(held[u][1], factor))
            flip_bits(state.tape, cell * width, value ^ held[cell][1])
        self._spend(len(held))
        state.steps += effect.steps
        reference.leave(self.machine.setup, state)
        return True

    def _learned(self, code: Code, key: Hashable) -> Effect | None:
        state, until = self.machine.state, self._until
        if until - state.steps < WORTH_RECALLING or (state.steps, until) in self._unfinished:
            return None
        own = Recalling(self._timeline, state, self._effects)
        own._until, own._pulse, own._unfinished = until, self._pulse, self._unfinished
        own._most_effort = self._most_effort - self.effort
        own._advance(passing=False)
        own.run(len(state.frames), self._pulse, until)
        self._spend(own.effort)
        if not own.affine or own.products:
            self._effects[code] = None
        elif len(own.machine.state.frames) >= len(state.frames):
            self._unfinished.add((state.steps, until))
        else:
            rows = {c: (row, own.constant(row, own.value(c))) for c, row in own.cells.items()}
            self._effects[key] = Effect(own.machine.steps - state.steps, rows)
        return self._effects.get(key)
