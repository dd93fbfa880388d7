"""Proves a whole run for all that its registers could hold, by running it on polynomials."""

from collections.abc import Callable

from attrs import evolve

from ...machine import Fault, Machine, OverBudget
from ...machine.stepping.places import Places
from ...machine.tapes import flip_bits
from ...machine.unknowns.forms import NotLinear
from ...machine.unknowns.prover import Prover
from ...machine.words import cell_width
from ...programs.shared.registers_program import Bank
from .report import Claim, Unproved
from .whole_run import WholeRun

ALL_CONTENTS = "all register contents"
_STATEMENT = "halts with the tape restored, and the same answer"
_MOST_SUSPECTS = 4


class AllContents:
    """Follows the run of a fresh machine."""

    def __init__(self, machine: Machine, progress: Callable[[int], object] | None) -> None:
        self._suspects = [machine.initial_tape]  # the tapes that may show why there is no proof
        self._obstacle = "it has no registers"
        if machine.program.modulus is None:
            return
        places = Places(machine.program)
        prepared = (bank.prepared for bank in places.banks if isinstance(bank, Bank))
        forms = Prover(machine, [code for routine in prepared for code in places.codes_of(routine)])
        try:
            forms.run(progress=progress)
            forms.renew("the program halts")
            self._obstacle = "" if machine.tape == machine.initial_tape else "it changes the tape"
        except (Fault, OverBudget, NotLinear) as obstacle:
            self._obstacle = str(obstacle).splitlines()[0]
            for cell in obstacle.cells[:_MOST_SUSPECTS] if isinstance(obstacle, NotLinear) else ():
                # A linear form that is not constant changes when one of its unknowns moves by 1.
                first = forms.first.get(cell, forms.value(cell))
                for moved in (first + 1, first - 1):
                    tape, mask = bytearray(machine.initial_tape), moved % forms.modulus
                    flip_bits(tape, cell * cell_width(forms.modulus), first ^ mask)
                    self._suspects.append(bytes(tape))

    @property
    def proved(self) -> bool:
        return not self._obstacle

    def claim(self, whole: WholeRun, effort: int) -> Claim:
        """A counterexample is one that a real run has confirmed."""
        if self.proved:
            scope = "whatever the registers hold, with the residues placed as on this run's tape"
            return Claim(ALL_CONTENTS, "proved", _STATEMENT, scope)
        if failure := whole.failure(self._suspects, effort):
            return evolve(failure, name=ALL_CONTENTS)
        raise Unproved(self._obstacle)
