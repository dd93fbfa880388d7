"""A user's own family of programs, as a problem."""

import random
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any

from attrs import evolve, frozen

from ...machine import InputError, Routine
from ...machine.tapes import Inputs
from ...programs.problem import Encoding, Plan, Problem, own_job

Template = Callable[..., Routine]  # (n, **options)
Sampler = Callable[[int, random.Random, str], Inputs]  # (n, generator, family)
Solver = Callable[..., int | Iterable[int]]  # (n, inputs, **options)


@frozen
class OwnProblem:
    name: str
    template: Template
    sample: Sampler | None
    solve: Solver | None

    def problem(self) -> Problem:
        @lru_cache(maxsize=8, typed=True)
        def plan(n: int, **options: Any) -> Plan:
            return Plan(lambda: self.template(n, **options), options)

        def encode(n: int, inputs: Inputs, **options: Any) -> Encoding:
            encoding = own_job(None, inputs).encoding  # type: ignore[arg-type]
            return evolve(encoding, plan=plan(n, **options))

        return Problem(self.name, plan, encode, self._expected, self._instance)

    def _instance(self, n: int, generator: random.Random, family: str) -> tuple[int, Inputs]:
        inputs = self.sample(n, generator, family) if self.sample else {}
        if not isinstance(inputs, Mapping):
            raise InputError("`sample` must return a dictionary from input names to their values")
        return n, {k: list(v) if isinstance(v, Iterable) else v for k, v in inputs.items()}

    def _expected(self, n: int, inputs: Inputs, **options: Any) -> Any:
        if self.solve is None:
            return NotImplemented
        words = self.solve(n, inputs, **options)
        return list(words) if isinstance(words, Iterable) else [words]
