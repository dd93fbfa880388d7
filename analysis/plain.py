"""Holds the machine's answers against those of plain Python."""

from typing import Any


def agrees(answer: Any, expected: Any) -> bool:
    """Whether the two are equal. A tuple equals the list of its items."""
    if isinstance(answer, list | tuple) and isinstance(expected, list | tuple):
        return len(answer) == len(expected) and all(map(agrees, answer, expected))
    return bool(answer == expected)
