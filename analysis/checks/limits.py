"""The bounds of the problems' theorems, as numbers."""

from collections.abc import Mapping
from typing import Any

from ...programs.catalog import NAMES, problem_named
from ...programs.problem import Theorem
from ..user_problem import plan_of
from .formulas import defined, evaluate

THEOREMS = {name: theorem for name in NAMES if (theorem := problem_named(name).theorem_of())}


def symbols_of(theorem: Theorem, parameters: Mapping[str, Any]) -> dict[str, int]:
    return defined(theorem.symbols, **theorem.given(parameters))


def bound_of(problem: str, meter: str, n: int, options: Mapping[str, Any]) -> int | None:
    """The bound that `check` holds a meter to. None where its derivation does not apply."""
    if problem not in NAMES:
        return None
    if not (theorem := (described := problem_named(problem)).theorem_of(options.get("algorithm"))):
        return None
    p = plan_of(described, n, options).parameters
    if "packing" in p or theorem.excepts(meter, {**options, **p}):
        return None
    formulas = {**theorem.methods.get(p.get("method", ""), theorem.bounds), **theorem.exact}
    return int(evaluate(formulas[meter], symbols_of(theorem, p))) if meter in formulas else None


def paper_sizes(problem: str, long: bool = False) -> tuple[int, ...]:
    """Where to measure with the paper's parameters. None for a problem without a theorem."""
    return THEOREMS[problem].sizes_for(long) if problem in THEOREMS else ()


def paper_options(problem: str) -> dict[str, Any]:
    options = problem_named(problem).options if problem in THEOREMS else ()
    return {option.name: True for option in options if option.name == "paper"}
