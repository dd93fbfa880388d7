"""Judges a student's subroutine: a driver of our own calls it, and the registers tell."""

import inspect
import linecache
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, product
from random import Random
from types import SimpleNamespace
from typing import Any

from attrs import evolve

from .. import machine as language
from ..machine import GF, CatalyticError, InputError, Machine, Routine, Vector
from ..machine.instructions import Line
from ..machine.language.routine import is_subroutine
from ..machine.rings import ring_of
from ..machine.state import initial_state
from ..machine.tapes import Inputs, read_bits
from ..machine.unknowns.forms import NotLinear
from ..machine.unknowns.prover import Prover
from ..machine.words import cell_width
from ..readers.shared.notes import counted
from .forms import BLANK, Exercise, Judgement, failed
from .polynomial import Polynomial, lifted

MOST_EFFORT = 1_000_000  # steps, for running all contents of the registers
SAMPLES = 32
_A_START = 20  # the effort of beginning a run
_VERDICTS = ("proved", "exhausted", "sampled")
_DRIVER = "<the judge>"


class FlawedExercise(InputError):
    """The teacher's mistake, which must not pass for a student's."""


def judge_routine(exercise: Exercise, routine: Any) -> Judgement:
    name = exercise.routine.name
    if not is_subroutine(routine):
        return failed(f"keep the subroutine {name}, with the line @subroutine above it")
    added = len(routine.definition.signature.parameters) - len(exercise.parameters)
    if added < 0 or (added and exercise.most_registers is None):
        return failed(f"keep the parameters of {name} as they were")
    try:
        return Trial(exercise, routine).judgement()
    except FlawedExercise:
        raise
    except CatalyticError as error:
        reason = re.sub(rf"{_DRIVER}, line \d+: ", "", str(error).splitlines()[0])
        if "one catalytic tape" in reason:
            return failed(f"{name} should use only the registers that are passed to it")
        return failed(f"{name} cannot be checked: {reason.rstrip('.')}")


