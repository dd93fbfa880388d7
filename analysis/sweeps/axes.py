"""Checks what a sweep is to vary, and lists every combination."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any

from ...machine import InputError
from ...machine.machine import ENGINES
from ...machine.tapes import catalytic_tape
from ...programs.problem import Problem, one_of, whole_number
from .points import Point, storable

MOST_POINTS = 100_000


def values_of(given: Any, name: str) -> list[Any]:
    """One value or several, as a list. NumPy's numbers become Python's."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    values = list(islice(given, MOST_POINTS + 1)) if several else [given]
    if not values:
        raise InputError(f"{name} has no values")
    return [storable(v) if hasattr(v, "dtype") else v for v in values]


def chosen(given: Any, name: str, choices: Sequence[str]) -> list[str]:
    """The choices named, all of them for "all", or else the first."""
    values = values_of(choices[0] if given is None else given, name)
    return list(choices) if values == ["all"] else [one_of(v, name, choices) for v in values]


def points_of(
    problem: Problem,
    sizes: Any,
    parameters: Mapping[str, Any],
    families: Sequence[str],
    seeds: Any,
    tapes: Any,
    engine: str,
    max_steps: float | None,
) -> list[Point]:
    sizes = sorted(whole_number(n, "a size", 0) for n in values_of(sizes, "sizes"))
    seeds = [whole_number(seed, "a seed", 0) for seed in values_of(seeds, "seeds")]
    if max(*sizes, *seeds) >= 2**63:
        raise InputError("sizes and seeds must be below 2^63")
    for tape in (tapes := values_of(tapes, "tapes")):
        if not isinstance(tape, str):
            raise InputError(f"a sweep's tape is a name or a file's name, not {tape!r}")
        catalytic_tape(tape, 0, 0)
    one_of(engine, "the engine", ENGINES)
    if isinstance(max_steps, float) and max_steps.is_integer():
        max_steps = int(max_steps)
    limit = None if max_steps is None else whole_number(max_steps, "max_steps", 0)

    varied = {name: values_of(values, f"`{name}`") for name, values in parameters.items()}
    if math.prod(map(len, (sizes, families, seeds, tapes, *varied.values()))) > MOST_POINTS:
        raise InputError(f"a sweep has at most {MOST_POINTS:,} points")
    settings = [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]
    _check_settings(problem, sizes, settings)
    points = (
        Point(problem.name, n, options, family, seed, tape, engine, limit)
        for n, options, family, seed, tape in product(sizes, settings, families, seeds, tapes)
    )
    return list({point.key: point for point in points}.values())


def _check_settings(problem: Problem, sizes: list[int], settings: list[dict[str, Any]]) -> None:
    """Refuse a sweep that could only record failures. One that works anywhere goes ahead."""
    for options in settings:
        for name, value in options.items():
            if not _is_plain(value):
                raise InputError(f"`{name}` must be a number or text, to be recorded: {value!r}")
    refusals = []
    for n, options in product(sizes, settings):
        try:
            problem.plan(n, **options)
            return
        except InputError as error:
            refusals.append(error)
        except TypeError as error:
            unknown = re.search(r"unexpected keyword argument '(.*?)'", str(error))
            reason = (
                f"has no parameter `{unknown[1]}`" if unknown else f"refuses {options}: {error}"
            )
            refusals.append(InputError(f"{problem.name} {reason}"))
        except Exception:
            return  # the point's row will say what went wrong
    raise refusals[0]


def _is_plain(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, str | numbers.Number)
