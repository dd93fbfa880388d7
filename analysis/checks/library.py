"""The claims of every algorithm that is not the paper's, as its own description states them.

One that states no bounds still gets a row for its answers.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...programs.catalog import NAMES, problem_named
from ...programs.problem import Theorem
from .runs import sampled
from .theorems import ON_THE_GRID, claims_of
from .verdicts import Experiment, Setting, at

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
            yield Experiment((name,), observe, _settings(theorem, long), claims_of(theorem))


def _settings(theorem: Theorem, long: bool) -> list[Setting]:
    """The sizes come first, so that the exponents are fitted to them."""
    settings = at(*theorem.sizes_for(long), **theorem.options)
    for options in map(dict, theorem.settings):
        settings += at(options.pop("n"), **options)
    return settings
