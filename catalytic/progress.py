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
        draw = draw or _start_bar(label, predicted, stack)
        draw(steps, text)

    with ExitStack() as stack:
        yield update


@contextmanager
def progress_bar(label: str, predicted: int | None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the steps so far."""
    total = f" of a predicted {Decimal(predicted):.0e}" if predicted else ""
    with phases(label, predicted) as update:
        yield lambda steps: update(f"{Decimal(steps):.2e} steps{total}", steps)


def _start_bar(label: str, predicted: int | None, stack: ExitStack) -> Callable[[int, str], None]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn(label, markup=False),
        BarColumn(),
        "{task.description}",
        TimeElapsedColumn(),
    )
    bar = stack.enter_context(Progress(*columns, console=Console(stderr=True), transient=True))
    task = bar.add_task("", total=100 if predicted else None)

    def draw(steps: int, text: str) -> None:
        # The total is only a prediction, so the bar waits just short of full.
        bar.update(task, completed=min(99, 100 * steps // (predicted or 1)), description=text)

    return draw


@contextmanager
def counting(label: str, unit: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and otherwise a line every few seconds."""
    draw: Callable[[int], object] | None = None
    due = time.monotonic() + LOG_INTERVAL
    label = printable(label)

    def log(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + LOG_INTERVAL
            print(f"{label}: {done:,} of {total:,} {unit}", file=sys.stderr, flush=True)

    def bar(total: int) -> Callable[[int], object]:
        from rich import progress
        from rich.console import Console

        columns = (progress.BarColumn(), progress.MofNCompleteColumn(), unit)
        shown = progress.Progress(
            progress.TextColumn(label, markup=False),
            *columns,
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
        )
        task = stack.enter_context(shown).add_task("", total=total)
        return lambda done: shown.update(task, completed=done)

    def update(done: int, total: int) -> None:
        nonlocal draw
        if draw is None:
            if done:
                print(f"{label}: {done:,} of {total:,} {unit} are already done", file=sys.stderr)
            draw = bar(total) if sys.stderr.isatty() else lambda done: log(done, total)
        draw(done)

    with ExitStack() as stack:
        yield update
