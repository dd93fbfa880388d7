"""Arithmetic formulas, by the method of Ben-Or and Cleve."""

from collections.abc import Mapping
from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..programs.formulas.problem import FORMULA, MODULUS
from ..programs.problem import Job, Problem


def job_of(problem: Problem, formula: str, values: object = None, **options: Any) -> Job:
    return problem.job(formula, {} if values is None else values, **options)


def evaluate_formula(
    formula: str,
    values: Mapping[str, int] | None = None,
    *,
    modulus: int = MODULUS,
    packing: str = "standard",
    **options: Unpack[RunOptions],
) -> Result:
    """The value mod `modulus` of a formula in +, -, * and ^, such as "(2x + 1) * y^2"."""
    return measure(job_of(FORMULA, formula, values, modulus=modulus, packing=packing), **options)
