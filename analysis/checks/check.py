"""Every resource claim of the paper and the library, or a user's own, held against the meters."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ...machine import InputError
from ...programs.problem import one_of
from ..tables.notebook import Listed
from ..user_problem import Acceptable, Sampler, Solver, Template, problem_of
from .appendix import APPENDIX, DENSE
from .graphs import CONNECTIVITY
from .grids import GRID
from .headline import headline
from .library import library
from .limits import paper_options, paper_sizes
from .propagation import PROPAGATION
from .randomness import COUNT, RANDOM_PRIME, SET_U
from .runs import no_faults
from .table import checks_table
from .theorems import DISTANCES, PREDICTED
from .uniformity import doubts
from .user_bounds import Bounds, own_experiment
from .verdicts import Check, Experiment, at, judge

_PAPER = (
    *(PROPAGATION, CONNECTIVITY, COUNT, RANDOM_PRIME, SET_U),
    *(GRID, APPENDIX, DENSE, *DISTANCES, *PREDICTED),
)


def check(
    problem: str | Template | None = None,
    sizes: Iterable[int] | None = None,
    *,
    bounds: Bounds | None = None,
    exact: Bounds | None = None,
    sample: Sampler | None = None,
    solve: Solver | None = None,
    acceptable: Acceptable | None = None,
    long: bool = False,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> list[Check]:
    """Holds the built-in algorithms against their bounds, and returns a row for each claim.

    A `problem` keeps to the claims about it. With `long`, larger sizes are measured too, which
    takes minutes. `progress` is called with the experiments finished, and their number.

    With `sizes`, the claims are your own: `bounds` and `exact` map a meter's name to a function of
    n. `problem` may then be a function from n and the options to a driver, with its `sample`. Its
    `solve` or `acceptable` adds a row for the answers, and a warning says if the program, or its
    widest word, grows faster than log n.
    """
    if sizes is not None or bounds or exact or callable(problem):
        if problem is None:
            raise InputError("give the problem or program that the bounds are for")
        described = problem_of(problem, options, sample, solve, acceptable)
        answers = bool(solve or acceptable)
        own = own_experiment(described, sizes, bounds or {}, exact or {}, options, answers)
        experiments = [own]
    elif options or sample or solve or acceptable:
        raise InputError("the paper's claims set their own options: others go with your own bounds")
    else:
        experiments = _built_in(problem, long)

    rows: list[Check] = []
    for done, experiment in enumerate(experiments):
        if progress:
            progress(done, len(experiments))
        observations = list(experiment.observations())
        rows += [judge(claim, observations) for claim in experiment.claims]
        if not (restoring := judge(no_faults(experiment.claims[0].statement), observations)).passed:
            rows.append(restoring)
        if callable(problem):
            for doubt in doubts(observations):
                warnings.warn(doubt, stacklevel=2)
    return Listed(rows, partial(checks_table, own=sizes is not None))


def _built_in(problem: str | None, long: bool) -> list[Experiment]:
    # The paper's parameters come first, so that the exponents are fitted to them.
    experiments = []
    for each in _PAPER:
        first = at(*paper_sizes(each.grows, long), **paper_options(each.grows))
        experiments.append(each._replace(settings=[*first, *each.settings]))
    experiments += [headline(long), *library(long)]
    if problem is None:
        return experiments
    one_of(problem, "the problem", tuple({name: 0 for e in experiments for name in e.problems}))
    return [each for each in experiments if problem in each.problems]
