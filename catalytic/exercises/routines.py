"""Judges a student's subroutine: a driver of our own calls it, and the registers tell."""

import random
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from attrs import frozen

from ..api.stepping import debug
from ..debugger.session import Session
from ..machine import CatalyticError, Routine, assemble, driver, inverse
from ..programs import allocate

Given = Mapping[str, Any]  # the input tape
MODULUS = 101
MOST_STEPS = 200_000


@frozen
class Goal:
    """What a subroutine must do to its arguments, for each of some inputs."""

    routine: str
    arguments: int
    # From the input and the registers' starting values: how they must end. Single registers are
    # compared as forms in τ₀, τ₁, …, which hold for every tape, and vectors as numbers.
    wanted: Callable[[Given, list[int]], Sequence[object]]
    cases: Sequence[Given] = ({},)
    helpers: tuple[str, ...] = ()  # if there are any, the only routines that may change a register
    length: int = 0  # of each argument, if they are vectors

    def __call__(self, routine: object) -> str | None:
        if not isinstance(routine, Routine) or routine.definition.kind != "subroutine":
            return f"keep the subroutine {self.routine}, with the line @subroutine above it"
        if len(routine.definition.signature.parameters) != self.arguments:
            return f"keep the parameters of {self.routine} as they were"
        try:
            return self._complaint(routine)
        except CatalyticError as error:
            reason = re.sub(r".*routines\.py, line \d+: ", "", str(error).splitlines()[0])
            if "one catalytic tape" in reason:
                return f"{self.routine} should use only the registers that are passed to it"
            return f"{self.routine} cannot be checked: {reason.rstrip('.')}"

    def _complaint(self, routine: Routine) -> str | None:
        program = assemble(check := self._calling(routine))
        codes = zip(program.instructions, program.code_at, strict=True)
        writers = [
            code.name for instruction, code in codes if instruction.bank and instruction.writes_tape
        ]
        if not writers:
            return None
        if self.helpers and (other := next((w for w in writers if w not in self.helpers), None)):
            return f"only {' and '.join(self.helpers)} may change a register, but {other} does"
        for seed, given in enumerate(self.cases):
            used = {word.name: given[word.name] for word in program.inputs if word.name in given}
            stepper = debug(check, used, engine="reference", seed=seed, max_steps=MOST_STEPS)
            stepper.break_at(routine.name)
            stepper.resume().clear()
            if error := stepper.out().error:
                raise error
            if not stepper.registers:
                return f"{self.routine} changes no register"
            if complaint := (self._numbers if self.length else self._forms)(stepper, given):
                return complaint
        return ""

    def _calling(self, routine: Routine) -> Routine:
        count, length = self.arguments, self.length
        r: Any = allocate(count * (length or 1), MODULUS)
        x = r.vectors(count, length) if length else r

        @driver
        def check() -> None:
            with r.prepared():
                if count == 1:
                    routine(x[0])
                    inverse(routine)(x[0])
                elif count == 2:
                    routine(x[0], x[1])
                    inverse(routine)(x[0], x[1])
                else:
                    routine(x[0], x[1], x[2])
                    inverse(routine)(x[0], x[1], x[2])

        return check

    def _forms(self, stepper: Session, given: Given) -> str:
        forms = stepper.symbols.values()
        for k, (form, right) in enumerate(zip(forms, self.wanted(given, []), strict=True)):
            if str(form) != right or form.note:
                case = "".join(f"{word} = {value}, " for word, value in given.items())
                found = f"{self.routine} leaves {form} in r[{k}], and should leave {right}"
                return f"with {case}{found}" if case else found
        return ""

    def _numbers(self, stepper: Session, given: Given) -> str:
        before, after = [x.tau for x in stepper.registers], [x.value for x in stepper.registers]
        if after == (right := self.wanted(given, before)):
            return ""

        def vectors(values: Sequence[object]) -> str:
            starts = range(0, len(values), self.length)
            return " and ".join(str(values[k : k + self.length]) for k in starts)

        return (
            f"{_edges_in_words(given)}mod {MODULUS}, {self.routine} turns {vectors(before)} into"
            f" {vectors(after)}, and should leave {vectors(right)}"
        )


_VERTICES = 8


def _edges(given: Given) -> list[tuple[int, int]]:
    return [divmod(k, _VERTICES) for k, edge in enumerate(given.get("edge", ())) if edge]


def _edges_in_words(given: Given) -> str:
    edges = ", ".join(f"{u}→{v}" for u, v in _edges(given))
    return f"with the edges {edges}, and " if edges else ""


def _graph(edges: int) -> Given:
    pairs = [k for k in range(_VERTICES**2) if k // _VERTICES != k % _VERTICES]
    chosen = random.Random(edges).sample(pairs, edges)
    return {"edge": [int(k in chosen) for k in range(_VERTICES**2)]}


def _moved_or_stayed(given: Given, start: list[int]) -> list[int]:
    end = list(start)
    for u, v in [*_edges(given), *((v, v) for v in range(_VERTICES))]:
        end[_VERTICES + v] = (end[_VERTICES + v] + start[u]) % MODULUS
    return end


_PRODUCT = Goal(
    "multiply_into", 3, lambda *_: ["τ₀ + 15·τ₁", "τ₁", "τ₂"], helpers=("times_three", "times_five")
)
JUDGES = {
    "dirty-scratch": _PRODUCT,
    "noise": _PRODUCT,
    "square": Goal(
        "twice_square",
        2,
        lambda given, _: [f"τ₀ + {2 * given['x'] ** 2}", "τ₁"],
        [{"x": x} for x in (4, 1, 5)],
        ("add_x", "add_square"),
    ),
    "three-factors": Goal(
        "multiply_three",
        3,
        lambda given, _: [f"τ₀ + {given['a'] * given['b'] * given['c']}·τ₁", "τ₁", "τ₂"],
        [{"a": 2, "b": 3, "c": 5}, {"a": 7, "b": 2, "c": 3}],
        ("multiply_into", "times_c"),
    ),
    "quarter-turn": Goal("quarter_turn", 2, lambda *_: ["τ₁", "−τ₀"]),
    "rotate": Goal("rotate", 1, lambda _, start: start[1:] + start[:1], [{}, {}], length=6),
    "move-or-stay": Goal(
        "move_or_stay", 2, _moved_or_stayed, [_graph(2), _graph(20)], length=_VERTICES
    ),
}