class Trial:
    """Register k lies in cell k of a tape of our own, so nothing runs but the student's routine."""

    def __init__(self, exercise: Exercise, routine: Routine) -> None:
        self.exercise, self.name, self.p = exercise, exercise.routine.name, exercise.modulus
        added = list(routine.definition.signature.parameters)[len(exercise.parameters) :]
        notes = [exercise.routine.definition.annotations.get(n) for n in exercise.parameters]
        notes += map(routine.definition.annotations.get, added)
        self.names = exercise.parameters + added
        lengths = [exercise.length if note is Vector else 1 for note in notes]
        *starts, self.count = accumulate(lengths, initial=0)
        # For each parameter, its place among the registers.
        self.places = [
            slice(start, start + exercise.length) if note is Vector else start
            for start, note in zip(starts, notes, strict=True)
        ]
        self.helpers = [use if isinstance(use, str) else use.name for use in exercise.uses]
        self.width = cell_width(self.p)
        self.bank = language.Registers(language.Tape(self.count * self.width), self.p, self.count)
        self.program = language.assemble(self.driver(routine))
        self.last: tuple[Inputs, bytes] | None = None  # the input and tape of the latest real run
        self.used = {"calls": 0, "registers": self.count, "work_bits": 0}

    def driver(self, routine: Routine, undone: bool = False) -> Routine:
        """The language reads a routine's text, and has no call with a list of arguments."""
        names: dict[str, Any] = {"driver": language.driver, "inverse": language.inverse}
        names |= {"r": self.bank, "answer": routine}
        arguments = []
        for k, at in enumerate(self.places):
            if isinstance(at, slice):
                names[f"v{k}"] = self.bank.vectors(1, at.stop - at.start, at.start)[0]
            arguments.append(f"v{k}" if isinstance(at, slice) else f"r[{at}]")
        callees = ["answer", "inverse(answer)"] if undone else ["answer"]
        text = "@driver\ndef check():\n"
        text += "".join(f"    {callee}({', '.join(arguments)})\n" for callee in callees)
        linecache.cache[_DRIVER] = (len(text), None, text.splitlines(True), _DRIVER)
        exec(compile(text, _DRIVER, "exec"), names)
        check: Routine = names["check"]
        return check

    def judgement(self) -> Judgement:
        located = list(zip(self.program.instructions, self.program.code_at, strict=True))
        if not (writers := [code.name for i, code in located if i.writes_tape]):
            return BLANK
        if any(i.bank not in (None, self.bank) for i, _ in located):
            return failed(f"{self.name} should use only the registers that are passed to it")
        if self.helpers and (other := next((w for w in writers if w not in self.helpers), None)):
            allowed = " and ".join(self.helpers)
            return failed(f"only {allowed} may change a register, but {other} does")
        self._counted_calls = [
            pc
            for pc, (i, code) in enumerate(located)
            if i.callee and code.index and code.name not in self.helpers
            if (i.callee.name in self.helpers if self.helpers else i.callee.kind == "subroutine")
        ]
        cases = list(_described(self.exercise.cases))
        found = []
        for case, given in cases:
            if not (said := self._on_input(case, given, MOST_EFFORT // len(cases))).solved:
                return said
            found.append(said)
        if complaint := next(self._breaches(), None):
            return failed(complaint, used=self.used)
        weakest = max(found, key=lambda said: _VERDICTS.index(said.verdict))
        inputs = f", for {counted(len(cases), 'input')}" if cases[0][1] else ""
        covers = f"{weakest.covers} of {counted(self.count, 'register')} {ring_of(self.p)}"
        return evolve(weakest, covers=covers + inputs, used=self.used)

    def _breaches(self) -> Iterator[str]:
        for code, use in product(self.program.codes, self.exercise.uses):
            if isinstance(use, str) or code.name != use.name:
                continue
            if _bare(code.procedure.source) != _bare(use.definition.source.lines):
                yield f"keep {code.name} as it was"
        for meter, used in self.used.items():
            if (most := getattr(self.exercise, f"most_{meter}")) is not None and used > most:
                unit = meter.replace("_", " ")
                yield f"{self.name} is right, but takes {used} {unit}, and may take {most}"

    def _on_input(self, case: str, given: Inputs, effort: int) -> Judgement:
        if missing := [word.name for word in self.program.inputs if word.name not in given]:
            return failed(f"{self.name} reads the input `{missing[0]}`, which the exercise lacks")
        limits = language.Limits(self.exercise.most_steps)
        machine = Machine(self.program, given, limits=limits, engine="reference")
        generator = Random(case)
        samples = [[generator.randrange(self.p) for _ in range(self.count)] for _ in range(SAMPLES)]
        samples[1:3] = [0] * self.count, [self.p - 1] * self.count
        example = self._counterexample(machine, given, samples[:1])
        cost, contents = machine.steps + _A_START, self.p**self.count
        difference = self._difference(machine, given)
        if example or difference == "":
            verdict, covers = "proved", "all contents"
        elif contents * cost <= effort:
            verdict, covers = "exhausted", "all contents"
            every = product(range(self.p), repeat=self.count)
            example = self._counterexample(machine, given, every)
        else:
            verdict, covers = "sampled", f"{SAMPLES} samples of the contents"
            example = self._counterexample(machine, given, samples[1:])
        if not example:
            return Judgement(True, verdict=verdict, covers=covers)
        singles = all(isinstance(at, int) for at in self.places)
        opening = f"with {case}, " if case else ""
        complaint = difference if difference and singles else example
        return failed(opening + complaint, counterexample=opening + example)

    def _start(self, machine: Machine, contents: Sequence[int]) -> Machine:
        packed = sum(value << k * self.width for k, value in enumerate(contents))
        machine.initial_tape = packed.to_bytes(len(machine.initial_tape), "little")
        machine.state = initial_state(self.program, machine.initial_tape)
        return machine

    def _difference(self, machine: Machine, given: Inputs) -> str | None:
        """Between routine and goal as polynomials: "" is a proof, and None says nothing."""
        unknowns = [Polynomial(self.p, [((k,), 1)]) for k in range(self.count)]
        try:
            wanted = self._wanted(unknowns, given)
            forms = Prover(self._start(machine, [0] * self.count))
            forms.run()
        except (NotLinear, CatalyticError):
            return None
        for k, right in enumerate(wanted):
            terms = [(forms.monomial(u), c) for u, c in forms.cells.get(k, {k: 1}).items()]
            # This run began with zeros, so what it leaves is the constant term.
            found = Polynomial(self.p, [*terms, ((), forms.value(k))])
            if found.terms != right.terms:
                left, due = found.written(k), right.written(k)
                return f"{self.name} leaves {left} in r[{k}], and should leave {due}"
        return ""

    def _counterexample(
        self, machine: Machine, given: Inputs, contents: Iterable[Sequence[int]]
    ) -> str:
        """From real runs, which also show what the routine uses."""
        for before in contents:
            values = [lifted(x, self.p) if isinstance(self.p, GF) else x for x in before]
            right = list(map(int, self._wanted(values, given)))
            self.last = given, self._start(machine, before).initial_tape
            try:
                with suppress(language.NotRestored):
                    machine.run()
            except (language.Fault, language.OverBudget) as error:
                reason = str(error).splitlines()[0]
                return f"{self.name} cannot be checked from {self._shown(before)}: {reason}"
            state, program = machine.state, self.program
            calls = sum(state.executed[pc] for pc in self._counted_calls)
            frames = max(state.highest) - program.fixed_bits - program.codes[0].frame_bits
            for meter, used in ("calls", calls), ("work_bits", frames + program.shared_bits):
                self.used[meter] = max(self.used[meter], used)
            after = [read_bits(state.tape, k * self.width, self.width) for k in range(self.count)]
            if after != right:
                start, found, due = map(self._shown, (before, after, right))
                turns = f"{self.name} turns {start} into {found}"
                return f"{ring_of(self.p)}, {turns}, and should leave {due}"
        return ""

    def _wanted(self, start: list[Any], given: Inputs) -> list[Polynomial]:
        """What the goal makes of these values. Added registers must end as they began."""
        exercise, end = self.exercise, list(start)
        places = self.places[: len(exercise.parameters)]
        arguments = [start[at] for at in places] + [SimpleNamespace(**given)]
        try:
            ends = exercise.goal(*arguments[: len(inspect.signature(exercise.goal).parameters)])
            for at, value in zip(places, ends if places[1:] else [ends], strict=True):
                end[at] = value
            return [lifted(value, self.p) for value, _ in zip(end, start, strict=True)]
        except Exception as error:
            raise FlawedExercise(
                f"the goal must return what {', '.join(exercise.parameters)} should hold, but"
                f" gives {type(error).__name__}: {error}"
            ) from None

    def _shown(self, values: Sequence[int]) -> str:
        parts = (f"{n} = {list(values)[at]}" for n, at in zip(self.names, self.places, strict=True))
        return f"({', '.join(parts)})"


def _described(cases: Sequence[Inputs] | Mapping[str, Inputs]) -> Iterable[tuple[str, Inputs]]:
    if isinstance(cases, Mapping):
        return cases.items()
    return ((", ".join(f"{word} = {x}" for word, x in case.items()), case) for case in cases)


def _bare(lines: Iterable[Line]) -> str:
    """Without comments and spacing."""
    return "".join(re.sub(r"#.*|\s", "", line.text) for line in lines)
