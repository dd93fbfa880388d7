"""Hands an answer to its exercise's judge."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..machine import CatalyticError, InputError
from .forms import BLANK, Exercise, Judgement, Question, failed
from .routines import FlawedExercise, judge_routine
from .sheets import exercise_named


def judge(exercise: str | Path | Exercise | Question, *answer: Any) -> Judgement:
    """Say whether `answer` solves the exercise of that name or file, or what is wrong with it.

    A wrong answer raises nothing, and neither does `...` in the place of one, so that a lesson
    always runs to its end.
    """
    stated = exercise if isinstance(exercise, Exercise | Question) else exercise_named(exercise)
    if len(answer) != len(stated.answers):
        call = f"judge({exercise!r}, {', '.join(stated.answers)})"
        raise InputError(f"this exercise is judged by {call}")
    if any(part is ... for part in answer):
        return BLANK
    if isinstance(stated, Exercise):
        return judge_routine(stated, *answer)
    try:
        complaint = stated.check(*answer)
    except CatalyticError as error:
        complaint = str(error).splitlines()[0].rstrip(".")
    if complaint is None:
        return BLANK
    if not isinstance(complaint, str):
        raise FlawedExercise(f'a check must return a complaint or "", not {complaint!r}')
    return failed(complaint) if complaint else Judgement(True, verdict="accepted")


def judge_names(exercise: Exercise | Question, names: Mapping[str, Any]) -> Judgement:
    """Judges what a student's file has defined."""
    if isinstance(exercise, Question) and (missing := set(exercise.answers) - set(names)):
        return failed(f"keep the name `{min(missing)}` for the answer")
    return judge(exercise, *map(names.get, exercise.answers))
