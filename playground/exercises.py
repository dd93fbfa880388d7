"""Checks a student's subroutine: a driver of our own calls it, and the registers' forms tell."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import catalytic
from catalytic import CatalyticError, Registers, Routine, driver, inverse
from catalytic.machine.stepping.places import UPDATES


class Goal(NamedTuple):
    routine: str  # is called on r[0], r[1], …
    helpers: tuple[str, ...]  # the only routines that may change a register
    cases: list[tuple[dict[str, int], list[str]]]  # inputs, and the forms that must be left


_PRODUCT = Goal("multiply_into", ("times_three", "times_five"), [({}, ["τ₀ + 15·τ₁", "τ₁", "τ₂"])])
_SQUARES = [({"x": x}, [f"τ₀ + {2 * x * x}", "τ₁"]) for x in (4, 1, 5)]
GOALS = {
    "dirty-scratch": _PRODUCT,
    "noise": _PRODUCT,
    "square": Goal("twice_square", ("add_x", "add_square"), _SQUARES),
}


def complaint(goal: Goal, names: Mapping[str, Any]) -> str | None:
    """What is still wrong with the program that defines these names."""
    r, routine, size = names.get("r"), names.get(goal.routine), len(goal.cases[0][1])
    if not isinstance(routine, Routine) or not isinstance(r, Registers) or r.count != size:
        return f"keep the subroutine {goal.routine}, and the {size} registers r"
    try:
        return _on_cases(goal, r, routine)
    except CatalyticError as error:
        return f"{goal.routine} cannot be checked: {str(error).splitlines()[0]}"


def _on_cases(goal: Goal, r: Any, routine: Routine) -> str | None:
    @driver
    def check() -> None:
        with r.prepared():
            if r.count == 2:
                routine(r[0], r[1])
                inverse(routine)(r[0], r[1])
            else:
                routine(r[0], r[1], r[2])
                inverse(routine)(r[0], r[1], r[2])

    program = catalytic.machine.assemble(check)
    for instruction, code in zip(program.instructions, program.code_at, strict=True):
        if instruction.op in UPDATES and code.name not in goal.helpers:
            return f"only {' and '.join(goal.helpers)} may change a register, but {code.name} does"
    for inputs, wanted in goal.cases:
        used = {word.name: inputs[word.name] for word in program.inputs if word.name in inputs}
        stepper = catalytic.debug(check, used, engine="reference", max_steps=100_000)
        stepper.break_at(routine.name)
        stepper.resume().clear()
        if error := stepper.out().error:
            raise error
        for (name, form), right in zip(stepper.symbols.items(), wanted, strict=False):
            if str(form) != right or form.note:
                given = "".join(f"with {word} = {value}, " for word, value in inputs.items())
                return f"{given}{goal.routine} leaves {form} in {name}, and should leave {right}"
        if not stepper.symbols:
            return f"{goal.routine} changes no register"
    return None
