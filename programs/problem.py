"""A problem, described once for the command line, the sweeps and the viewers."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from ..machine import InputError, Program, Routine, assemble
from ..machine.tapes import Inputs

if TYPE_CHECKING:
    from .costs.facts import Facts

Decoded = tuple[Any, Mapping[str, Any]]  # the answer, and whatever else there is to say about it
AnswerTest = Callable[[Any], bool]


@frozen(eq=False, slots=False)
class Plan:
    """All that follows from an input's size and the options. It never sees the input itself."""

    build: Callable[[], Routine]
    parameters: Mapping[str, Any] = field(factory=dict)
    counters: Mapping[str, str] = field(factory=dict)  # each reports the calls of a routine
    facts: Callable[[], "Facts"] | None = None  # what a prediction needs, beside the instructions

    @cached_property
    def program(self) -> Program:
        return assemble(self.build())


@frozen(eq=False)
class Encoding:
    """One input on the input tape, with the plan to run and the way to read the output tape."""

    plan: Plan
    inputs: Inputs
    decode: Callable[[Sequence[int]], Decoded]
    facts: Callable[[], "Facts"] | None = None  # in place of the plan's, where the input matters
    acceptable: AnswerTest | None = None  # where the plain solution's is not the only right answer


@frozen(eq=False)
class Problem:
    name: str
    plan: Callable[..., Plan]  # (n, **options), for an input like those of `sample`
    encode: Callable[..., Encoding]  # (*instance, **options)
    solve: Callable[..., Any]  # (*instance, **options), in plain Python, to compare with
    sample: Callable[[int, random.Random, str], tuple[Any, ...]]  # (n, generator, family)
    families: tuple[str, ...] = ("random",)
    algorithms: tuple[str, ...] = ()  # the values of the option `algorithm`, the default first
    assumes: Callable[..., str] | None = None  # (n, **options): in words, the inputs of `plan`

    def job(self, *instance: Any, **options: Any) -> "Job":
        encoding, solve = (
            self.encode(*instance, **options),
            partial(self.solve, *instance, **options),
        )
        return Job(self.name, encoding, instance, options, solve)


@frozen(eq=False)
class Job:
    """Something to run. `instance` and `options` are enough to make it again."""

    problem: str
    encoding: Encoding
    instance: tuple[Any, ...] = ()
    options: Mapping[str, Any] = field(factory=dict)
    solve: Callable[[], Any] = lambda: NotImplemented

    @property
    def plan(self) -> Plan:
        return self.encoding.plan


def own_job(
    main: Routine, inputs: Inputs | None = None, acceptable: AnswerTest | None = None
) -> Job:
    """A job for a user's own program. Its answer is the list of words on the output tape."""
    encoding = Encoding(
        Plan(lambda: main), inputs or {}, lambda out: (list(out), {}), None, acceptable
    )
    return Job("program", encoding)


def whole_number(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}")
    return value


def checked_epsilon(epsilon: object) -> float:
    if not isinstance(epsilon, int | float) or not 0 < epsilon < math.inf:
        raise InputError(f"epsilon must be a number above 0, not {epsilon!r}")
    return float(epsilon)


def one_of(value: object, name: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value
