"""The largest input that each problem finishes in a minute."""

import random
import time
from collections.abc import Iterator

from catalytic.analysis import predict
from catalytic.analysis.measure import measure
from catalytic.programs.catalog import problem_named
from catalytic.programs.problem import Problem

from .harness import Row

MINUTE = 60
CASES = (
    ("edit-distance", {}, 16),
    ("edit-distance", {"method": "crr"}, 6),
    ("lcs", {}, 16),
    ("frechet", {}, 32),
    ("stconn", {}, 24),
)


def rows() -> Iterator[Row]:
    for name, options, small in CASES:
        problem = problem_named(name)
        pace = _seconds(problem, small, options) / predict(name, small, **options).steps.expected
        # Predict the size from a short run, then come down until a real run fits.
        n = small
        while pace * predict(name, n + 1, **options).steps.expected < MINUTE:
            n += 1
        while (seconds := _seconds(problem, n, options)) > MINUTE:
            n -= max(1, n // 12)
        what = " ".join([name, *options.values()])
        yield f"largest {what} run found to fit a minute", f"n = {n}, in {seconds:.0f} s", "", None


def _seconds(problem: Problem, n: int, options: dict[str, str]) -> float:
    job = problem.job(*problem.sample(n, random.Random(0), problem.families[0]), **options)
    start = time.perf_counter()
    measure(job, max_steps=2**60, seed=0)
    return time.perf_counter() - start
