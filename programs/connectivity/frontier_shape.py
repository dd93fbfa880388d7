"""The sizes of the paper's connectivity algorithm and its error bound."""

from functools import cached_property
from math import isqrt
from typing import Any

from attrs import frozen

from .adjacency import GraphSize, ceil_log
from .hash_shape import HashShape
from .primes_program import Primes


@frozen(slots=False)
class FrontierShape:
    """λ is `walk_length`, a power of two, and C is `classes`. Without `hashing`, U = V."""

    graph: GraphSize
    walk_length: int
    classes: int
    hashing: HashShape | None = None
    deterministic: bool = False
    prime: int | None = None
    prune: bool = False
    fewer_primes: bool = False
    packing: str = "standard"

    @property
    def class_size(self) -> int:
        return -(-self.graph.n // self.classes)

    @property
    def members(self) -> int:
        """The vertices of H that are no padding: U, and s and t unless U = V."""
        return self.hashing.size + 2 if self.hashing else self.graph.n

    @property
    def sparse_size(self) -> int:
        """|V_U|."""
        return 1 << ceil_log(self.members)

    @property
    def registers(self) -> int:
        return 3 * self.sparse_size + 3 * self.class_size

    @property
    def short_levels(self) -> int:
        return ceil_log(self.walk_length)

    @property
    def long_levels(self) -> int:
        """log |V_U|, or with `prune` just enough for a shortest path in H."""
        if not self.prune:
            return ceil_log(self.sparse_size)
        if self.hashing:
            return ceil_log(min(self.members, self.graph.n) - 1)
        return ceil_log(-(-(self.graph.n - 1) // self.walk_length))

    @property
    def count_bits(self) -> int:
        """The weighted count of s-t walks in H is at most 2 to this power."""
        hops, copies = 1 << self.long_levels, ceil_log(self.sparse_size)
        # Each hop chooses a vertex of H, and λ − 1 vertices of G on the way.
        plain = hops * (copies + (self.walk_length - 1) * self.graph.log_n)
        if not self.fewer_primes:
            return plain
        growth = growth_bits(self.graph, hops * self.walk_length)
        return min(plain, growth + (hops * copies if self.hashing else 0))

    @cached_property
    def primes(self) -> Primes:
        return Primes(self.count_bits, self.deterministic, self.prime)

    def set_error(self, q: int | None = None, r: int | None = None) -> float:
        """A bound on the chance that s reaches t in G, but in no H that the algorithm tries.

        Cut the inside of one shortest path into stretches of λ/2 vertices. If U meets each whole
        stretch, no gap is longer than λ.
        """
        n, stretch = self.graph.n, self.walk_length // 2
        if not self.hashing or n - 1 <= self.walk_length:
            return 0.0
        bound = self.hashing.miss_bound((n - 2) // max(1, stretch), stretch, q, r)
        # Below 1 some seed is good, and the deterministic algorithm tries them all.
        return float(bound >= 1) if self.deterministic else bound

    @property
    def regime(self) -> str:
        if not self.hashing:
            return "U = V, which saves no space"
        size = "smaller" if self.hashing.size < self.graph.n else "no smaller"
        return f"U is hashed from a seed, and is {size} than V"

    @property
    def parameters(self) -> dict[str, Any]:
        return {
            "walk_length": self.walk_length,
            "classes": self.classes,
            "representatives": "hashed" if self.hashing else "all",
            **(self.hashing.parameters if self.hashing else {}),
            "sparse_vertices": self.sparse_size,
            "long_levels": self.long_levels,
            "short_levels": self.short_levels,
            "registers": self.registers,
            **self.primes.parameters,
        }


def growth_bits(graph: GraphSize, length: int, loops: int = 1) -> int:
    """G' has at most 2 to this power walks of that length between two vertices.

    Its adjacency matrix has a spectral norm of at most 1 + √|E|, and 1 more for each further loop
    at every vertex.
    """
    return -(-length * ceil_log((loops + 1 + isqrt(max(0, graph.edges - 1))) ** 8) // 8)
