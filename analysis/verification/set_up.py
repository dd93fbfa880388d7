"""Proves a bank's set-up for every tape, from the program's own instructions.

It must fault on no tape, be undone by its inverse, and leave each register a cell of its own with
a residue. A set-up that is one loop is proved turn by turn, which keeps the solver's tasks small.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from ...machine.blocks.structure import For
from ...machine.program import Code
from ...machine.unknowns import terms
from ...machine.unknowns.all_paths import AllPaths, Ended, Memory, Path
from ...machine.unknowns.solver import example
from ...machine.unknowns.terms import Term, Value, any_of, equal, less, no, range_of
from ...machine.words import Interval, Variable, cell_width
from .placing import Placing

Task = tuple[Sequence[Value], Sequence[Value]]  # ways to fail, and what is known already


class SetUpProof(AllPaths):
    """For all the program's moduli that are as wide as `p`."""

    def __init__(self, placing: Placing, p: int, pulse: Callable[[], object]) -> None:
        super().__init__(placing.program, pulse)
        self._placing = placing
        self._p: Value = p
        if isinstance(word := self.program.modulus, Variable):
            half = 1 << cell_width(p) - 1
            moduli = Interval(max(half + 1, word.values.low), min(2 * half, word.values.high))
            self._p = self.initial[word] = terms.unknown(moduli)
        self.moduli = range_of(self._p)
        # The proof forgets how some terms came about. A counterexample must heed that again.
        self._truth = [equal(self._p, p)]
        self._compared: dict[Value, Value] = {}
        self._ranges: list[Value] = []

    def flaws(self) -> Iterator[bytes | None]:
        """Nothing, if it is proved. Otherwise tapes that it fails on, or None for a mere doubt."""
        for wrong, known in self._tasks():
            if example(wrong, self.pulse, known):
                found = example(wrong, self.pulse, [*known, *self._truth])
                yield found and self.tape(found)

    def compared(self, outcome: Value) -> Value:
        if isinstance(outcome, Term) and outcome not in self._compared:
            self._compared[outcome] = terms.unknown(terms.TRUTH)
            self._truth.append(equal(self._compared[outcome], outcome))
        return self._compared.get(outcome, outcome)

    def _tasks(self) -> Iterator[Task]:
        changed = self._placing.prepare.procedure.effects.writes
        words = [word for word in changed if isinstance(word, Variable) and word.length is None]
        memory: Memory = {word: self._loosened(word, word.initial) for word in words}
        turns, undoings = self._turns(self._placing.prepare), self._turns(self._placing.undo)
        for turn, undoing in zip(turns, reversed(undoings), strict=True):
            undone = self._after(undoing, after := self._after(turn, memory))
            yield [*self._new_faults(), *self.differences(memory, undone, undone)], self._ranges
            memory = {**after, **{word: self._loosened(word, after[word]) for word in words}}

        for locate in self._placing.locators:
            cells: list[Value] = []
            known: dict[Value, Value] = {}
            rising = True
            for register in range(self._placing.bank.count):
                cell, self.memory = self.call(locate, [register], memory)
                # Without the ranges, all groups tend to ask the same.
                if example(faults := self._new_faults(), self.pulse):
                    yield faults, self._ranges
                known[cell] = no(any_of(faults))
                with suppress(Ended):
                    self.need(self.is_residue(cell, self._p))
                yield self._new_faults(), [known[cell]]
                # It is far easier to see that the cells come in order than that they differ.
                if cells and rising:
                    facts = [known[cell], known[cells[-1]]]
                    rising = not example([no(less(cells[-1], cell))], self.pulse, facts)
                if not rising:
                    yield [equal(cell, other) for other in cells], self._ranges
                cells.append(cell)

    def _new_faults(self) -> list[Value]:
        faults, self.faults = self.faults, []
        return faults

    def _turns(self, code: Code) -> list[tuple[int, int, dict[Variable, Value]]]:
        """Those of the loop that `code` is, or else all of it as one."""
        match code.constructs[-1:]:
            case [(For(counter, int(first), int(last), step), code.entry, body, end)]:
                if end == code.end - 1:
                    return [(body, end - 1, {counter: k}) for k in range(first, last + step, step)]
        return [(code.entry, code.end, {})]

    def _after(self, turn: tuple[int, int, dict[Variable, Value]], memory: Memory) -> Memory:
        path = self.follow(turn[0], turn[1], Path(1, turn[2], memory))
        return path.memory if path else memory

    def _loosened(self, word: Variable, value: Value) -> Value:
        """A new unknown for a shared word, so that the next turn knows only its range."""
        low, high = range_of(value)
        limits = (
            v for v in range(low, high) if not example([less(v, value)], self.pulse, self._ranges)
        )
        fresh = terms.unknown(word.values)
        self._ranges = [*self._ranges, terms.fits(fresh, Interval(low, next(limits, high)))]
        self._truth.append(equal(fresh, value))
        return fresh
