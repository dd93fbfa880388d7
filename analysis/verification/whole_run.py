"""Checks a whole run on every tape, or on a sample of them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from ...machine import Fault, Machine, OverBudget
from ...machine.state import initial_state
from ...machine.words import cell_width, interval_of
from ...programs.problem import Job
from ..plain import RightAnswers, agrees, is_certain
from .hostile import hostile_tapes, shrunk
from .report import Claim, Counterexample, Verdict

FEWEST_SAMPLES, MOST_SAMPLES, MOST_EXHAUSTED = 6, 64, 4096
_MOST_SHRINKS = 1000


class WrongAnswer(Fault):
    """The tape came back, but the answer is not the one expected."""


class WholeRun:
    """Runs one job on many tapes, with the same input and the same random bits."""

    def __init__(
        self, job: Job, machine: Machine, progress: Callable[[int], object] | None
    ) -> None:
        """`progress` hears the steps of all runs."""
        self._job, self._machine, self._progress = job, machine, progress
        self._program, self._given = machine.program, machine.initial_tape
        self._zeros = bytes(len(self._given))
        self._right = RightAnswers(job)
        self._solved = self._right.known
        self._on_zeros: Any = None  # the answer to compare with, where it is not `_solved`
        self._longest, self._total = 1, 0
        self._unlucky = False

    def claim(self, samples: int | None, effort: int, proved: bool) -> Claim:
        """Try `samples` tapes, or by default as many as `effort` steps allow.

        `proved` says that what the registers hold makes no difference.
        """
        if failure := self.failure([self._zeros], effort):
            return failure
        verdict, scope, tapes = self._strategy(samples, effort // self._longest)
        # Mod a power of two, any bits are a residue. So there is only one placing of residues.
        if proved and isinstance(p := self._program.modulus, int) and p.bit_count() == 1:
            length = self._program.catalytic_bits
            verdict, tapes = "proved", ()
            scope = f"all tapes of {length:,} bits: the program is polynomial in their cells"
        return self.failure(tapes, effort) or Claim("whole run", verdict, self._statement, scope)

    @property
    def _statement(self) -> str:
        answer = "the plain solution's answer" if self._solved else "the same answer"
        if self._right.test:
            solved = self._right.expected is not NotImplemented
            answer = "an acceptable answer" + (", given the plain solution's" if solved else "")
        remark = ", which with these random bits is the wrong one" if self._unlucky else ""
        return f"halts with the tape restored, and {answer}{remark}"

    def _strategy(
        self, samples: int | None, affordable: int
    ) -> tuple[Verdict, str, Iterable[bytes]]:
        """The strongest verdict within reach, and the tapes besides zeros that it takes."""
        length, size = self._program.catalytic_bits, len(self._zeros)
        usual = samples or max(FEWEST_SAMPLES, min(MOST_SAMPLES, affordable))
        most = samples or max(FEWEST_SAMPLES, min(MOST_EXHAUSTED, affordable))
        if length == 0:
            return "exhausted", "the one run: it borrows no tape", ()
        if length < most.bit_length():
            tapes = (number.to_bytes(size, "little") for number in range(1, 1 << length))
            return "exhausted", f"all {1 << length:,} tapes of {length} bits", tapes
        scope = f"{usual:,} of the 2^{length} tapes, hostile and random"
        return "sampled", scope, islice(self._samples(), usual - 1)

    def _samples(self) -> Iterator[bytes]:
        seen = {self._zeros}
        for tape in chain([self._given], hostile_tapes(self._program, self._machine.setup.seed)):
            if tape not in seen:
                seen.add(tape)
                yield tape

    def failure(self, tapes: Iterable[bytes], effort: int) -> Claim | None:
        for tape in tapes:
            if fault := self._fault(tape):
                return self._failed(tape, fault, effort)
        return None

    def _failed(self, tape: bytes, fault: Fault, effort: int) -> Claim:
        def fails(candidate: bytes) -> bool:
            with suppress(OverBudget):
                return type(self._fault(candidate)) is type(fault)
            return False

        width = cell_width(interval_of(self._program.modulus or 2).high)
        tape = shrunk(tape, width, fails, max(16, min(_MOST_SHRINKS, effort // self._longest)))
        example = Counterexample(tape, str(self._fault(tape)))
        scope = f"a tape of {self._program.catalytic_bits:,} bits"
        return Claim("whole run", "failed", self._statement, scope, counterexample=example)

    def _report(self, steps: int) -> None:
        if self._progress:
            self._progress(self._total + steps)

    def _fault(self, tape: bytes) -> Fault | None:
        machine = self._machine
        machine.initial_tape, machine.state = tape, initial_state(self._program, tape)
        try:
            machine.run(progress=self._report)
        except Fault as fault:
            return fault
        finally:
            self._longest = max(self._longest, machine.steps)
            self._total += machine.steps
        return self._wrong_answer(tape, *self._job.encoding.decode(machine.output))

    def _wrong_answer(self, tape: bytes, answer: Any, details: Mapping[str, Any]) -> Fault | None:
        if tape == self._zeros:
            self._on_zeros = answer
            # A randomized algorithm may err, so long as the tape makes no difference.
            may_err = self._machine.state.random_bits and not is_certain(details)
            if may_err and self._solved and answer not in self._right:
                self._solved, self._unlucky = False, True
        if self._solved:
            return WrongAnswer(complaint) if (complaint := self._right.complaint(answer)) else None
        if agrees(answer, self._on_zeros):
            return None
        advice = (
            "\nif it may depend on the tape, say which are right: acceptable(n, inputs, answer)"
        )
        return WrongAnswer(
            f"the answer is {answer}, but on a tape of zeros it is {self._on_zeros}"
            + advice * (not self._unlucky)
        )
