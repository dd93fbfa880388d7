"""The claims about the set U and the random prime."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, takewhile
from operator import mul

import numpy

from ...programs.problem import own_job
from ...programs.stconn.adjacency import GraphSize, ceil_log
from ...programs.stconn.frontier_shape import FrontierShape
from ...programs.stconn.primes import Primes
from ...programs.stconn.representatives import listing
from ...programs.stconn.samples import usual_edges
from ...programs.stconn.settings import Settings
from ..measure import measure
from ..result import Result
from .limits import symbols_of
from .runs import steps
from .verdicts import Claim, Experiment, Observation

Drawn = tuple[FrontierShape, Result]
_BEFORE_THE_WALK = 4  # `listing` first writes q, r, a and b


def _draw_sets() -> Iterator[Observation]:
    for n in (16, 64, 256, 1024):
        shape = Settings(paper=True).frontier(GraphSize(n, usual_edges(n)))
        assert shape.hashing
        result = measure(own_job(listing(shape.hashing)), seed=0)
        sizes = {"vertices": n, "edges": shape.graph.edges, **shape.parameters}
        yield Observation(n, (shape, result), symbols_of("stconn", sizes), "paper=True")


def _members(drawn: Drawn) -> int:
    shape, result = drawn
    return len(result.answer) - _BEFORE_THE_WALK - int(shape.parameters["hashes"] - 1)


def _seed_bits(drawn: Drawn) -> int:
    shape, result = drawn
    assert shape.hashing
    return ceil_log(shape.hashing.seeds(*result.answer[:2]))


_MEMBER_STEPS = steps("member", per="member")
SET_U = Experiment(
    ("stconn",),
    _draw_sets,
    [
        Claim("U", "size", _members, "(151*log(n)//100 + 1)*ceil(16*n, λ)"),
        Claim(
            "U",
            "seed bits",
            _seed_bits,
            "13*log(n) + 18",
            stated=Claim("U", "seed bits", _seed_bits, "7*log(n)"),
            why="The seed has (6 + ε) log n bits only as β goes to 0. At β = 1/8 it is two elements"
            " of F_q and K - 1 steps of 7 bits.",
        ),
        Claim("U", "steps a member", lambda drawn: _MEMBER_STEPS(drawn[1]), "50*K + 30"),
        Claim("U", "work bits", lambda drawn: drawn[1].work_bits, "14*L + 16*K + 60"),
        Claim(
            "U",
            "chance of a miss",
            lambda drawn: drawn[0].set_error(*drawn[1].answer[:2]),
            "0.01",
            basis="computed",
            stated=Claim(
                "U",
                "chance of a miss",
                lambda d: d[0].graph.n ** (-1 / 8),
                "0.01",
                basis="computed",
            ),
            why="The proof's bound for all pairs, n^(-ε/8), reaches 1% only at n = 10^16. Ours is"
            " for the one path that a query needs, with the q and r that the machine found.",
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
    lambda: (Observation(t, t) for t in (64, 512, 4096)),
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
            why="For a count of n bits, too few primes lie between n log n and 2n log n. We draw"
            " from a wider range.",
        )
    ],
)


def _count_walks() -> Iterator[Observation]:
    """On the complete graph, with U = V."""
    for n in (4, 8, 16):
        shape = Settings().frontier(GraphSize(n, n * (n - 1)))
        length = shape.walk_length * shape.sparse_size
        walks = numpy.linalg.matrix_power(numpy.ones((n, n), dtype=object), length)[0, -1]
        yield Observation(n, ceil_log(walks), {"n": n, "v": n, "λ": shape.walk_length})


_COUNT = "bits of the count"
COUNT = Experiment(
    ("stconn",),
    _count_walks,
    [
        Claim(
            "connectivity",
            _COUNT,
            int,
            "v*(log(v) + (λ - 1)*log(n))",
            basis="computed",
            stated=Claim("connectivity", _COUNT, int, "n*log(n)", basis="computed"),
            why="The walks that are counted have length λ·v, not n.",
        )
    ],
)
