"""Arithmetic formulas, by the method of Ben-Or and Cleve."""

from collections.abc import Mapping
from typing import Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..programs.formulas.problem import FORMULA, MODULUS


def evaluate_formula(
    formula: str,
    values: Mapping[str, int] | None = None,
    *,
    modulus: int = MODULUS,
    **options: Unpack[RunOptions],
) -> Result:
    """The value mod `modulus` of a formula in +, - and *, such as "(x + 2) * y"."""
    job = FORMULA.job(formula, {} if values is None else values, modulus=modulus)
    return measure(job, **options)
