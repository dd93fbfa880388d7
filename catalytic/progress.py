"""A progress bar on standard error, which appears only once a run has lasted a while."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal

from .text import printable

PATIENCE = 1.0  # seconds
LOG_INTERVAL = 5.0  # seconds between lines, where standard error is no terminal


@contextmanager
def phases(label: str, predicted: int | None = None) -> Iterator[Callable[..., None]]:
    """Gives a function to call with what is being done, and the steps of those `predicted`."""
    due = 0.0
    draw: Callable[[int, str], None] | None = None

    def update(text: str, steps: int = 0) -> None:
        nonlocal due, draw
        due = due or time.monotonic() + PATIENCE
        if time.monotonic() < due:
            return
        if not sys.stderr.isatty():
            due = time.monotonic() + LOG_INTERVAL
            print(f"{label}: {text}", file=sys.stderr, flush=True)
            return
        draw = draw or _start_bar(label, 100 if predicted else None, stack)
        # The total is only a prediction, so the bar waits just short of full.
        draw(min(99, 100 * steps // (predicted or 1)), text)

    with ExitStack() as stack:
        yield update


@contextmanager
def progress_bar(label: str, predicted: int | None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the steps so far."""
    total = f" of a predicted {Decimal(predicted):.0e}" if predicted else ""
    with phases(label, predicted) as update:
        yield lambda steps: update(f"{Decimal(steps):.2e} steps{total}", steps)


def _start_bar(
    label: str, total: int | None, stack: ExitStack, unit: str | None = None
) -> Callable[[int, str], None]:
    """Gives a function to call with how much is done, and a text. A `unit` is counted instead."""
    from rich import progress
    from rich.console import Console

    told = (progress.MofNCompleteColumn(), unit) if unit else ("{task.description}",)
    name, clock = progress.TextColumn(label, markup=False), progress.TimeElapsedColumn()
    columns = name, progress.BarColumn(), *told, clock
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True)
    task = stack.enter_context(bar).add_task("", total=total)
    return lambda done, text: bar.update(task, completed=done, description=text)


@contextmanager
def counting(label: str, unit: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and otherwise a line every few seconds."""
    draw: Callable[[int, str], None] | None = None
    due, begun = time.monotonic() + LOG_INTERVAL, False
    label = printable(label)

    def update(done: int, total: int) -> None:
        nonlocal draw, due, begun
        text = f"{label}: {done:,} of {total:,} {unit}"
        if done and not begun:
            print(f"{text} are already done", file=sys.stderr)
        begun = True
        if sys.stderr.isatty():
            draw = draw or _start_bar(label, total, stack, unit)
            draw(done, "")
        elif time.monotonic() >= due:
            due = time.monotonic() + LOG_INTERVAL
            print(text, file=sys.stderr, flush=True)

    with ExitStack() as stack:
        yield update
