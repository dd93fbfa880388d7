"""Holds the machine's answers against those of plain Python."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from ..programs.problem import Job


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
