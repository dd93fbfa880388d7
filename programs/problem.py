"""A problem, described once for the command line, the sweeps and the viewers."""

import inspect
import math
import os
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from ..machine import GF, InputError, Program, Routine, assemble
from ..machine.instructions import Line
from ..machine.tapes import Inputs
from .shared.facts import Facts
from .shared.registers_program import PACKINGS

Decoded = tuple[Any, Mapping[str, Any]]  # the answer, and whatever else there is to say about it
AnswerTest = Callable[[Any], bool]


@frozen(eq=False, slots=False)
class Plan:
    """All that follows from an input's size and the options. It never sees the input itself."""

    build: Callable[[], Routine]
    parameters: Mapping[str, Any] = field(factory=dict)
    counters: Mapping[str, str] = field(factory=dict)  # each reports the calls of a routine
    facts: Callable[[], Facts] | None = None  # what a prediction needs, beside the instructions
    # For the budget. From the parameters and each routine's calls: the base case, how many of its
    # calls differ but for their vectors, and the nanoseconds of fast-forward's other work.
    distinct: Callable[[Mapping[str, Any], Mapping[str, int]], tuple[str, int, int]] | None = None

    @cached_property
    def program(self) -> Program:
        return assemble(self.build())


# An algorithm's plan, and how to read its output.
Planned = tuple[Plan, Callable[[Sequence[int]], Decoded]]


@frozen(eq=False)
class Encoding:
    """One input on the input tape, with the plan to run and the way to read the output tape."""

    plan: Plan
    inputs: Inputs
    decode: Callable[[Sequence[int]], Decoded]
    facts: Callable[[], Facts] | None = None  # in place of the plan's, where the input matters
    acceptable: AnswerTest | None = None  # where the plain solution's is not the only right answer


@frozen
class Option:
    """A keyword of `plan` and `encode`, and the flag of the same name.

    Without a `metavar` it is a switch. Otherwise it takes what its default is, or a whole number.
    """

    name: str
    default: Any
    help: str
    metavar: str = ""
    alias: str = ""
    parse: Callable[[str], Any] | None = None


PACKING = Option(
    "packing",
    PACKINGS[0],
    "Dense registers borrow 3 times their bits, not 8 times, and mod 2^k just their bits.",
    "|".join(PACKINGS),
)
# For registers of which any bits are a value.
ALWAYS_DENSE = evolve(PACKING, help="These registers borrow just their bits with either packing.")


def checked_packing(packing: object) -> str:
    return one_of(packing, "the packing", PACKINGS)


def packing_parameter(packing: str) -> dict[str, str]:
    """Like other savings, it is named only when it is in use."""
    return {} if packing == PACKING.default else {"packing": packing}


@frozen(eq=False)
class Theorem:
    """Bounds on one algorithm's meters and counters, as formulas. `check` has a row for each."""

    title: str
    bounds: Mapping[str, str]
    symbols: Mapping[str, str]  # each a formula in the earlier ones, and in those of `given`
    given: Callable[[Mapping[str, Any]], Mapping[str, int]]  # from a plan's parameters
    methods: Mapping[str, Mapping[str, str]] = field(factory=dict)  # the bounds for other methods
    # From a meter and the parameters and options: whether its bound is not derived for those.
    excepts: Callable[[str, Mapping[str, Any]], object] = lambda meter, given: False
    sizes: tuple[tuple[int, ...], tuple[int, ...]] = ((), ())  # to measure in seconds; in minutes
    exact: Mapping[str, str] = field(factory=dict)  # like `bounds`, but to be met with equality
    settings: tuple[Mapping[str, Any], ...] = ()  # more to measure: n, any options, and a family
    options: Mapping[str, Any] = field(factory=dict)  # the options and the family at `sizes`

    def sizes_for(self, long: bool) -> tuple[int, ...]:
        first, further = self.sizes
        return first + further if long else first


@frozen(eq=False)
class Algorithm:
    """One way to solve a problem, described for every command, table and plot."""

    name: str  # the value of the option `algorithm`
    title: str  # what people call it
    credit: str = ""  # the publication whose idea it renders
    theorem: Theorem | None = None
    planned: Any = None  # what its family's `problem.py` calls to plan a run


def algorithm_named(name: object, algorithms: Sequence[Algorithm]) -> Algorithm:
    by_name = {algorithm.name: algorithm for algorithm in algorithms}
    return by_name[one_of(name, "the algorithm", tuple(by_name))]


def algorithm_option(algorithms: Sequence[Algorithm], help: str) -> Option:
    """The first is the default."""
    return Option("algorithm", algorithms[0].name, help, "|".join(a.name for a in algorithms))


def _described(algorithms: Sequence[Algorithm | str]) -> tuple[Algorithm, ...]:
    return tuple(Algorithm(a, a) if isinstance(a, str) else a for a in algorithms)


# The paper's own. Its bounds are the `theorem` of each problem.
FRONTIER = Algorithm(
    "frontier",
    "Chmel et al.",
    "Chmel, Dudeja, Koucký, Mertz and Rajgopal, Frontier Space-Time Algorithms Using Only Full"
    " Memory",
)


