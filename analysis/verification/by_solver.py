"""Proves a whole run by asking the solver for a tape, input or random string that it fails on."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress

from ...machine.program import Code
from ...machine.unknowns import terms
from ...machine.unknowns.all_paths import DRAWN, OUTPUTS, AllPaths, Memory, selected
from ...machine.unknowns.solver import Example, example
from ...machine.unknowns.terms import Term, Value, any_of, both, equal, no, range_of
from ...machine.words import Interval, Variable, cell_width
from ...programs.problem import AllInputs
from .clock import OutOfTime
from .placing import Placing
from .report import Unproved
from .runs import Runs

_PREPARED = "the modulus that the registers are prepared for, or 0"


class WholePaths(AllPaths):
    """All paths of a job's run, with its input and random bits, unless those are to be unknown."""

    def __init__(
        self, runs: Runs, space: AllInputs | None = None, any_string: bool = False
    ) -> None:
        super().__init__(runs.program, runs.clock.pulse)
        self._runs, self._space, self._any_string = runs, space, any_string
        self.restores = False  # it is proved to halt with the tape restored, whatever the answer
        slots = space.slots if space else ()
        self._picks = [terms.unknown(Interval(s.values.start, s.values.stop - 1)) for s in slots]
        free = {
            place: pick
            for slot, pick in zip(slots, self._picks, strict=True)
            for place in slot.places
        }
        for array, words in runs.machine.setup.inputs.items():
            self.initial |= {(array, k): free.get((array.name, k), w) for k, w in enumerate(words)}

    def draw(self, drawn: int, width: int) -> Value:
        fixed = self._runs.machine.setup.draw
        return super().draw(drawn, width) if self._any_string else fixed(drawn, width)

    def prove(self) -> None:
        """Raises Unproved, or Refuted if a real run fails."""
        runs, main = self._runs, self.program.codes[0]
        try:
            with runs.clock.phase("following all paths", 2 / 3):
                end = self.call(main, [], {})[1]
        except OutOfTime:
            self._rule_out(self.faults)
            raise
        self._rule_out(self.faults)
        sound = [no(any_of(self.faults))]
        self._rule_out(self.differences({}, end, filter(self._is_borrowed, end)), sound)
        self.restores = True
        if self._space or self._any_string:
            if runs.right.test:
                raise Unproved("`acceptable` can judge only one input and random string at a time")
            on_zeros = self.call(
                main, [], dict.fromkeys(filter(self._is_borrowed, self.initial), 0)
            )[1]
            return self._rule_out(self.differences(on_zeros, end, _written(on_zeros, end)), sound)
        runs.drawn = max(runs.drawn, range_of(self.read(DRAWN, end)).high)
        # The answer may depend on the tape. Then each different output is judged by a real run.
        judged: set[tuple[int, ...]] = set()
        while unjudged := set(runs.tried.values()) - judged:
            judged |= unjudged
            sound += [no(self._writes(end, output)) for output in unjudged]
            if not (found := example([1], self.pulse, sound)):
                return None
            runs.check(self._tapes(found))
        raise Unproved("the solver's counterexample is none in a real run")

    def _writes(self, memory: Memory, output: Sequence[int]) -> Value:
        expected: Memory = {OUTPUTS: len(output)} | {(OUTPUTS, k): v for k, v in enumerate(output)}
        return no(any_of(self.differences(expected, memory, expected)))

    def _is_borrowed(self, key: Hashable) -> bool:
        return isinstance(key, int)

    def _tapes(self, found: Example) -> Iterator[bytes]:
        yield self.tape(found)

    def _rule_out(self, wrong: Sequence[Value], known: Sequence[Value] = ()) -> None:
        if not (found := example(wrong, self.pulse, known)):
            return
        with suppress(OutOfTime), self._runs.clock.phase("shrinking a counterexample", 1 / 10):
            for word in [
                word for word in reversed(self.initial.values()) if isinstance(word, Term)
            ]:
                zero = equal(word, 0)
                if smaller := example(wrong, self.pulse, [*known, zero]) if found(word) else found:
                    found, known = smaller, [*known, zero]
        job, string = self._runs.job, self._runs.options.get("random_string")
        if self._space:
            if not (other := self._space.job(*map(found, self._picks))):
                raise Unproved("it fails on an input that is not valid, so the solver cannot help")
            job = other
        if self._any_string:
            places = [key[1] for key in self.initial if isinstance(key, tuple) and key[0] == DRAWN]
            string = "".join(
                str(found(self.read((DRAWN, k)))) for k in range(max(places, default=0) + 1)
            )
        self._runs.like(job, string).check(self._tapes(found))
        raise Unproved("the solver's counterexample is none in a real run")


