"""Real runs of one job with one random string, on tapes of choice. Only these can refute."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from ...machine import Fault, Machine, OverBudget
from ...machine.state import initial_state
from ...machine.words import cell_width, interval_of
from ...programs.problem import Job
from ..measure import RunOptions, start
from ..plain import RightAnswers, agrees, error_bound
from .clock import Clock
from .hostile import hostile_tapes, shrunk
from .report import Counterexample

_MOST_SHRINKS = 1000


class WrongAnswer(Fault):
    """The tape came back, but the answer is not the one expected."""


class Refuted(Exception):
    def __init__(self, job: Job, example: Counterexample) -> None:
        self.job, self.example = job, example


class Runs:
    def __init__(self, job: Job, options: RunOptions, clock: Clock) -> None:
        self.job, self.options, self.clock = job, options, clock
        self.machine = start(job, **options)
        self.program, self.given = self.machine.program, self.machine.initial_tape
        self.zeros = bytes(len(self.given))
        self.right = RightAnswers(job)
        self.tried: dict[bytes, tuple[int, ...]] = {}  # the tapes that were right, and the output
        self.reached: set[int] = set()  # the instructions that any of those runs executed
        self.drawn = 0  # the most random bits that a run takes
        # If the answer is wrong, as a randomized algorithm's may be: the chance that it admits.
        self.excuse: float | None = None
        self.complaint = ""

    def like(self, job: Job | None = None, random_string: str | None = None) -> "Runs":
        """The same on another input, or with other random bits."""
        options = self.options | {"random_string": random_string}
        return Runs(job or self.job, options, self.clock)

    def at_start(self, tape: bytes) -> Machine:
        self.machine.initial_tape, self.machine.state = tape, initial_state(self.program, tape)
        return self.machine

    def samples(self, count: int) -> Iterator[bytes]:
        """So many different tapes, or all there are."""
        hostile = hostile_tapes(self.program, self.machine.setup.seed)
        seen: set[bytes] = set()
        tapes = chain([self.zeros, self.given], hostile)
        fresh = (tape for tape in tapes if tape not in seen and not seen.add(tape))  # type: ignore[func-returns-value]
        return islice(fresh, min(count, 1 << min(self.program.catalytic_bits, 62)))

    def check(self, tapes: Iterable[bytes] = ()) -> None:
        """Raises Refuted if a run fails on one of them, or on the tape of zeros."""
        for tape in chain([self.zeros], tapes):
            if tape not in self.tried and (fault := self._fault(tape)):
                raise self._refuted(tape, fault)

    def example(self, tape: bytes, error: str) -> Counterexample:
        string = self.options.get("random_string")
        return Counterexample(tape, error, string and string[: self.drawn])

    def _refuted(self, tape: bytes, fault: Fault) -> Refuted:
        errors = {tape: fault}

        def fails(candidate: bytes) -> bool:
            error = None
            with suppress(OverBudget):
                self.clock.pulse()
                error = self._fault(candidate)
            if error and type(error) is type(fault):
                errors[candidate] = error
            return candidate in errors

        width = cell_width(interval_of(self.program.modulus or 2).high)
        with suppress(OverBudget), self.clock.phase("shrinking a counterexample", 1 / 4):
            tape = shrunk(tape, width, fails, _MOST_SHRINKS)
        return Refuted(self.job, self.example(tape, str(errors[tape])))

    def _fault(self, tape: bytes) -> Fault | None:
        try:
            self.at_start(tape).run(progress=self.clock.pulse)
        except Fault as fault:
            return fault
        finally:
            self.drawn = max(self.drawn, self.machine.state.random_bits)
        return self.judged()

    def judged(self) -> Fault | None:
        """What is wrong with the answer of the run that has just halted."""
        tape, state = self.machine.initial_tape, self.machine.state
        answer, details = self.job.encoding.decode(self.machine.output)
        complaint = self.right.complaint(answer)
        # A randomized algorithm may err, so long as the tape makes no difference.
        # Where a user's `acceptable` speaks, it alone decides.
        certain = details.get("guarantee", "certain" if self.right.test else "") == "certain"
        may_err = state.random_bits and not certain
        if tape == self.zeros and complaint and may_err:
            self.excuse, self.complaint = error_bound(details), complaint
        if self.excuse is not None or not self.right.known:
            complaint = self._unlike_zeros(answer)
        if not complaint:
            self.tried[tape] = self.machine.output
            self.reached.update(pc for pc, count in enumerate(state.executed) if count)
        return WrongAnswer(complaint) if complaint else None

    def _unlike_zeros(self, answer: Any) -> str:
        on_zeros = self.job.encoding.decode(self.tried.get(self.zeros, self.machine.output))[0]
        if agrees(answer, on_zeros):
            return ""
        advice = (
            "\nif it may depend on the tape, say which are right: acceptable(n, inputs, answer)"
        )
        said = f"the answer is {answer}, but on a tape of zeros it is {on_zeros}"
        return said if self.right.known else said + advice
