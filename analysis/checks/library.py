"""The claims of every algorithm that is not the paper's, as its own description states them.

One that states no bounds still gets a row for its answers.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...programs.catalog import NAMES, problem_named
from ...programs.problem import Theorem
from .runs import meter, right_answers, sampled
from .theorems import ON_THE_GRID
from .verdicts import Claim, Experiment, Setting, at

_OF_THE_PAPER = ("stconn", *ON_THE_GRID)  # their first algorithms have claims of their own


def library(long: bool = False) -> Iterator[Experiment]:
    for name in NAMES:
        problem = problem_named(name)
        for algorithm in (problem.algorithms or (None,))[1 if name in _OF_THE_PAPER else 0 :]:
            chosen: dict[str, Any] = {"algorithm": algorithm} if algorithm else {}
            title = problem.title + (
                f" by {problem.algorithm(algorithm).title}" if algorithm else ""
            )
            unbounded = Theorem(title, {}, {}, dict, sizes=((3, 5), ()))
            theorem = problem.theorem_of(algorithm) or unbounded
            observe = partial(sampled, name, **chosen)
            yield Experiment((name,), observe, _settings(theorem, long), _claims(theorem))


def _settings(theorem: Theorem, long: bool) -> list[Setting]:
    """The sizes come first, so that the exponents are fitted to them."""
    first, further = theorem.sizes
    return at(*first, *further * long, **theorem.options) + [
        Setting(setting["n"], {key: value for key, value in setting.items() if key != "n"})
        for setting in theorem.settings
    ]


def _claims(theorem: Theorem) -> list[Claim]:
    claims = [
        Claim(theorem.title, name.replace("_", " "), meter(name), formula, exact=exact)
        for formulas, exact in ((theorem.bounds, False), (theorem.exact, True))
        for name, formula in formulas.items()
    ]
    return [*claims, right_answers(theorem.title)]
