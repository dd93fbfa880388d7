"""The bounds of the problems' theorems, as numbers."""

from collections.abc import Mapping
from typing import Any

from ...programs.catalog import NAMES, problem_named
from ..own import plan_of
from .formulas import defined, evaluate

THEOREMS = {name: theorem for name in NAMES if (theorem := problem_named(name).theorem)}


def symbols_of(problem: str, parameters: Mapping[str, Any]) -> dict[str, int]:
    return defined(THEOREMS[problem].symbols, **THEOREMS[problem].given(parameters))


def bound_of(problem: str, meter: str, n: int, options: Mapping[str, Any]) -> int | None:
    """The bound that `check` holds a meter to. None where its derivation does not apply."""
    if not (theorem := THEOREMS.get(problem)):
        return None
    p = plan_of(described := problem_named(problem), n, options).parameters
    given = {**options, **p}
    if p.get("algorithm") in described.algorithms[1:] or theorem.excepts(meter, given):
        return None
    formula = theorem.methods.get(p.get("method", ""), theorem.bounds).get(meter)
    return int(evaluate(formula, symbols_of(problem, p))) if formula else None


def paper_sizes(problem: str, long: bool = False) -> tuple[int, ...]:
    """Where to measure with the paper's parameters. None for a problem without a theorem."""
    first, further = THEOREMS[problem].sizes if problem in THEOREMS else ((), ())
    return first + further * long


def paper_options(problem: str) -> dict[str, Any]:
    options = problem_named(problem).options if problem in THEOREMS else ()
    return {option.name: True for option in options if option.name == "paper"}