class Slot(NamedTuple):
    """One choice in making an input. With `places`, it is what those input words hold."""

    values: range
    name: str = ""
    places: Sequence[tuple[str, int]] = ()


class AllInputs(NamedTuple):
    """The inputs of one size. The functions take a value for each slot."""

    text: str
    slots: Sequence[Slot]
    job: Callable[..., "Job | None"]  # None for what is no input, or is one that came before
    solve: Callable[..., Any] = lambda *picks: NotImplemented  # also on polynomials


@frozen(eq=False)
class Problem:
    name: str
    plan: Callable[..., Plan]  # (n, **options), for an input like those of `sample`
    encode: Callable[..., Encoding]  # (*instance, **options)
    solve: Callable[..., Any]  # (*instance, **options), in plain Python, to compare with
    sample: Callable[..., tuple[Any, ...]]  # (n, generator, family), and any options that it names
    families: tuple[str, ...] = ("random",)
    _algorithms: tuple[Algorithm, ...] = field(default=(), converter=_described)  # default first
    assumes: Callable[..., str] | None = None  # (n, **options): in words, the inputs of `plan`
    summary: str = ""
    size: str = "an input of size N"
    options: tuple[Option, ...] = ()
    size_options: tuple[Option, ...] = ()  # those that an input has of its own
    theorem: Theorem | None = None  # for the only algorithm, or the first
    # The algorithm that the first is to beat in total bits, where its aim is not to borrow under n.
    rival: str = ""
    title: str = ""  # what people call it
    # (job, *instance, **options), where `job` makes one from another instance.
    inputs_like: Callable[..., AllInputs] | None = None

    @property
    def algorithms(self) -> tuple[str, ...]:
        """The values of the option `algorithm`, the default first."""
        return tuple(algorithm.name for algorithm in self._algorithms)

    def algorithm(self, name: str) -> Algorithm:
        return algorithm_named(name, self._algorithms)

    def theorem_of(self, algorithm: str | None = None) -> Theorem | None:
        """The bounds stated for an algorithm; by default, for the first or only one."""
        if not self._algorithms:
            return self.theorem
        chosen = self.algorithm(algorithm or self.algorithms[0])
        return chosen.theorem or (self.theorem if chosen is self._algorithms[0] else None)

    def chosen(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """Its own options, out of the `locals()` of a function that spells them out."""
        return {option.name: arguments[option.name] for option in self.options}

    def sampled(self, n: int, generator: random.Random, family: str, /, **options: Any) -> "Job":
        instance = self.sample(n, generator, family, **named_by(self.sample, options))
        sizes = {option.name for option in self.size_options}
        return self.job(*instance, **{k: v for k, v in options.items() if k not in sizes})

    def job(self, *instance: Any, **options: Any) -> "Job":
        encoding = self.encode(*instance, **options)
        solve = partial(self.solve, *instance, **options)
        like = self.inputs_like and partial(
            self.inputs_like, partial(self.job, **options), *instance, **options
        )
        return Job(self.name, encoding, instance, options, solve, like)


@frozen(eq=False)
class Job:
    """Something to run. `instance` and `options` are enough to make it again."""

    problem: str
    encoding: Encoding
    instance: tuple[Any, ...] = ()
    options: Mapping[str, Any] = field(factory=dict)
    solve: Callable[[], Any] = lambda: NotImplemented
    all_inputs: Callable[[], AllInputs] | None = None
    reading: str | None = None  # one line on how its input was read

    @classmethod
    def without_input(cls, problem: str, plan: Plan, options: Mapping[str, Any]) -> "Job":
        """Enough to be refused for its size, before a huge input is drawn."""
        return cls(problem, Encoding(plan, {}, lambda _: (None, {})), options=options)

    def read_as(self, reading: str) -> "Job":
        return evolve(self, reading=reading)

    @property
    def plan(self) -> Plan:
        return self.encoding.plan


def refilled(shape: Any, numbers: Iterator[Any]) -> Any:
    """Nested lists of the same shape, with these numbers."""
    if isinstance(shape, Iterable):
        return [refilled(part, numbers) for part in shape]
    return next(numbers)


def own_job(
    main: Routine, inputs: Inputs | None = None, acceptable: AnswerTest | None = None
) -> Job:
    """A job for a user's own program. Its answer is the list of words on the output tape."""
    plan, given = Plan(lambda: main), inputs or {}
    return Job("program", Encoding(plan, given, lambda out: (list(out), {}), None, acceptable))


def is_ours(line: Line) -> bool:
    return line.file.startswith(os.path.dirname(__file__) + os.sep)


def input_generator(seed: int) -> random.Random:
    """So that a command and a sweep generate the same input from one seed."""
    return random.Random(f"input {seed}")


def named_by(sample: Callable[..., Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that it takes after n, the generator and the family."""
    later = list(inspect.signature(sample).parameters.values())
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in later):
        return dict(options)
    return {p.name: options[p.name] for p in later[3:] if p.name in options}


def whole_number(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool | GF) or not isinstance(value, int) or value < least:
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
