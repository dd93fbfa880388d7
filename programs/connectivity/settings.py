"""Checks the options, and fills in the parameters that they leave open."""

import math
from fractions import Fraction
from typing import Any

from attrs import fields_dict, frozen

from ...machine import InputError
from ...machine.words import LARGEST_MODULUS
from ..problem import checked_epsilon, checked_packing, whole_number
from .adjacency import GraphSize
from .frontier_shape import FrontierShape
from .hash_shape import HashShape, paper_hash_size, paper_hashes

_MOST_HASHES = 1 << 20
_SET_BY_PAPER = ("walk_length", "classes", "hashes", "hash_size")


@frozen(kw_only=True)
class Settings:
    """Each algorithm takes what it needs from these, and ignores the rest."""

    algorithm: str = "frontier"
    deterministic: bool = False
    walk_length: int | None = None
    classes: int | None = None
    hashed: bool | None = None
    hashes: int | None = None
    hash_size: int | None = None
    beta: float = 0.125
    prime: int | None = None
    epsilon: float = 1.0
    paper: bool = False
    prune: bool = False
    fewer_primes: bool = False
    packing: str = "standard"

    @classmethod
    def of(cls, options: dict[str, Any]) -> "Settings":
        if unknown := set(options) - set(fields_dict(cls)):
            raise InputError(f"connectivity has no option `{min(unknown)}`")
        return cls(**options)

    def __attrs_post_init__(self) -> None:
        checked_epsilon(self.epsilon)
        checked_packing(self.packing)
        for name in _SET_BY_PAPER:
            if (value := getattr(self, name)) is not None:
                flag = f"--{name.replace('_', '-')}"
                whole_number(value, flag)
                if self.paper:
                    raise InputError(f"--paper sets {flag} itself: give one or the other")
        if self.walk_length and self.walk_length.bit_count() > 1:
            raise InputError(f"--walk-length must be a power of two, not {self.walk_length}")
        if not isinstance(self.beta, float | Fraction) or not 0 < self.beta < 0.5:
            raise InputError(f"beta must be a number between 0 and 1/2, not {self.beta!r}")
        if self.hashed is False and (self.paper or self.hashes or self.hash_size):
            raise InputError("--no-hashed rules out --paper, --hashes and --hash-size")
        if self.prime is not None:
            _check_prime(self.prime)

    def lambda_and_c(self, n: int) -> tuple[int, int]:
        """λ = C = 2^√((ε / 2.1) log n). `paper` rounds the exponent up, and the default down."""
        exponent = math.sqrt(self.epsilon / 2.1) * math.sqrt(math.log2(n))
        rounded = math.ceil(exponent) if self.paper else max(1, math.floor(exponent))
        walk_length = self.walk_length or 1 << min(rounded, n.bit_length())
        return walk_length, self.classes or min(walk_length, n)

    def hashing(self, n: int, walk_length: int) -> HashShape | None:
        """None stands for U = V, which is the default unless the formula's U is smaller."""
        if self.hashed is False:
            return None
        beta = Fraction(str(self.beta))
        hashes = self.hashes or paper_hashes(n, self.epsilon, beta)
        shape = HashShape(n, hashes, self.hash_size or paper_hash_size(n, walk_length, beta), beta)
        wanted = self.hashed or self.paper or self.hashes or self.hash_size
        if not wanted and shape.size >= n:
            return None
        if hashes > _MOST_HASHES:
            raise InputError(f"K can be at most {_MOST_HASHES:,}: lower --hashes, beta or epsilon")
        return shape

    def frontier(self, graph: GraphSize) -> FrontierShape:
        walk_length, classes = self.lambda_and_c(graph.n)
        return FrontierShape(
            graph,
            walk_length,
            classes,
            self.hashing(graph.n, walk_length),
            bool(self.deterministic),
            self.prime,
            bool(self.prune),
            bool(self.fewer_primes),
            self.packing,
        )


def _check_prime(prime: int) -> None:
    """A check of the user's input. The machine finds every prime that is not given."""
    if whole_number(prime, "--prime", 2) > LARGEST_MODULUS:
        raise InputError(
            f"--prime can be at most {LARGEST_MODULUS:,}, the engines' largest modulus"
        )
    for divisor in range(2, math.isqrt(prime) + 1):
        if prime % divisor == 0:
            raise InputError(f"--prime must be a prime, and {divisor} divides {prime}")
