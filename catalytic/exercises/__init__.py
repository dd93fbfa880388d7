"""Exercises for students, ours or a teacher's own, and the judge of their answers."""

from .forms import Exercise, Judgement, Question
from .judging import judge

__all__ = ["Exercise", "Judgement", "Question", "judge"]
