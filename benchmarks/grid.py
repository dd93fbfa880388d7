"""One grid evaluation of the real edit distance program, with all meters, against plain C."""

import random
from collections.abc import Iterator
from statistics import median

from catalytic.analysis.measure import start
from catalytic.programs.strings import EDIT_DISTANCE

from .harness import Row, c_yardstick

STEPS = 10**10
ROUNDS = 5


def rows() -> Iterator[Row]:
    for letters in (16, 32, 64):
        job = EDIT_DISTANCE.job(
            *EDIT_DISTANCE.sample(letters, random.Random(0), "random"), classes=1
        )
        ours, theirs = [], []
        for _ in range(ROUNDS):
            machine = start(job, fast_forward=False).run(until=STEPS)
            queries = machine.meters().routines[job.plan.counters["oracle_queries"]].calls
            prime = machine.state.shared[machine.program.modulus]
            floor = c_yardstick("grid_floor.c", letters, 2**21 // letters**3, prime)
            # The two make the same queries in an evaluation, as a test shows.
            ours.append(machine.seconds / queries * floor["queries"])
            theirs.append(floor["seconds"])
        ratio = median(a / b for a, b in zip(ours, theirs, strict=True))
        measured = f"{ratio:.2f} × C ({median(ours) * 1e3:.2f} ms, C {median(theirs) * 1e3:.2f} ms)"
        yield f"grid evaluation, {letters} letters", measured, "1.5 × C", ratio <= 1.5