def _written(*memories: Memory) -> list[Hashable]:
    keys = (key for memory in memories for key in memory)
    return [OUTPUTS, *(key for key in keys if isinstance(key, tuple) and key[0] == OUTPUTS)]


class IdealRegisters(WholePaths):
    """Takes the set-up on trust: register k is in cell k, and holds some residue.

    The tape is the same at each set-up, so with one modulus the registers hold the same again.
    """

    def __init__(
        self, placing: Placing, runs: Runs, space: AllInputs | None, any_string: bool
    ) -> None:
        super().__init__(runs, space, any_string)
        self._placing, self.initial[_PREPARED] = placing, 0
        self.moduli: set[int] = set()

    def _call(self, code: Code, x: Sequence[Value]) -> Value:
        placing, word = self._placing, self.program.modulus or 0
        if code not in (placing.prepare, placing.undo, *placing.locators):
            return super()._call(code, x)
        if not isinstance(p := self.read(word) if isinstance(word, Variable) else word, int):
            raise Unproved("the modulus depends on the tape, the input or the random bits")
        self.need(
            both(int(p >= 2), equal(self.read(_PREPARED), 0 if code is placing.prepare else p))
        )
        if code in placing.locators:
            return self._fitting(x[0], Interval(0, placing.bank.count - 1))
        if p not in self.moduli:
            self.moduli.add(p)
            self.initial |= {
                (p, k): terms.unknown(Interval(0, p - 1)) for k in range(placing.bank.count)
            }
        registers = (key for key in self.memory if key != _PREPARED and self._is_borrowed(key))
        self.need(no(any_of(self.differences({}, self.memory, registers))))
        self.write({_PREPARED: p if code is placing.prepare else 0})
        return 0

    def _is_borrowed(self, key: Hashable) -> bool:
        return key == _PREPARED or (isinstance(key, tuple) and isinstance(key[0], int))

    def is_residue(self, cell: Value, p: Value) -> Value:
        self.need(equal(self.read(_PREPARED), p))
        return 1

    def register(self, cell: Value, p: Value) -> Value:
        self.is_residue(cell, p)
        return selected((self.read((p, k)), when) for k, when in self.cases(cell))

    def set_register(self, cell: Value, p: Value, word: Value) -> None:
        for k, when in self.cases(cell):
            self.write({(p, k): word}, when)

    def _tapes(self, found: Example) -> Iterator[bytes]:
        """For each modulus, the tape of zeros with the registers' contents in their cells."""
        for p in sorted(self.moduli):
            zeros: dict[Hashable, Value] = dict.fromkeys(range(self.program.catalytic_bits), 0)
            plain, tape = AllPaths(self.program, self.pulse), 0
            plain.initial |= zeros | (
                {self.program.modulus: p} if isinstance(self.program.modulus, Variable) else {}
            )
            for k in range(self._placing.bank.count):
                cell = range_of(plain.call(self._placing.locators[0], [k], {})[0]).low
                tape |= found(self.read((p, k), {})) << cell * cell_width(p)
            yield tape.to_bytes(len(self._runs.zeros), "little")
