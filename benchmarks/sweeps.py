"""One sweep on two cores against the same sweep on one."""

import json
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from catalytic.analysis.sweeps.local import cores

from .harness import Row, c_yardstick, whole_process

SWEEP = "sweep edit-distance --n 20,22 --seeds 10 --no-fast-forward"
TARGET = 1.7
ROUNDS = 3


def timed(workers: int) -> tuple[float, list[int]]:
    """The seconds of the whole process, and each row's steps."""
    with tempfile.TemporaryDirectory() as folder:
        options = ("--workers", workers, "--json", "--output", Path(folder, "rows.jsonl"))
        seconds, _, out = whole_process(*SWEEP.split(), *options)
    return seconds, [row["steps"] for row in json.loads(out)]


def in_c(workers: int) -> float:
    """The seconds for two runs of the C yardstick. Virtual cores may share a real one."""
    c_yardstick("grid_floor.c", 8, 1, 65521)  # builds it
    start = time.perf_counter()
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(lambda _: c_yardstick("grid_floor.c", 32, 400, 65521), range(2)))
    return time.perf_counter() - start


def rows() -> Iterator[Row]:
    what = f"`catalytic {SWEEP}`, two cores against one"
    if cores() < 2:
        yield what, "not measured: there is one core", f"{TARGET}×", None
        return
    ours, theirs = [], []
    for _ in range(ROUNDS):
        (one, steps), (two, same_steps) = timed(1), timed(2)
        if steps != same_steps:
            raise RuntimeError("the two sweeps measured different steps")
        ours.append(one / two)
        theirs.append(in_c(1) / in_c(2))
    measured = f"{median(ours):.2f} × (two C processes: {median(theirs):.2f} ×)"
    yield what, measured, f"{TARGET} ×", median(ours) >= TARGET
