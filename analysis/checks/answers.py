"""Further runs that are judged only by their answers and their tapes, and not by their meters."""

import random
from collections.abc import Iterator, Mapping
from math import comb
from typing import Any

from ...machine import Fault
from ...programs.problem import Job, Problem
from ..measure import measure
from ..plain import RightAnswers, is_certain
from ..result import Result

_TRIES = 6  # for each family, to find an input with another answer
_MOST_ANSWERS = 3
_SEEDS = 24
_BAD_LUCK = 1e-6  # the chance that a randomized algorithm within its bound is taken for wrong


def complaint_about(job: Job, result: Result) -> str:
    """An answer that admits a chance of error may be wrong about that often."""
    right = RightAnswers(job)
    if not (complaint := right.complaint(result.answer)) or is_certain(result.details):
        return complaint
    if (bound := result.details.get("error_bound", 1 / 2)) is None:
        return ""
    wrong = sum(measure(job, seed=seed).answer not in right for seed in range(1, _SEEDS + 1))
    luck = sum(
        comb(_SEEDS, k) * bound**k * (1 - bound) ** (_SEEDS - k) for k in range(wrong, _SEEDS + 1)
    )
    often = f"{complaint}, and so for {wrong} of {_SEEDS} seeds, where the bound is {bound:g}"
    return often if luck < _BAD_LUCK else ""


def other_answers(problem: Problem, job: Job, n: int, options: Mapping[str, Any]) -> Iterator[Job]:
    """Inputs for the same program that each have a new answer."""
    seen = [RightAnswers(job).expected]
    for family in problem.families:
        for k in range(_TRIES):
            other = problem.sampled(n, random.Random(f"{n} {k}"), family, **options)
            if (
                other.plan is not job.plan
                or len(seen) == _MOST_ANSWERS
                or seen[0] is NotImplemented
            ):
                break
            if (answer := other.solve()) not in seen:
                seen.append(answer)
                yield other


def on_extreme_tapes(job: Job) -> tuple[str, str]:
    """The first complaint about an answer, or else the first fault."""
    for tape in ("zeros", "ones"):
        try:
            if complaint := complaint_about(job, measure(job, tape=tape, seed=0)):
                return f"on a tape of {tape}, {complaint}", ""
        except Fault as fault:
            return "", f"on a tape of {tape}, {fault}"
    return "", ""
