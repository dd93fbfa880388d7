"""A progress bar on standard error, which appears only once a run has lasted a while."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

PATIENCE = 1.0  # seconds
LOG_INTERVAL = 5.0  # seconds between lines, where standard error is no terminal


@contextmanager
def progress_bar(label: str, predicted: int | None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the steps so far."""
    due = 0.0
    draw: Callable[[int, str], None] | None = None

    def update(steps: int) -> None:
        nonlocal due, draw
        due = due or time.monotonic() + PATIENCE
        if time.monotonic() < due:
            return
        text = f"{steps:.2e} steps"
        if predicted and predicted < 1e300:
            text += f" of a predicted {predicted:.0e}"
        if not sys.stderr.isatty():
            due = time.monotonic() + LOG_INTERVAL
            print(f"{label}: {text}", file=sys.stderr, flush=True)
            return
        draw = draw or _start_bar(label, predicted, stack)
        draw(steps, text)

    with ExitStack() as stack:
        yield update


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
