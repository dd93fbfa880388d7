"""What a teacher states, and what a student is told."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from attrs import field, frozen

from ..machine import InputError, Routine
from ..machine.language.routine import is_subroutine
from ..machine.tapes import Inputs
from ..programs.problem import whole_number


@frozen(eq=False)
class Exercise:
    """Asks for a subroutine like `routine` that leaves in its registers what `goal` returns.

    `goal` gets their starting values, and then the input if it has one more parameter.
    """

    routine: Routine
    goal: Callable[..., Any]
    modulus: int = 101  #: That of the registers, or a field `GF(2**k)`.
    length: int = 1  #: That of each parameter that is a `Vector`.
    #: The inputs on which it must work: a list, or a dictionary from their descriptions.
    cases: Sequence[Inputs] | Mapping[str, Inputs] = ({},)
    #: If there are any, the only routines that may change a register. They must stay as they are,
    #: unless only their names are given.
    uses: Sequence[Routine | str] = ()
    most_calls: int | None = None  #: Of those routines, or else of any subroutines.
    most_registers: int | None = None  #: Lets students add parameters, for scratch.
    most_work_bits: int | None = None  #: In frames and shared words.
    most_steps: int = 200_000  #: For one call.

    def __attrs_post_init__(self) -> None:
        if not is_subroutine(self.routine) or not self.parameters or not callable(self.goal):
            raise InputError("an Exercise takes a @subroutine with registers, and then a function")
        if len(inspect.signature(self.goal).parameters) - len(self.parameters) not in (0, 1):
            raise InputError(f"the goal must take {', '.join(self.parameters)}, and may take given")
        if not isinstance(self.uses, list | tuple):
            raise InputError("`uses` must be a list of routines")
        cases = list(self.cases.values()) if isinstance(self.cases, Mapping) else self.cases
        if not (cases and isinstance(cases, Sequence) and all(isinstance(c, dict) for c in cases)):
            raise InputError('`cases` must be a list of inputs, such as [{"x": 4}, {"x": 7}]')
        if not isinstance(self.modulus, int) or self.modulus < 2:
            raise InputError(f"the modulus must be a number from 2 up, not {self.modulus!r}")
        for name in ("length", "most_calls", "most_registers", "most_work_bits", "most_steps"):
            if getattr(self, name) is not None:
                whole_number(getattr(self, name), name, 0)

    @property
    def parameters(self) -> list[str]:
        return list(self.routine.definition.signature.parameters)

    @property
    def answers(self) -> list[str]:
        """What a student's file must define."""
        return [self.routine.name]


@frozen(eq=False)
class Question:
    """Asks for values. `check` gets them, and returns what is wrong, or "" if nothing is.

    Its parameters have the names that students give their answers. It returns None for a blank.
    """

    check: Callable[..., str | None]

    @property
    def answers(self) -> list[str]:
        """What a student's file must define."""
        return list(inspect.signature(self.check).parameters)


@frozen(repr=False)
class Judgement:
    """Whether an answer has `solved` its exercise, and if not, the `complaint` against it."""

    solved: bool
    complaint: str = ""
    #: Such as "proved", "sampled" or "failed". It holds for what it `covers`.
    verdict: str = field(default="", kw_only=True, eq=False)
    covers: str = field(default="", kw_only=True, eq=False)
    #: Starting values on which a real run goes wrong.
    counterexample: str = field(default="", kw_only=True, eq=False)
    #: A routine's `calls`, `registers` and `work_bits`, as the limits count them.
    used: Mapping[str, int] = field(factory=dict, kw_only=True, eq=False)

    def __repr__(self) -> str:
        if self.solved:
            return f"✓ Right on {self.covers}." if self.verdict == "sampled" else "✓ Solved."
        if self.complaint:
            return f"Not yet: {self.complaint}{'.' if self.complaint[-1] not in '.?' else ''}"
        return "Not answered yet. Write your answer in this cell, and run it again."


BLANK = Judgement(False, verdict="blank")


def failed(complaint: str, **more: Any) -> Judgement:
    return Judgement(False, complaint, verdict="failed", **more)
