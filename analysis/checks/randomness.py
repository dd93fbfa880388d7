"""The claims about the set U and the random prime."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, takewhile
from operator import mul
from typing import Any, NamedTuple

import numpy

from ...programs.connectivity.adjacency import GraphSize, ceil_log
from ...programs.connectivity.bounds import SEED, SEED_DRAWN
from ...programs.connectivity.frontier_shape import FrontierShape
from ...programs.connectivity.primes_program import Primes
from ...programs.connectivity.representatives_program import listing
from ...programs.connectivity.samples import usual_edges
from ...programs.connectivity.settings import Settings
from ...programs.problem import own_job
from ..measure import measure
from ..result import Result
from .limits import THEOREMS, symbols_of
from .runs import Reading, meter, steps
from .verdicts import Claim, Experiment, Observation, at

_SEEDS = range(4)


class Drawn(NamedTuple):
    """A run that draws a seed and lists U, after the q and r that it found."""

    shape: FrontierShape
    run: Result


def _draw_sets(n: int) -> Iterator[Observation]:
    shape = Settings(paper=True).frontier(GraphSize(n, usual_edges(n)))
    assert shape.hashing
    job = own_job(listing(shape.hashing))
    sizes = {"vertices": n, "edges": shape.graph.edges, **shape.parameters}
    symbols = symbols_of(THEOREMS["stconn"], sizes)
    for seed in _SEEDS:
        yield Observation(n, Drawn(shape, measure(job, seed=seed)), symbols, "paper=True")


def _seed_bits(drawn: Drawn) -> int:
    assert drawn.shape.hashing
    return ceil_log(drawn.shape.hashing.seeds(*drawn.run.answer[:2]))


def _measured(quantity: str, read: Reading, bound: str, **more: Any) -> Claim:
    return Claim("U", quantity, lambda drawn: read(drawn.run), bound, **more)


_computed = partial(Claim, "U", basis="computed")
SET_U = Experiment(
    ("stconn",),
    _draw_sets,
    at(16, 64, 256, 1024),
    [
        _measured(
            "size", lambda run: run.routines["member"].calls, "(151*log(n)//100 + 1)*ceil(16*n, λ)"
        ),
        _computed(
            "seed bits",
            _seed_bits,
            SEED,
            stated=_computed("seed bits", _seed_bits, "7*log(n)"),
            finding="less frugal",
            why="Our seed for U has about 13 log n bits, since we take β = 1/8. A small enough β"
            " gives the paper's (6 + ε) log n.",
        ),
        _measured(
            "random bits",
            meter("random_bits"),
            SEED_DRAWN,
            stated=_measured("random bits", meter("random_bits"), "7*log(n)"),
            finding="less frugal",
            why="We draw each part of that seed until it fits its range, so our random bits are"
            " O(log n) on average, but not in every run.",
        ),
        _measured("steps a member", steps("member", per="member"), "50*K + 30"),
        _measured("work bits", meter("work_bits"), "14*L + 16*K + 60"),
        _computed(
            "chance of a miss",
            lambda drawn: drawn.shape.set_error(*drawn.run.answer[:2]),
            "0.01",
            stated=_computed("chance of a miss", lambda d: d.shape.graph.n ** (-1 / 8), "0.01"),
            finding="asymptotic",
            why="The proof bounds the chance that U misses some path by n^(-ε/8), which is 1% from"
            " n = 10^16. We bound it for the one path that a query needs.",
        ),
    ],
)


def _primes(low: int, high: int) -> list[int]:
    sieve = numpy.ones(high + 1, dtype=bool)
    for factor in range(2, math.isqrt(high) + 1):
        sieve[factor * factor :: factor] = False
    return [int(low + offset) for offset in numpy.flatnonzero(sieve[low:])]


def _share_dividing(primes: Sequence[int], t: int) -> Fraction:
    """The worst number of at most 2^t is the product of the first so many."""
    products = takewhile(lambda product: product <= 1 << t, accumulate(primes, mul))
    return Fraction(len(list(products)), len(primes))


def _in_our_range(t: int) -> Fraction:
    ours = Primes(t)
    return _share_dividing(_primes(ours.moduli.start, ours.moduli.stop - 1)[: ours.choices], t)


def _in_the_papers_range(t: int) -> Fraction:
    return _share_dividing(_primes(t * ceil_log(t), 2 * t * ceil_log(t)), t)


_PRIME = "random prime"
RANDOM_PRIME = Experiment(
    ("stconn",),
    lambda t: [Observation(t, t)],
    at(64, 512, 4096),
    [
        Claim(
            _PRIME,
            "chance of a zero",
            _in_our_range,
            "0.01",
            basis="computed",
            stated=Claim(
                _PRIME, "chance of a zero", _in_the_papers_range, "0.01", basis="computed"
            ),
            finding="asymptotic",
            why="A prime drawn from t log t to 2t log t divides the worst t-bit count with chance"
            " about 0.7/log t, which is 1% from about t = 2^70. We draw from a wider range.",
        )
    ],
)


def _count_walks(n: int) -> Iterator[Observation]:
    """On the complete graph, with U = V."""
    shape = Settings().frontier(GraphSize(n, n * (n - 1)))
    length = shape.walk_length * shape.sparse_size
    walks = numpy.linalg.matrix_power(numpy.ones((n, n), dtype=object), length)[0, -1]
    yield Observation(n, ceil_log(walks), {"n": n, "v": n, "λ": shape.walk_length})


_COUNT = "bits of the count"
COUNT = Experiment(
    ("stconn",),
    _count_walks,
    at(4, 8, 16),
    [
        Claim(
            "connectivity",
            _COUNT,
            int,
            "v*(log(v) + (λ - 1)*log(n))",
            basis="computed",
            stated=Claim("connectivity", _COUNT, int, "n*log(n)", basis="computed"),
            finding="slip",
            why="The walks have length λ·|V_U|, not n, so there can be more than n^n. We size the"
            " prime for the true count.",
        )
    ],
)
