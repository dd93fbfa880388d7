"""A user's own bounds, as claims."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, wraps
from numbers import Integral, Real
from typing import Any

from attrs import fields_dict

from ...machine import InputError, RoutineMeters
from ...programs.problem import Problem, whole_number
from ..result import Result
from ..sweeps.points import METERS
from ..user_problem import plan_of
from .answers import other_answers
from .formulas import Number
from .runs import TAPES, described, meter, on_each_tape, right_answers
from .uniformity import SIZES
from .verdicts import Claim, Experiment, Observation, at

Bounds = Mapping[str, Callable[[int], Number]]


def own_experiment(
    problem: Problem,
    sizes: Iterable[int] | None,
    bounds: Bounds,
    exact: Bounds,
    options: Mapping[str, Any],
    answers: bool,
) -> Experiment:
    """With `answers`, the last row holds the outputs against the right ones."""
    for given in (bounds, exact):
        if not isinstance(given, Mapping) or not all(map(callable, given.values())):
            raise InputError("bounds are a dictionary from a meter's name to a function of n")
    if not (bounds or exact or answers):
        raise InputError("give bounds to check, such as {'steps': lambda n: 100 * n}")
    chosen = [whole_number(n, "a size", 0) for n in sizes] if isinstance(sizes, Iterable) else []
    if not chosen:
        raise InputError("give the sizes to check the bounds at, such as [4, 8, 16]")

    def observe(n: int) -> Iterator[Observation]:
        plan_of(problem, n, options)
        job = problem.sampled(n, random.Random(n), problem.families[0], **options)
        others = other_answers(problem, job, n, options)
        return on_each_tape(job, n, {}, described(options), TAPES, others=others)

    claims = [
        Claim(problem.name, str(name), partial(_read, name), _numeric(name, bound), exact=is_exact)
        for given, is_exact in ((bounds, False), (exact, True))
        for name, bound in given.items()
    ]
    if answers:
        claims.append(right_answers(problem.name))
    return Experiment((problem.name,), observe, at(*chosen), claims)


def _read(name: str, result: Result) -> Number:
    """A meter, a counter, or one routine's meter as in `push.calls`."""
    known = [*(name for name in METERS if name != "seconds"), *SIZES, *result.counters]
    if name in known:
        return meter(name)(result)
    routine, _, own = str(name).rpartition(".")
    if routine in result.routines and own in fields_dict(RoutineMeters):
        return int(getattr(result.routines[routine], own))
    raise InputError(
        f"there is no meter `{name}`: choose from {', '.join(known)}, or ROUTINE.calls and the"
        f" like for one of {', '.join(result.routines)}"
    )


def _numeric(name: str, bound: Callable[[int], Number]) -> Callable[[int], Number]:
    @wraps(bound)
    def checked(n: int) -> Number:
        value: object = bound(n)
        if isinstance(value, Integral):
            return int(value)
        # Nothing is greater than NaN, so it would pass.
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"the bound on {name} must be a number, and at n = {n} is {value!r}")
        return float(value)

    return checked
