"""The largest input that each problem finishes in a minute."""

import random
import time
from bisect import bisect_right
from collections.abc import Iterator

from catalytic.analysis import predict
from catalytic.analysis.measure import measure
from catalytic.programs.catalog import problem_named

from .harness import Row

MINUTE = 60
CASES = (
    ("edit-distance", {}, 16),
    ("edit-distance", {"method": "crr"}, 6),
    ("lcs", {}, 16),
    ("frechet", {}, 32),
    ("stconn", {}, 24),
)


class _TooSlow(Exception):
    pass


def rows() -> Iterator[Row]:
    for name, options, small in CASES:
        n, seconds = _largest(name, options, small)
        what = " ".join([name, *options.values()])
        yield f"largest {what} found to fit a minute", f"n = {n}, in {seconds:.0f} s", "", None


def _largest(name: str, options: dict[str, str], n: int) -> tuple[int, float]:
    """Aim each run just under the minute, by the pace of the last one, until little is to gain."""

    def steps(size: int) -> int:
        return predict(name, size, **options).steps.expected

    best, too_slow = (n, _seconds(name, n, options)), 8 * n
    while too_slow - best[0] > 1 + best[0] // 32:
        allowed = steps(best[0]) * 0.9 * MINUTE / best[1]
        sizes = range(best[0], (best[0] + too_slow) // 2 + 1)
        n = sizes[bisect_right(sizes, allowed, key=steps) - 1]
        if n <= best[0]:
            break
        try:
            best = n, _seconds(name, n, options)
        except _TooSlow:
            too_slow = n
    return best


def _seconds(name: str, n: int, options: dict[str, str]) -> float:
    """With assembling and compiling."""

    def watch_the_clock(_: int) -> None:
        if time.perf_counter() - start > MINUTE:
            raise _TooSlow

    problem, start = problem_named(name), time.perf_counter()
    job = problem.job(*problem.sample(n, random.Random(0), problem.families[0]), **options)
    measure(job, max_steps=2**60, seed=0, progress=watch_the_clock)
    return time.perf_counter() - start
