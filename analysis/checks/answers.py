"""Further runs that are judged only by their answers and their tapes, and not by their meters."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

from ...machine import Fault
from ...programs.problem import Job, Problem
from ..measure import measure
from ..plain import RightAnswers, beyond_bad_luck, error_bound, is_certain
from ..result import Result

_TRIES = 6  # for each family, to find an input with another answer
_MOST_ANSWERS = 3


def complaint_about(job: Job, result: Result) -> str:
    """An answer that admits a chance of error may be wrong about that often."""
    right = RightAnswers(job)
    if not (complaint := right.complaint(result.answer)) or is_certain(result.details):
        return complaint
    often = beyond_bad_luck(
        lambda seed: measure(job, seed=seed).answer not in right, error_bound(result.details)
    )
    return often and complaint + often


def other_answers(problem: Problem, job: Job, n: int, options: Mapping[str, Any]) -> Iterator[Job]:
    """Inputs for the same program that each have a new answer."""
    seen = [RightAnswers(job).expected]
    for family in problem.families:
        for k in range(_TRIES):
            other = problem.sampled(n, random.Random(f"{n} {k}"), family, **options)
            is_enough = len(seen) == _MOST_ANSWERS or seen[0] is NotImplemented
            if is_enough or other.plan is not job.plan:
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
