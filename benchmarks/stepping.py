"""Steps and seeks in a run of more than 10^9 steps, and the size of its page."""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import catalytic
from catalytic.machine.stepping.stepper import inside

from .harness import Row, whole_process

RUN = ("edit-distance", "frontier spa", "catalytic me")
LEAST_STEPS = 10**9
STEP_SECONDS, SEEK_SECONDS, MEGABYTES, PAGE_MEGABYTES = 0.05, 0.5, 500, 5
SEEKS, WALKS = 40, 4
STEPS_IN_A_ROW = 200  # more than the recent snapshots that are kept


def _seconds(move: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    move(*arguments, **options)
    return time.perf_counter() - start


def _row(what: str, times: list[float], target: float) -> Row:
    median, worst = sorted(times)[len(times) // 2], max(times)
    measured = f"{1e3 * median:.1f} ms, at worst {1e3 * worst:.0f} ms of {len(times):,}"
    return what, measured, f"{1e3 * target:.0f} ms", worst < target


def rows() -> Iterator[Row]:
    start = time.perf_counter()
    stepper = catalytic.debug(*RUN).step()
    yield "open a long run, and step once", f"{time.perf_counter() - start:.2f} s", "", None
    seconds = _seconds(stepper.seek, None)
    if (end := stepper.steps) < LEAST_STEPS or stepper.error:
        raise RuntimeError(f"the run ended too soon: {stepper}")
    yield f"pass through its {end:.1e} steps once", f"{seconds:.1f} s", "", None

    generator = random.Random(0)
    places = [generator.randrange(end) for _ in range(SEEKS)]
    # The dearest step back is the one across a lasting snapshot.
    snapshot = inside(stepper)[0].timeline.nearest(end - end // 16).steps
    seeks = [_seconds(stepper.seek, place) for place in places]
    # Backwards comes first, before any forward step has left a snapshot near by.
    steps = {(by, back): [] for back in (True, False) for by in ("line", "instruction")}
    for place in (snapshot + 10, *places[:WALKS]):
        stepper.seek(place)
        for (by, back), times in steps.items():
            times += [_seconds(stepper.step, by, backward=back) for _ in range(STEPS_IN_A_ROW)]
    yield _row("seek to a random step of it", seeks, SEEK_SECONDS)
    for (by, back), times in steps.items():
        yield _row(f"step {'back' if back else 'on'} by one {by}", times, STEP_SECONDS)

    script = "".join(f"goto {place}\nback\nstep\ntapes\n" for place in ("end", *places))
    megabytes = _piped(script)
    what = "memory of `catalytic debug` for that pass and those seeks"
    yield what, f"{megabytes:.0f} MB", f"{MEGABYTES} MB", megabytes < MEGABYTES

    with tempfile.TemporaryDirectory() as folder:
        seconds, _, _ = whole_process("view", *RUN, "-o", page := Path(folder, "run.html"))
        size = page.stat().st_size / 1e6
    measured = f"{size:.2f} MB, in {seconds:.0f} s"
    yield "its page, by `catalytic view`", measured, f"{PAGE_MEGABYTES} MB", size < PAGE_MEGABYTES


def _piped(script: str) -> float:
    """The peak megabytes of a debugger that takes these commands."""
    measure = (
        "from benchmarks.harness import whole_process;"
        f"_, megabytes, out = whole_process('debug', *{RUN!r});"
        "assert 'halted' in out; print(megabytes)"
    )
    root = Path(__file__).parents[1]
    return float(
        subprocess.check_output([sys.executable, "-c", measure], input=script.encode(), cwd=root)
    )
