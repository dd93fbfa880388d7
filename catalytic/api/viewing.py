"""Watching a run."""

from typing import Any

from ..debugger.session import Session
from ..machine import InputError, Routine
from ..viewer.widget import Viewer
from .stepping import debug


def view(
    program: Session | Routine | str | None = None, /, *instance: Any, **options: Any
) -> Viewer:
    """The visual stepper, as a notebook widget. Give it a stepper, or what `debug` takes.

    `view(…).stepper` moves it from Python, and `view(…).save("run.html")` writes an offline page.
    """
    if not isinstance(program, Session):
        return Viewer(debug(program, *instance, **options))
    if instance or options:
        raise InputError("a stepper has its own input and options")
    return Viewer(program)
