"""A user's own family of programs, as a problem."""

import inspect
import random
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from typing import Any

from attrs import evolve, frozen

from ..machine import InputError, Routine
from ..machine.tapes import Inputs
from ..programs.catalog import problem_named
from ..programs.problem import (
    AllInputs,
    AnswerTest,
    Encoding,
    Job,
    Plan,
    Problem,
    Slot,
    named_by,
    own_job,
    refilled,
)

Template = Callable[..., Routine]  # (n, **options)
Sampler = Callable[..., Inputs]  # (n, generator, family), and any options that it names
Solver = Callable[..., int | Iterable[int]]  # (n, inputs, **options)
Acceptable = Callable[..., bool]  # (n, inputs, answer, **options)
Valid = Callable[..., bool]  # (n, inputs, **options)
Depths = Mapping[str, int] | Callable[..., Mapping[str, int]] | None  # or from (n, **options)


@frozen
class OwnProblem:
    name: str
    template: Template
    sample: Sampler | None
    solve: Solver | None
    acceptable: Acceptable | None = None

    def problem(self) -> Problem:
        @lru_cache(maxsize=8, typed=True)
        def plan(n: int, **options: Any) -> Plan:
            return Plan(cache(lambda: self.template(n, **options)), options)

        def encode(n: int, inputs: Inputs, **options: Any) -> Encoding:
            test = answer_test(self.acceptable, n, inputs, options) if self.acceptable else None
            encoding = own_job(None, inputs, test).encoding  # type: ignore[arg-type]
            return evolve(encoding, plan=plan(n, **options))

        return Problem(self.name, plan, encode, self._expected, self._instance)

    def _instance(
        self, n: int, generator: random.Random, family: str, /, **options: Any
    ) -> tuple[int, Inputs]:
        if not self.sample:
            return n, {}
        inputs = self.sample(n, generator, family, **named_by(self.sample, options))
        if not isinstance(inputs, Mapping):
            raise InputError("`sample` must return a dictionary from input names to their values")
        return n, {k: list(v) if isinstance(v, Iterable) else v for k, v in inputs.items()}

    def _expected(self, n: int, inputs: Inputs, **options: Any) -> Any:
        return Judges(n, options, self.solve).expected(inputs)


@frozen
class Judges:
    """What a user's own functions say about inputs and answers, at one size."""

    n: int | None
    options: Mapping[str, Any]
    solve: Solver | None = None
    acceptable: Acceptable | None = None
    valid: Valid | None = None

    def expected(self, inputs: Mapping[str, Any]) -> Any:
        if self.solve is None:
            return NotImplemented
        words = self.solve(self.n, inputs, **self.options)
        return list(words) if isinstance(words, Iterable) else [words]

    def over(self, job: Job, inputs: Inputs | None = None) -> Job:
        """The job with these judges, on its own inputs or on others."""
        inputs = job.encoding.inputs if inputs is None else inputs
        test = self.acceptable and answer_test(self.acceptable, self.n, inputs, self.options)
        encoding = evolve(job.encoding, inputs=inputs, acceptable=test)
        solve, all_inputs = partial(self.expected, inputs), partial(self._all_inputs, job)
        return evolve(job, encoding=encoding, solve=solve, all_inputs=all_inputs)

    def _all_inputs(self, job: Job) -> AllInputs:
        words = job.plan.program.inputs
        slots = []
        for word in words:
            values = range(word.values.low, word.values.high + 1)
            for k in range(word.words):
                name = word.name if word.length is None else f"{word.name}[{k}]"
                slots.append(Slot(values, name, [(word.name, k)]))

        def inputs(picks: Sequence[Any]) -> dict[str, Any]:
            shapes = [w.length if w.length is None else range(w.length) for w in words]
            picked = zip((w.name for w in words), refilled(shapes, iter(picks)), strict=True)
            return {**job.encoding.inputs, **dict(picked)}

        def job_on(*picks: int) -> Job | None:
            counts = not self.valid or self.valid(self.n, inputs(picks), **self.options)
            return self.over(job, inputs(picks)) if counts else None

        text = "every valid input" if self.valid else "every input"
        return AllInputs(text, slots, job_on, lambda *picks: self.expected(inputs(picks)))


def answer_test(
    acceptable: Acceptable, n: int | None, inputs: Inputs, options: Mapping[str, Any]
) -> AnswerTest:
    """A user's `acceptable`, for one input."""

    def test(answer: list[int]) -> bool:
        try:
            inspect.signature(acceptable).bind(n, inputs, answer, **options)
        except TypeError as error:
            raise InputError(
                f"acceptable(n, inputs, answer, …) cannot be called: {error}"
            ) from None
        verdict: object = acceptable(n, inputs, list(answer), **options)
        if verdict not in (True, False):
            raise InputError(f"`acceptable` must return True or False, not {verdict!r}")
        return bool(verdict)

    return test


def own_problem(
    template: Template,
    parameters: Iterable[str],
    name: str | None = None,
    sample: Sampler | None = None,
    solve: Solver | None = None,
    acceptable: Acceptable | None = None,
) -> OwnProblem:
    """`parameters` are the names that `template` must take, after n."""
    if isinstance(template, Routine) or not callable(template):
        raise InputError(
            f"give a problem's name, or a function from n to a driver, not {template!r}"
        )
    own_name = str(getattr(template, "__name__", "program"))
    try:
        inspect.signature(template).bind(0, **dict.fromkeys(parameters))
    except TypeError as error:
        raise InputError(f"{own_name}(n, …) cannot be called: {error}") from None
    return OwnProblem(name or own_name, template, sample, solve, acceptable)


def problem_of(
    problem: str | Template,
    parameters: Iterable[str],
    sample: Sampler | None = None,
    solve: Solver | None = None,
    acceptable: Acceptable | None = None,
) -> Problem:
    """One of ours by its name, or a user's by the function that makes its driver."""
    if not isinstance(problem, str):
        return own_problem(problem, parameters, None, sample, solve, acceptable).problem()
    for name, given in (("sample", sample), ("solve", solve), ("acceptable", acceptable)):
        if given:
            raise InputError(f"{name} goes with a program of your own")
    return problem_named(problem)


@contextmanager
def known_options(problem: Problem) -> Iterator[None]:
    try:
        yield
    except TypeError as error:
        if unknown := re.search(r"unexpected keyword argument '(\w+)'", str(error)):
            raise InputError(f"{problem.name} has no option `{unknown[1]}`") from None
        raise


def plan_of(problem: Problem, n: int, options: Mapping[str, Any]) -> Plan:
    with known_options(problem):
        return problem.plan(n, **options)


def depths_at(
    depths: Depths, n: int | None, options: Mapping[str, Any]
) -> Mapping[str, int] | None:
    return depths(n, **options) if callable(depths) else depths
