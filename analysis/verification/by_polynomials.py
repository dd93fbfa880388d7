"""Proves a whole run for all that its registers could hold, by running it on polynomials."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from ...machine import Fault, Machine
from ...machine.instructions import CellOp
from ...machine.program import Code
from ...machine.tapes import flip_bits
from ...machine.unknowns.forms import NotLinear
from ...machine.unknowns.prover import Prover
from ...machine.words import cell_width
from .placing import Placing
from .report import Unproved
from .runs import Runs

_MOST_SUSPECTS = 4


class WholeProver(Prover):
    """Notes the moduli that registers are used with, and the state at each set-up or undoing."""

    def __init__(self, machine: Machine, set_ups: Collection[Code]) -> None:
        super().__init__(machine, set_ups)
        self.moduli: set[int] = set()
        self._events: list[tuple[Code, int, list[int]]] = []

    def renew(self, occasion: str) -> None:
        if self.cells:
            self.moduli.add(self.modulus)
        super().renew(occasion)

    def _pass_over(self, code: Code) -> bool:
        if code in self._set_ups:
            self._events.append((code, self.modulus, self.machine.state.executed[:]))
        return super()._pass_over(code)

    def prove(self, runs: Runs) -> None:
        """Follows the run from its start. Raises Unproved, or Refuted if a real run fails."""
        machine, start = self.machine, self.machine.initial_tape
        try:
            self.run(progress=runs.clock.pulse)
            self.renew("the program halts")
            if machine.tape != start or runs.judged():
                raise Fault("it fails on the run's own tape")
        except (Fault, NotLinear) as obstacle:
            cells = obstacle.cells if isinstance(obstacle, NotLinear) else []
            runs.check([start, *self._moved(start, cells[:_MOST_SUSPECTS])])
            raise Unproved(str(obstacle).splitlines()[0]) from obstacle
        runs.drawn = max(runs.drawn, machine.state.random_bits)

    def _moved(self, start: bytes, cells: list[int]) -> Iterator[bytes]:
        """A linear form that is not constant changes when one of its unknowns moves by 1."""
        for cell in filter(self.first.__contains__, cells):
            for step in (1, -1):
                tape, first = bytearray(start), self.first[cell]
                flip_bits(
                    tape, cell * cell_width(self.modulus), first ^ (first + step) % self.modulus
                )
                yield bytes(tape)

    def check_one_placing(self) -> None:
        """Without a set-up, the proof is for every tape only if any bits are residues."""
        program = self._program
        probes = any(i.op is CellOp.PROBE for i in program.instructions)
        moduli = {program.modulus} if probes else self.moduli
        if not all(isinstance(p, int) and p.bit_count() == 1 for p in moduli):
            raise Unproved("a cell may hold no residue")

    def prepared_moduli(self, placing: Placing) -> set[int]:
        """Raises Unproved unless registers were used only between a set-up and its undoing."""
        program, executed = self._program, self.machine.state.executed
        finding = [code.entry for code in placing.locators]
        changing = [pc for pc, i in enumerate(program.instructions) if program.modulus in i.written]
        counts = [[0] * len(executed), *(count for _, _, count in self._events), executed]
        order = [code for code, _, _ in self._events]
        in_turn = order == [placing.prepare, placing.undo] * executed[placing.prepare.entry]
        if not in_turn or executed[placing.prepare.entry] != executed[placing.undo.entry]:
            raise Unproved("its set-ups and their undoings do not take turns")
        for k, (before, after) in enumerate(pairwise(counts)):
            if any(before[pc] != after[pc] for pc in (changing if k % 2 else finding)):
                raise Unproved("it uses a register that is not prepared for the modulus")
        return {p for _, p, _ in self._events}
