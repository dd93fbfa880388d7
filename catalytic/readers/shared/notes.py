"""What a reader tells the user beside its result."""

import sys
import warnings


class InputWarning(UserWarning):
    """An input has a second reading. The message names it, and the option that chooses it."""


def note(text: str) -> None:
    """Warn at the line of the user's code that handed over the input."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("catalytic."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, InputWarning, stacklevel=level)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
