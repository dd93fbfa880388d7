"""The paper's headline on real runs: Theorem 6.7 (grids) in fewer than n bits.

The runs have more classes than the paper's formula gives, and dense registers mod 2.
"""

import random
from collections.abc import Iterator
from typing import Any

from ...programs.grids.problem import GRID
from .runs import described, meter, on_each_tape, right_answers
from .verdicts import Claim, Experiment, Observation, Setting

SUBLINEAR = "grid theorem, under n"
_FRUGAL = {"modulus": 2, "prune": True, "packing": "dense"}
_STEPS = 10**20  # fast-forward passes over nearly all


def _observe(n: int, family: str, **options: Any) -> Iterator[Observation]:
    job = GRID.sampled(n, random.Random(n), family, **options)
    # Any bits are registers mod 2, so no tape is more hostile than another.
    return on_each_tape(job, n, {"n": n}, described(options), ["random"], _STEPS)


def headline(long: bool = False) -> Experiment:
    sizes = [(127, 32)]
    claims = [Claim(SUBLINEAR, "catalytic bits", meter("catalytic_bits"), "n - 1")]
    if long:
        sizes += [(1023, 64)]
        claims += [Claim(SUBLINEAR, "total bits", meter("total_bits"), "n - 1", when="n > 1000")]
    # With all weights 1 the number of paths is odd, so that a program cannot pass by writing 0.
    settings = [
        Setting(n, {"family": family, "classes": classes, **_FRUGAL})
        for n, classes in sizes
        for family in ("ones", "random")
    ]
    return Experiment(("grid",), _observe, settings, [*claims, right_answers(SUBLINEAR)])
