"""Forms for looking at, not for proving: small polynomials, along the path that this run takes.

A product of unknowns is one more unknown, with a negative number. So is a value that is no small
polynomial. The same computation gives the same unknown again, so that an inverse cancels it.
"""

from collections.abc import Hashable, Iterator
from copy import copy

from ..errors import OverBudget
from ..forms import Forms, NotLinear, Terms, Varying
from ..instructions import Instruction
from ..state import State
from ..words import Interval, Variable
from .timeline import Timeline

MOST_PRODUCTS = 256  # of two terms, in one multiplication
HIGHEST_DEGREE = 8
WORTH_A_SUMMARY = 4000  # steps


class Polynomials(Forms):
    """Takes what each register holds at `start` as its unknown."""

    def __init__(self, timeline: Timeline, start: State) -> None:
        super().__init__(timeline.fork(start.copy(), start.steps))
        self._timeline = timeline
        self._unknowns: dict[Hashable, int] = {}
        self.products: dict[int, tuple[int, ...]] = {}  # the cells that an unknown multiplies
        self.affine = True  # so far, every content would have taken this path and these forms

    def follow(self, step: int, effort: int) -> bool:
        """Go on to a step that the run reaches. After False, the forms are of no further use."""
        self.machine = self._timeline.fork(self.machine.state, step)
        self._most_effort = self.effort + effort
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
        twin._frames = {depth: dict(words) for depth, words in self._frames.items()}
        return twin

    def is_polynomial(self, terms: Terms) -> bool:
        return min(terms, default=0) >= 0 or all(u >= 0 or u in self.products for u in terms)

    def constant(self, terms: Terms, value: int) -> int:
        """What is left of a value when all unknowns are 0."""
        moved = sum(
            k * self.first[u] if u in self.first else k * self.value(u) for u, k in terms.items()
        )
        return (value - moved) % self.modulus

    def words(self) -> Iterator[tuple[Variable, Terms, int]]:
        """The named words of the work tape that depend on an unknown, and their values."""
        state = self.machine.state
        places = [(self.shared, state.shared)]
        for depth, frame in enumerate(state.frames, 1):
            running = frame is state.frames[-1]
            live = self._program.live[frame.pc] if running else self._program.kept(frame.pc)
            places.append((self._frames.get(depth, {}), {v: frame.values[v] for v in live}))
        for words, values in places:
            for variable, word in words.items():
                if variable in values and not variable.temporary and (terms := self.terms_of(word)):
                    yield variable, terms, values[variable]

    def _by_summary(self) -> bool:
        return self._until - self.machine.steps > WORTH_A_SUMMARY and super()._by_summary()

    def _check_fits(self, value: int, word: Varying, allowed: Interval, name: str) -> None:
        """It fits in this run, or the machine would have stopped."""

    def _computed(
        self, i: Instruction, values: tuple[int, ...], words: tuple[Varying, ...]
    ) -> Varying:
        try:
            return super()._computed(i, values, words)
        except NotLinear:
            self.affine = False
        if i.target is None:
            return {}
        factors, value = [self.terms_of(word) for word in words], self._read(i.target)[0]
        terms = self._product(factors, values) if i.op == "mul" else None
        if terms is None:
            origin = i.op, i.array, values, *(frozenset(part.items()) for part in factors)
            terms = {self._unknown(origin, value): 1}
        return self._residue(terms, value % self.modulus)

    def _product(self, factors: list[Terms], values: tuple[int, ...]) -> Terms | None:
        a, b = factors
        if len(a) * len(b) > MOST_PRODUCTS or not all(map(self.is_polynomial, factors)):
            return None
        parts = [(a, self.constant(b, values[1])), (b, self.constant(a, values[0]))]
        for u, j in a.items():
            for v, k in b.items():
                cells = tuple(sorted(self.products.get(u, (u,)) + self.products.get(v, (v,))))
                if len(cells) > HIGHEST_DEGREE:
                    return None
                self.products[new := self._unknown(cells, self.first[u] * self.first[v])] = cells
                parts.append(({new: j}, k))
        return self._sum(parts)

    def _unknown(self, origin: Hashable, value: int) -> int:
        self._spend(1)
        number = self._unknowns.setdefault(origin, -1 - len(self._unknowns))
        self.first[number] = value % self.modulus
        return number
