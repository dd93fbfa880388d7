"""Covers as many tapes, inputs and random strings as the time allows, and says which."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction

from attrs import evolve

from ...machine import OverBudget
from ...machine.instructions.lines import short_names
from ...programs.catalog import NAMES
from ...programs.problem import AllInputs
from .calls import CallFinder
from .clock import OutOfTime
from .every_input import by_symbols, each_input
from .every_string import chance_of_error, check_luck, paced
from .every_tape import EveryTape
from .proofs import RAW_BITS, prove, subroutines
from .report import (
    ALL_CONTENTS,
    EVERY_INPUT,
    EVERY_STRING,
    EVERY_TAPE,
    SET_UP,
    Claim,
    Findings,
    Unproved,
    Verdict,
    Verification,
)
from .runs import Refuted, Runs

FEWEST_SAMPLES, MOST_SAMPLES = 6, 64
_SAMPLES_AN_INPUT = 3


class Verifier:
    def __init__(
        self, first: Runs, samples: int | None, after: int, space: AllInputs | None
    ) -> None:
        """`space` has the inputs to cover, if the job's own is not enough."""
        self.first, self._clock = first, first.clock
        self._samples, self._after, self._space = samples, after, space
        self._findings = Findings()
        self._tapes = EveryTape(self._findings, first, samples)
        self._calls: list[Claim] = []
        self.failure: Refuted | None = None
        # What is covered so far. Each holds for all that the others say.
        self._every_tape = self._every_input = self._every_string = False
        self._jobs = [first.job]  # the inputs that were gone through one by one
        self._draws = False
        self._chance: Fraction | None = None

    def run(self) -> None:
        first, clock = self.first, self._clock
        try:
            with clock.phase("a first run"):
                first.check()
            self._sample(min(FEWEST_SAMPLES, self._samples or FEWEST_SAMPLES), 1 / 10)
            with suppress(OutOfTime), clock.phase("proving", 9 / 10):
                self._cover()
            if self._chance is None:
                with suppress(OverBudget), clock.phase("trying other seeds", 1 / 2):
                    check_luck(first)
            if not self._every_tape:
                self._sample(self._samples or MOST_SAMPLES, 1 / 2)
        except Refuted as refuted:
            self.failure = refuted
        except OutOfTime:
            reason = f"not one run ended within {clock.seconds:g} seconds: give more with --seconds"
            raise OverBudget(reason) from None
        self._prove_calls()

    def _sample(self, count: int, share: float) -> None:
        with suppress(OutOfTime), self._clock.phase("sampling tapes", share):
            self.first.check(self.first.samples(count))

    @contextmanager
    def _attempt(self, name: str, share: float = 1) -> Iterator[None]:
        """What is not proved is noted with the reason, until it is."""
        with suppress(Unproved, OverBudget), self._findings.noting(name):
            with self._clock.phase(f"covering {name}", share):
                yield
            self._findings.unproved.pop(name, None)

    def _cover(self) -> None:
        first = self.first
        with self._attempt(EVERY_TAPE):
            self._tapes.cover(first)
            self._every_tape = True
        self._draws = first.drawn > 0
        if self._space:
            self._cover_inputs(self._space)
        if self._draws:
            self._cover_strings()

    def _check(self, runs: Runs) -> None:
        if self._every_tape:
            self._tapes.cover(runs)
        else:
            runs.check(runs.samples(_SAMPLES_AN_INPUT))
        self._draws |= runs.drawn > 0

    def _cover_inputs(self, space: AllInputs) -> None:
        first, unknowns = self.first, all(slot.places for slot in space.slots)
        if self._every_tape and any(slot.places for slot in space.slots):
            with self._attempt(EVERY_INPUT, 1 / 2):
                *lines, ring = by_symbols(space, first, self._tapes) or [""]
                for line in lines:
                    self._findings.proved(line.partition(" =")[0], line, f"{space.text}, {ring}")
                self._every_input = True
        if self._every_input:
            return
        with self._attempt(EVERY_INPUT, 2 / 3 if unknowns else 1):
            jobs = []
            for job, _ in each_input(space, first, {}):
                if job:
                    self._check(first.like(job))
                    jobs.append(job)
            self._every_input, self._jobs = True, jobs
        if unknowns and not self._every_input:
            with self._attempt(EVERY_INPUT):
                self._tapes.by_solver(first, space, any_string=True)
                if first.right.known:
                    self._findings.restores(f"every tape, on {space.text}")
                    raise Unproved(
                        "there are too many to compare each answer with the plain solution's"
                    )
                self._every_tape = self._every_input = self._every_string = True

    def _cover_strings(self) -> None:
        def chance(cover: Callable[[Runs], object]) -> Fraction:
            jobs = paced(
                ((job, k / len(self._jobs)) for k, job in enumerate(self._jobs)),
                self._clock,
                "random strings",
            )
            return max(chance_of_error(self.first.like(job), cover) for job in jobs)

        if self._every_string:
            return
        by_polynomials = "the solver" not in self._tapes.used and self.first.program.modulus
        with self._attempt(EVERY_STRING, 9 / 10 if by_polynomials else 1 / 2):
            self._chance, self._every_string = chance(self._check), True
        if self._every_string:
            return
        with (
            suppress(Unproved, OverBudget),
            self._clock.phase("solving", 1 / 3 if by_polynomials else 1),
        ):
            for job in self._jobs if self._every_tape else ():
                self._tapes.by_solver(self.first.like(job), any_string=True)
                self._every_string = job is self._jobs[-1]
            if self._every_string:
                del self._findings.unproved[EVERY_STRING]
                self._chance = chance(Runs.check)

    def _prove_calls(self) -> None:
        """Each subroutine's first call. Contents that no run may reach refute nothing."""
        clock = self._clock
        machine = self.first.at_start(self.first.given)
        finder, names = CallFinder(machine, clock.pulse, self._after), subroutines(machine.program)
        share = min(1, clock.seconds / 3 / max(clock.left, 1e-9))
        for k, name in enumerate(names):
            with self._attempt(name, share * 2 / (len(names) - k + 1)):
                claim = prove(finder, name)
                if claim.counterexample and not self.failure:
                    error = claim.counterexample.error.splitlines()[0]
                    raise Unproved(
                        f"it fails for {claim.scope}, which no run is known to reach: {error}"
                    )
                self._calls.append(claim)

    def report(self) -> Verification:
        """What is known so far. At least one run must have ended."""
        first, findings = self.first, self._findings
        verdict, covers = self._verdict()
        whole = Claim("whole run", verdict, self._statement(), covers)
        if self.failure:
            job, example = self.failure.job, self.failure.example
            given = list(job.instance) if job.problem in NAMES else job.encoding.inputs
            whole = evolve(
                whole, counterexample=evolve(example, input=None if job is first.job else given)
            )
        leading = list(findings.claims.values())
        if self.failure:
            on_registers = first.program.modulus is not None and ALL_CONTENTS not in findings.claims
            leading = [evolve(whole, name=ALL_CONTENTS)] if on_registers else []
        settled = {ALL_CONTENTS, SET_UP, EVERY_TAPE} if self._every_tape or self.failure else set()
        settled |= {EVERY_INPUT, EVERY_STRING} if self.failure else set()
        unproved = {
            name: reason
            for name, reason in findings.unproved.items()
            if name not in settled and not (self._every_tape and reason == RAW_BITS)
        }
        return Verification(
            problem=first.job.problem,
            verdict=verdict,
            covers=covers,
            claims=(*self._calls, *leading, whole),
            unproved=unproved,
            unreached=self._unreached() if verdict == "sampled" and not self._every_tape else (),
            chance_of_error=self._chance
            if self._every_tape and first.right.known and not self.failure
            else None,
            parameters=dict(first.job.plan.parameters),
            seed=first.machine.setup.seed,
        )

    def _verdict(self) -> tuple[Verdict, str]:
        length = self.first.program.catalytic_bits
        bits = f"{length:,} bits" if length != 1 else "1 bit"
        if self.failure:
            example = self.failure.example
            string = " and a random string" if example.random_string else ""
            seed = ", for this seed" if self.first.drawn and not string else ""
            given = "this input" if self.failure.job is self.first.job else "an input of this size"
            return "failed", f"a tape of {bits}{string}, on {given}{seed}"
        tapes = f"every tape of {bits}" if length else "the empty tape"
        if not self._every_tape:
            tapes = (
                f"{_SAMPLES_AN_INPUT} tapes each"
                if self._every_input
                else f"{len(self.first.tried):,} of the 2^{length} tapes"
            )
        strings = self._every_string and self._draws and self._every_tape
        inputs = self._space.text if self._space and self._every_input else "this input"
        only_seed = (self._draws or self.first.drawn) and not strings
        covers = f"{tapes}{' and every random string' if strings else ''}, on {inputs}"
        covers += ", for this seed" if only_seed else ""
        if not self._every_tape or only_seed or (self._space and not self._every_input):
            return "sampled", covers
        return "exhausted" if list(self._tapes.used) == ["exhaustion"] else "proved", covers

    def _statement(self) -> str:
        right = self.first.right
        answer = "the plain solution's answer" if right.known else "the same answer"
        if right.test:
            solved = right.expected is not NotImplemented
            answer = "an acceptable answer" + (", given the plain solution's" if solved else "")
        if self._chance and self._every_tape:
            most = "at most " if self._every_input else ""
            answer += f", but for a chance of {most}{self._chance}"
        elif self.first.excuse is not None:
            answer = "the same answer, which for this seed is the wrong one"
        elif self._draws and self._every_string and self._chance is None and right.known:
            answer = "the same answer on each tape, which for this seed is the right one"
        return f"halts with the tape restored, and {answer}"

    def _unreached(self) -> tuple[str, ...]:
        instructions, at = self.first.program.instructions, self.first.program.code_at
        own = [
            i.line
            for i, code in zip(instructions, at, strict=True)
            if not (i.glue or code.procedure.built_in)
        ]
        missed = set(own) - {instructions[pc].line for pc in self.first.reached}
        files = short_names(line.file for line in missed)
        ordered = sorted(missed, key=lambda line: (line.file, line.number))
        return tuple(f"{files[line.file]}:{line.number}: {line.text.strip()}" for line in ordered)
