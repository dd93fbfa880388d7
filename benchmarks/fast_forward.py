"""Large runs beside the pace of stepping, the price where nothing is gained, and far seeks."""

import json
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from catalytic.debugger.session import Session
from catalytic.programs.catalog import problem_named

from .harness import Row, timed_process

SECONDS, MEGABYTES, MOST_RATIO, SEEK_SECONDS = 60, 2000, 1.2, 1
PAPER = {"paper": True}
TARGETS = (
    ("stconn", 34, PAPER),
    ("stconn", 64, PAPER),
    ("stconn", 2000, {}),
    ("grid", 1024, PAPER),
    ("frechet", 100, PAPER),
    ("edit-distance", 40, PAPER),
    ("edit-distance", 80, {}),
)
# From jobs that end before fast-forward starts to those that it cannot help.
SMALL_OR_UNSUITED = (
    ("edit-distance", 7, {}),
    ("edit-distance", 14, {}),
    ("edit-distance", 18, {}),
    ("stconn", 64, {}),
    ("stconn", 400, {"algorithm": "cook-pyne"}),
    ("edit-distance", 40, {"algorithm": "kiyomi"}),
)
# No call of this program is like an earlier one.
_NEVER_TWICE = """
from catalytic import allocate, driver, inverse, subroutine
r = allocate(64, 65521)

@subroutine
def mix(turn: int):
    for k in range(63):
        r[k + 1] += r[k] * (turn + k)

@driver
def main():
    with r.prepared():
        for turn in range({turns}):
            mix(turn)
            inverse(mix)(turn)
"""
_JOB = """
import json, random, sys
from catalytic.analysis.measure import measure, start
from catalytic.programs.catalog import problem_named
name, n, options, how = json.loads(sys.argv[1])
problem = problem_named(name)
job = problem.job(*problem.sample(n, random.Random(1), problem.families[0]), **options)
"""
_RUN = f"""{_JOB}
result = measure(job, seed=1, **how)
assert result.answer == job.solve() and result.restored
print(result.steps)
"""
# The pace of stepping, once it has reached the routines that fast-forward passes over.
_PACE = f"""{_JOB}
machine, base = start(job, seed=1, fast_forward=False), job.plan.counters["base_cases"]
while not machine.meters().routines[base].calls:
    machine.run(machine.steps + 10**9)
steps, seconds = machine.run(machine.steps + 10**10).steps, machine.seconds
print((machine.run(steps + 3 * 10**10).steps - steps) / (machine.seconds - seconds))
"""


def rows() -> Iterator[Row]:
    yield from large_runs(TARGETS)
    for name, n, options in SMALL_OR_UNSUITED:
        on, off = (_python(_RUN, name, n, options, {"fast_forward": x}) for x in (True, False))
        yield _price(_title(name, n, options), on, off)
    with tempfile.TemporaryDirectory() as folder:
        for turns in (10**6, 10**7):
            (file := Path(folder, "never_twice.py")).write_text(_NEVER_TWICE.format(turns=turns))
            run = [str(Path(sys.executable).with_name("catalytic")), "run", str(file)]
            yield _price(
                f"{2 * turns:.0e} affine calls, all different", run, [*run, "--no-fast-forward"]
            )
    yield from _seeks("stconn", 44, PAPER)
    yield from _seeks("stconn", 1000, {})


def large_runs(cases: tuple[tuple[str, int, dict], ...]) -> Iterator[Row]:
    for name, n, options in cases:
        how = {} if cases is TARGETS else {"max_steps": 10**30}
        seconds, megabytes, steps = timed_process(_python(_RUN, name, n, options, how))
        pace = float(timed_process(_python(_PACE, name, n, options, {}))[2])
        measured = (
            f"{seconds:.0f} s, {megabytes:.0f} MB, {int(steps):.1e} steps:"
            f" {int(steps) / seconds / pace:,.0f} × stepping's {pace:.1e} a second"
        )
        met = seconds <= SECONDS and megabytes <= MEGABYTES
        yield _title(name, n, options), measured, f"{SECONDS} s, 2 GB", met


def _title(name: str, n: int, options: dict) -> str:
    flags = (
        f" --{key}" + (f" {value}" if value is not True else "") for key, value in options.items()
    )
    return f"`{name}{''.join(flags)}`, n = {n:,}"


def _python(script: str, *arguments: object) -> list[str]:
    return [sys.executable, "-c", script, json.dumps(arguments)]


def _price(what: str, on: list[str], off: list[str]) -> Row:
    times = [(timed_process(on)[0], timed_process(off)[0]) for _ in range(3)]
    ratio = median(a / b for a, b in times)
    measured = f"{ratio:.2f} × stepping's {median(b for _, b in times):.1f} s"
    return what, measured, f"{MOST_RATIO} ×", ratio <= MOST_RATIO


def _seeks(name: str, n: int, options: dict) -> Iterator[Row]:
    run, _, _ = timed_process(_python(_RUN, name, n, options, {}))
    problem, generator = problem_named(name), random.Random(0)
    job = problem.job(*problem.sample(n, random.Random(1), "random"), **options)
    session = Session(job, seed=1)

    def seek(step: int | None) -> float:
        began = time.perf_counter()
        session.seek(step)
        return time.perf_counter() - began

    first, end = seek(None), session.steps
    later = [seek(generator.randrange(end)) for _ in range(20)]
    what = f"first seek to the end of {_title(name, n, options)} ({end:.1e} steps)"
    yield what, f"{first / run:.2f} × a run's {run:.1f} s", "about 1 ×", first < 1.25 * run
    measured = f"{median(later):.2f} s, at worst {max(later):.2f} s of {len(later)}"
    yield (
        "later seeks to random steps of it",
        measured,
        f"{SEEK_SECONDS} s",
        max(later) < SEEK_SECONDS,
    )
