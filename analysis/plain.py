"""Holds the machine's answers against those of plain Python."""

from collections.abc import Callable, Mapping
from functools import cached_property
from math import comb
from typing import Any

from ..programs.problem import Job

_SEEDS = 24
_BAD_LUCK = 1e-6  # the chance that a randomized algorithm within its bound is taken for wrong


def agrees(answer: Any, expected: Any) -> bool:
    """Whether the two are equal. A tuple equals the list of its items."""
    if isinstance(answer, list | tuple) and isinstance(expected, list | tuple):
        return len(answer) == len(expected) and all(map(agrees, answer, expected))
    return bool(answer == expected)


def is_certain(details: Mapping[str, Any]) -> bool:
    """False where a result admits a chance of error."""
    return bool(details.get("guarantee", "certain") == "certain")


class RightAnswers:
    """Those that pass the job's own test, or without one, the plain solution's answer."""

    def __init__(self, job: Job) -> None:
        self._solve, self.test = job.solve, job.encoding.acceptable

    @cached_property
    def expected(self) -> Any:
        """NotImplemented if there is no plain solution."""
        return self._solve()

    @property
    def known(self) -> bool:
        return self.test is not None or self.expected is not NotImplemented

    def __contains__(self, answer: Any) -> bool:
        return bool(self.test(answer)) if self.test else agrees(answer, self.expected)

    def complaint(self, answer: Any) -> str:
        """What is wrong with the answer. Empty if nothing is known to be."""
        if not self.known or answer in self:
            return ""
        if self.expected is NotImplemented:
            return f"the answer is {answer}, which is not acceptable"
        said = f"the answer is {answer}, but the plain solution gives {self.expected}"
        return said + (", and the difference is not acceptable" if self.test else "")


def error_bound(details: Mapping[str, Any]) -> float:
    """The chance of a wrong answer that a randomized run admits."""
    bound = details.get("error_bound", 1 / 2)
    return 1 if bound is None else float(bound)


def beyond_bad_luck(is_wrong: Callable[[int], bool], bound: float) -> str:
    """Tries further seeds, and says so if they give wrong answers too often for the bound."""
    wrong = sum(map(is_wrong, range(1, _SEEDS + 1))) if bound < 1 else 0
    tail = range(wrong, _SEEDS + 1)
    luck = sum(comb(_SEEDS, k) * bound**k * (1 - bound) ** (_SEEDS - k) for k in tail)
    said = f", and so for {wrong} of {_SEEDS} further seeds, where the bound is {bound:g}"
    return said if luck < _BAD_LUCK else ""
