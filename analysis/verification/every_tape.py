"""Covers every tape for one input and random string, by the first method that can."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import TypeVar

from ...machine import OverBudget, Program
from ...machine.program import Code
from ...machine.stepping.places import Places
from ...machine.unknowns import forms
from ...programs.problem import AllInputs
from .by_polynomials import WholeProver
from .by_solver import IdealRegisters, WholePaths
from .placing import Placing, banks_of
from .report import ALL_CONTENTS, SET_UP, Findings, Unproved
from .runs import Runs
from .set_up import SetUpProof

MOST_EXHAUSTED = 4096
_EFFORT_SECONDS = 10  # about how long a prover takes to spend its usual effort
_Prover = TypeVar("_Prover", bound=WholeProver)


class EveryTape:
    def __init__(self, findings: Findings, first: Runs, samples: int | None) -> None:
        self._first = first
        self._findings, self._most_exhausted = findings, samples or MOST_EXHAUSTED
        self._methods: list[Callable[[Runs], object]] = [
            partial(self.by_polynomials, make=WholeProver),
            self._by_exhaustion,
            self.by_solver,
        ]
        self._placing, self._set_ups = cache(Placing), cache(_set_ups)
        self._proved: dict[Placing, list[range]] = {}  # the moduli whose set-up is proved
        self.used: dict[str, None] = {}  # the methods, in words

    def cover(self, runs: Runs) -> None:
        """Raises Unproved or OverBudget if no method can, and Refuted if a real run fails."""
        runs.check()
        for method in self._methods[:]:
            try:
                method(runs)
            except (Unproved, OverBudget):
                if method == self._methods[-1]:
                    raise
            else:
                self._methods.sort(key=lambda each: each != method)
                return

    def by_polynomials(self, runs: Runs, make: Callable[..., _Prover]) -> _Prover:
        program, clock = runs.program, runs.clock
        if program.modulus is None or not program.catalytic_bits:
            raise Unproved("it has no registers")
        prover = make(runs.at_start(runs.given), self._set_ups(program))
        prover.allow(int(forms.MOST_EFFORT * max(1, clock.left / _EFFORT_SECONDS / 2)))
        with (
            self._findings.noting(ALL_CONTENTS),
            clock.phase("running on polynomials", 1 if self.used else 1 / 2),
        ):
            prover.prove(runs)
        scope = "whatever the registers hold, with the residues placed as on this run's tape"
        if runs is self._first:
            self._findings.proved(
                ALL_CONTENTS, "halts with the tape restored, and the same answer", scope
            )
        if banks_of(program):
            with self._findings.noting(SET_UP):
                placing = self._placing(program)
                self._prove_set_up(runs, placing, prover.prepared_moduli(placing))
        else:
            prover.check_one_placing()
        self.used["polynomials"] = None
        return prover

    def _by_exhaustion(self, runs: Runs) -> None:
        length, size = runs.program.catalytic_bits, len(runs.zeros)
        if length >= self._most_exhausted.bit_length():
            raise Unproved("there are too many tapes to try")
        with runs.clock.phase("trying every tape", 1 if self.used else 1 / 2):
            runs.check(number.to_bytes(size, "little") for number in range(1 << length))
        self.used["exhaustion"] = None

    def by_solver(
        self, runs: Runs, space: AllInputs | None = None, any_string: bool = False
    ) -> None:
        if banks_of(runs.program):
            try:
                ideal = IdealRegisters(
                    placing := self._placing(runs.program), runs, space, any_string
                )
                with runs.clock.phase("solving, with ideal registers", 2 / 3):
                    ideal.prove()
                with self._findings.noting(SET_UP):
                    self._prove_set_up(runs, placing, ideal.moduli)
                self.used["the solver"] = None
                return
            except Unproved:
                pass
        paths = WholePaths(runs, space, any_string)
        try:
            with runs.clock.phase("solving"):
                paths.prove()
        except (Unproved, OverBudget):
            if paths.restores:
                strings = " and every random string" if any_string else ""
                seed = ", for this seed" if runs.drawn and not any_string else ""
                if runs is self._first:
                    self._findings.restores(
                        f"every tape{strings}, on {space.text if space else 'this input'}{seed}"
                    )
            raise
        self.used["the solver"] = None

    def _prove_set_up(self, runs: Runs, placing: Placing, moduli: Iterable[int]) -> None:
        proved = self._proved.setdefault(placing, [])
        for p in moduli:
            if any(p in each for each in proved):
                continue
            with runs.clock.phase("proving the register set-up"), runs.clock.once():
                proof = SetUpProof(placing, p, runs.clock.pulse)
                flawed = False
                for tape in proof.flaws():
                    runs.check([tape] if tape else [])
                    flawed = True
            if flawed:
                raise Unproved("it fails on some tape, or may, but no whole run did")
            proved.append(range(proof.moduli.low, proof.moduli.high + 1))
        if proved:
            spans = " and ".join(
                f"{r.start:,}" + (f" to {r[-1]:,}" if r[1:] else "") for r in proved
            )
            statement = "each register gets a cell of its own, and the undoing restores the tape"
            scope = f"every tape, with {placing.bank.count:,} registers mod {spans}"
            self._findings.proved(SET_UP, statement, scope)


def _set_ups(program: Program) -> list[Code]:
    places = Places(program)
    return [code for bank in banks_of(program) for code in places.codes_of(bank.prepared)]
