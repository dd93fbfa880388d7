"""Forms for looking at, not for proving: small polynomials, along the path that this run takes.

A value that is no small polynomial is one more unknown. The same computation gives the same
unknown again, so that an inverse cancels it.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from copy import copy
from typing import Protocol

from ..errors import OverBudget
from ..instructions import ArrayOp, CellOp, ControlOp, Instruction
from ..machine import Machine
from ..program import Code
from ..state import State
from ..words import Interval, Variable
from .forms import NotLinear, Terms, Varying
from .products import Polynomial, Products

MOST_PRODUCTS = 256  # of two terms, in one multiplication
HIGHEST_DEGREE = 8
WORTH_A_SUMMARY = 4000  # steps


class Timeline(Protocol):
    """A run that can be taken up at any of its states."""

    progress: Callable[[int], object] | None

    def fork(self, state: State, until: int) -> Machine: ...


class Polynomials(Products):
    """Takes what each register holds at `start` as its unknown."""

    def __init__(self, timeline: Timeline, start: State) -> None:
        super().__init__(timeline.fork(start.copy(), start.steps))
        self._timeline = timeline
        self.affine = True  # so far, every content would have taken this path and these forms
        self.on_every_tape = True  # no unknown has steered the run, or been lost in an array
        self._results: dict[Hashable, Terms] = {}  # of the updates that are no polynomials

    def follow(self, step: int, effort: int) -> bool:
        """Go on to a step that the run reaches. After False, the forms are of no further use."""
        self.machine = self._timeline.fork(self.machine.state, step)
        self.allow(effort)
        try:
            self.run(progress=self._timeline.progress, until=step)
        except (NotLinear, OverBudget):
            return False
        return True

    def copy(self) -> "Polynomials":
        twin, state = copy(self), self.machine.state
        twin.machine = self._timeline.fork(state.copy(), state.steps)
        twin.cells, twin.first, twin.shared = dict(self.cells), dict(self.first), dict(self.shared)
        twin.products, twin._unknowns = dict(self.products), dict(self._unknowns)
        twin._results = dict(self._results)
        twin._frames = {depth: dict(words) for depth, words in self._frames.items()}
        return twin

    def is_polynomial(self, terms: Terms) -> bool:
        return min(terms, default=0) >= 0 or all(u >= 0 or u in self.products for u in terms)

    def words(self) -> Iterator[tuple[Variable, Terms, int]]:
        """The named words of the work tape that depend on an unknown, and their values.

        A shared word stays among them when its unknowns have cancelled.
        """
        state = self.machine.state
        places = [(self.shared, state.shared)]
        for depth, frame in enumerate(state.frames, 1):
            running = frame is state.frames[-1]
            live = self._program.live[frame.pc] if running else self._program.kept(frame.pc)
            places.append((self._frames.get(depth, {}), {v: frame.values[v] for v in live}))
        for words, values in places:
            for variable, word in words.items():
                named = variable in values and not variable.temporary
                if named and ((terms := self.terms_of(word)) or words is self.shared):
                    yield variable, terms, values[variable]

    def _by_summary(self, code: Code) -> bool:
        return self._until - self.machine.steps > WORTH_A_SUMMARY and super()._by_summary(code)

    def _check_fits(self, value: int, word: Varying, allowed: Interval, name: str) -> None:
        """It fits in this run, or the machine would have stopped."""

    def _computed(
        self, i: Instruction, values: tuple[int, ...], words: tuple[Varying, ...]
    ) -> Varying:
        try:
            return super()._computed(i, values, words)
        except NotLinear:
            self.affine = False
            self.on_every_tape &= not isinstance(i.op, ControlOp) and i.op is not ArrayOp.STORE
        if i.op in (CellOp.CMUL, CellOp.CDIV, CellOp.CMAP):
            self._permuted(i, values[0], (self.terms_of(words[1]), values[1]))
        if i.target is None:
            return {}
        factors = (frozenset(self.terms_of(word).items()) for word in words)
        self._spend(1)
        unknown = self._unknown((i.op, i.array, values, *factors))
        self.first[unknown] = self._read(i.target)[0] % self.modulus
        return self._residue({unknown: 1}, self.first[unknown])

    def _permuted(self, i: Instruction, cell: int, by: Polynomial) -> None:
        """The cell becomes a product or one more unknown, unless this undoes such a change."""
        old, value, (before,) = self.cells[cell], self.value(cell), self._overwritten
        operand = frozenset(by[0].items()), by[1]
        change = i.op, i.table, operand, frozenset(old.items()), value
        if change not in self._results:
            self.first[unknown := self._unknown(change)] = value
            new: Terms = {unknown: 1}
            if i.op is CellOp.CMUL:
                with suppress(NotLinear):
                    new = self.product((old, before), by)[0]
            self._results[change] = new
            self._results[
                i.op.inverse, i.inverse_table, operand, frozenset(new.items()), before
            ] = old
        self.cells[cell] = self._results[change]

    def product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        factors = a[0], b[0]
        degree = sum(max((len(self.monomial(u)) for u in terms), default=0) for terms in factors)
        small = len(a[0]) * len(b[0]) <= MOST_PRODUCTS and degree <= HIGHEST_DEGREE
        if not small or not all(map(self.is_polynomial, factors)):
            raise NotLinear("it is too large to show")
        return super().product(a, b)
