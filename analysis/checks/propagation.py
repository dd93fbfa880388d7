"""The claims of lem:main_subroutine."""

import random
from collections.abc import Iterator
from fractions import Fraction

from ...programs.stconn.samples import sample
from ...programs.walks import walk_job
from ..result import Result
from .runs import meter, on_each_tape
from .verdicts import Claim, Experiment, Observation

_MODULUS, _WIDTH = 251, 8
_RUNS = 4  # of P, in one count of walks
_CASES = ((4, 1, 2), (8, 1, 3), (16, 1, 4), (64, 1, 6), (8, 2, 3), (15, 3, 2), (32, 8, 3))


def _observe() -> Iterator[Observation]:
    for n, classes, levels in _CASES:
        _, edges, s, t = sample(n, random.Random(n), "random")
        weights = {(u, v): 1 + u + v for u, v in edges}
        job = walk_job(n, weights, s, t, 1 << levels, _MODULUS, classes)
        symbols = {"n": n, "C": classes, "ℓ": levels, "w": _WIDTH}
        yield from on_each_tape(job, n, symbols, f"classes={classes}")


def _base_calls(result: Result) -> Fraction:
    return Fraction(result.counters["base_cases"], _RUNS)


def _own_steps(result: Result) -> Fraction:
    own = (m.steps for name, m in result.routines.items() if name.startswith("propagate"))
    return Fraction(sum(own), _RUNS)


def _own_bits(result: Result) -> int:
    """From the end of the caller's frame to the start of the base case's."""
    base, caller = result.routines["push_weights"], result.routines["arriving"]
    return base.work_bits - base.frame_bits - (caller.work_bits - caller.frame_bits)


_P = "propagation"
PROPAGATION = Experiment(
    ("stconn",),
    _observe,
    [
        Claim(_P, "base cases", _base_calls, "(4*C)**ℓ", exact=True),
        Claim(_P, "own steps", _own_steps, "9*(4*C)**ℓ"),
        Claim(
            _P,
            "own work bits",
            _own_bits,
            "(ℓ + 1)*(3*log(C) + 14) + 2*log(n) + w + 2",
            stated=Claim(_P, "own work bits", _own_bits, "ℓ*log(4*C) + 2*log(n) + w + 2"),
            why="A frame here holds three classes, three vectors' names and its return bits. The"
            " paper recovers all but log 4C bits from the frames below. Both bounds include the"
            " caller's s, t and one residue.",
        ),
        Claim(_P, "catalytic bits", meter("catalytic_bits"), "tape(3*ceil(n, C), w)", exact=True),
    ],
)
