"""One sweep on two cores against the same sweep on one."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from catalytic.analysis.sweeps.local import cores

from .harness import Row, whole_process

SWEEP = "sweep edit-distance --n 22,24,26 --seeds 4"
TARGET = 1.7


def timed(workers: int) -> tuple[float, list[int]]:
    """The seconds of the whole process, and each row's steps."""
    with tempfile.TemporaryDirectory() as folder:
        options = ("--workers", workers, "--json", "--output", Path(folder, "rows.jsonl"))
        seconds, _, out = whole_process(*SWEEP.split(), *options)
    return seconds, [row["steps"] for row in json.loads(out)]


def rows() -> Iterator[Row]:
    what = f"`catalytic {SWEEP}`, two cores against one"
    if cores() < 2:
        yield what, "not measured: there is one core", f"{TARGET}×", None
        return
    (one, steps), (two, same_steps) = timed(1), timed(2)
    if steps != same_steps:
        raise RuntimeError("the two sweeps measured different steps")
    yield what, f"{one / two:.2f}× ({one:.1f} s, {two:.1f} s)", f"{TARGET}×", one / two >= TARGET
