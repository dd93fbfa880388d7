"""Large runs beside an earlier release and beside C, the price where nothing is gained, and seeks.

Set CATALYTIC_BASELINE to a checkout of commit 468616b for the rows that compare with it.
"""

import json
import os
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

from catalytic.analysis.plain import RightAnswers
from catalytic.debugger.session import Session
from catalytic.programs.catalog import problem_named
from catalytic.programs.problem import input_generator

from .harness import Row, c_yardstick, timed_process

SECONDS, MEGABYTES, MOST_RATIO, SEEK_SECONDS = 60, 2000, 1.2, 1
PAPER = {"paper": True}
# Each job, its seeds, of which the slowest counts, and how many times faster it is to have become.
FASTER = (
    (("edit-distance", 80, {}), 1, 10),
    (("lcs", 80, {}), 1, 10),
    (("edit-distance", 40, PAPER), 1, 10),
    (("frechet", 100, PAPER), 1, 4),
    (("stconn", 64, PAPER), 5, 4),
    (("stconn", 2000, {}), 1, 4),
    (("grid", 255, {"classes": 32}), 1, 5),
    (("grid", 1023, {"classes": 64, "modulus": 2, "prune": True}), 1, 5),
)
STEADY = (("grid", 255, {"classes": 32, "modulus": 2}), ("frechet", 60, PAPER))
# From jobs that end before fast-forward starts to those that it cannot help.
SMALL_OR_UNSUITED = (
    ("edit-distance", 7, {}),
    ("edit-distance", 14, {}),
    ("edit-distance", 18, {}),
    ("stconn", 64, {}),
    ("stconn", 400, {"algorithm": "cook-pyne"}),
    ("edit-distance", 40, {"algorithm": "kiyomi"}),
    ("tree-evaluation", 4, {}),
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


def rows() -> Iterator[Row]:
    for job, seeds, ratio in FASTER if (baseline := os.environ.get("CATALYTIC_BASELINE")) else ():
        (ours, running), (theirs, ran) = (
            max(_times(job, seed, folder) for seed in range(seeds)) for folder in (None, baseline)
        )
        measured = f"{theirs / ours:.1f} × as fast ({ours:.1f} s, then {theirs:.1f} s)"
        measured += f"; {ran / running:.0f} × without starting and compiling"
        yield f"{_title(*job)}, beside 468616b", measured, f"{ratio} ×", theirs >= ratio * ours
    yield from map(_beside_c, (80, 160))
    yield from map(_under_load, STEADY)
    for job in SMALL_OR_UNSUITED:
        yield _price(_title(*job), _command(*job))
    with tempfile.TemporaryDirectory() as folder:
        for turns in (10**6, 10**7):
            (file := Path(folder, "never_twice.py")).write_text(_NEVER_TWICE.format(turns=turns))
            run = [sys.executable, "-m", "catalytic", "run", str(file)]
            yield _price(f"{2 * turns:.0e} affine calls, all different", run)
    yield from _seeks("stconn", 44, PAPER)
    yield from _seeks("stconn", 1000, {})


def _times(job: tuple, seed: int, folder: str | None) -> tuple[float, float]:
    """The seconds of the whole process, and of the machine's run."""
    seconds, _, out = timed_process(
        _command(*job, seed, "--max-steps", "1e40"), cpu=True, cwd=folder
    )
    return seconds, json.loads(out)["seconds"]


def _under_load(job: tuple) -> Row:
    """Eleven runs at once must pass over the very calls that a run by itself does."""
    alone, _, result = _checked(*job)
    with ThreadPoolExecutor(11) as pool:
        runs = list(pool.map(lambda _: _checked(*job), range(11)))
    same = sum(each["passed_over"] == result["passed_over"] for _, _, each in runs)
    slowest = max(seconds for seconds, _, _ in runs) / alone
    measured = (
        f"{same} take the course of a run alone, in at most {slowest:.1f} × its {alone:.1f} s"
    )
    return f"{_title(*job)}, 11 runs at once", measured, "11", same == 11


def large_run(name: str, n: int, options: dict, *flags: str) -> Row:
    seconds, megabytes, result = _checked(name, n, options, *flags)
    measured = f"{seconds:.0f} s, {megabytes:.0f} MB, {result['steps']:.1e} steps"
    met = seconds <= SECONDS and megabytes <= MEGABYTES
    return _title(name, n, options), measured, f"{SECONDS} s, 2 GB", met


def _checked(name: str, n: int, options: dict, *flags: str) -> tuple[float, float, dict[str, Any]]:
    seconds, megabytes, out = timed_process(_command(name, n, options, 0, *flags), cpu=True)
    problem, result = problem_named(name), json.loads(out)
    job = problem.sampled(n, input_generator(0), problem.families[0], **options)
    if complaint := RightAnswers(job).complaint(result["answer"]):
        raise RuntimeError(f"{_title(name, n, options)}: {complaint}")
    return seconds, megabytes, result


def _beside_c(letters: int) -> Row:
    """An evaluation differs from others by its prime, and by one of 2n + 1 points."""
    seconds, _, result = _checked("edit-distance", letters, {})
    different = result["parameters"]["primes"] * (2 * letters + 1)
    once = c_yardstick("grid_floor.c", letters, different, 2**19 - 1, "once")
    assert (
        once["total_weight"] == c_yardstick("grid_floor.c", letters, 1, 2**19 - 1)["total_weight"]
    )
    limit = different * once["seconds"]
    what = f"{_title('edit-distance', letters, {})}, beside C's {different:,} evaluations"
    return what, f"{seconds / limit:.1f} × C ({seconds:.1f} s, C {limit:.2f} s)", "", None


def _flags(options: dict) -> list[str]:
    return [f"--{key}" if value is True else f"--{key}={value}" for key, value in options.items()]


def _title(name: str, n: int, options: dict) -> str:
    return f"`{' '.join([name, *_flags(options)])}`, n = {n:,}"


def _command(name: str, n: int, options: dict, seed: int = 0, *more: str) -> list[str]:
    """It runs the package of the working directory."""
    job = [name, f"--n={n}", f"--seed={seed}", *_flags(options)]
    return [sys.executable, "-m", "catalytic", "run", *job, "--json", *more]


def _price(what: str, on: list[str]) -> Row:
    pair = on, [*on, "--no-fast-forward"]
    times = [[timed_process(command, cpu=True)[0] for command in pair] for _ in range(3)]
    ratio = median(a / b for a, b in times)
    measured = f"{ratio:.2f} × stepping's {median(b for _, b in times):.1f} s"
    return what, measured, f"{MOST_RATIO} ×", ratio <= MOST_RATIO


def _seeks(name: str, n: int, options: dict) -> Iterator[Row]:
    run, _, _ = timed_process(_command(name, n, options))
    problem, generator = problem_named(name), random.Random(0)
    job = problem.sampled(n, input_generator(0), "random", **options)
    session = Session(job, seed=0)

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
