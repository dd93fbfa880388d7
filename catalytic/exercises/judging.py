"""Finds an exercise's judge, and words what it says."""

import inspect
from collections.abc import Callable
from typing import Any

from attrs import frozen

from ..machine import CatalyticError, InputError
from ..programs.problem import one_of
from . import questions, routines

# A judge takes the answer and returns what is wrong with it: "" if nothing is, and None if it is
# still blank. It may state the goal or a counterexample, but never the way there.
JUDGES: dict[str, Callable[..., str | None]] = {**routines.JUDGES, **questions.JUDGES}


@frozen(repr=False)
class Judgement:
    """Whether an answer has `solved` its exercise, and if not, the `complaint` against it."""

    solved: bool
    complaint: str = ""

    def __repr__(self) -> str:
        if self.solved:
            return "✓ Solved."
        if self.complaint:
            return f"Not yet: {self.complaint}{'.' if self.complaint[-1] != '?' else ''}"
        return "Not answered yet. Write your answer in this cell, and run it again."


def judge(exercise: str, *answer: Any) -> Judgement:
    """Say whether `answer` solves the exercise of that name, or what is wrong with it.

    A wrong answer raises nothing, and neither does `...` in the place of one, so that a lesson
    always runs to its end.
    """
    complain = JUDGES[one_of(exercise, "the exercise", tuple(JUDGES))]
    if len(answer) != len(parts := inspect.signature(complain).parameters):
        raise InputError(f"this exercise is judged by judge({exercise!r}, {', '.join(parts)})")
    if any(part is ... for part in answer):
        return Judgement(False)
    try:
        complaint = complain(*answer)
    except CatalyticError as error:
        complaint = str(error).splitlines()[0].rstrip(".")
    return Judgement(complaint == "", complaint or "")
