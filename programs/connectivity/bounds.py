"""The bounds for connectivity (Theorem 1.1). Constants are counted as in grids/bounds.py."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..problem import Theorem

# From n vertices, E edges, λ, C, and K hash functions on m points. K = 0 stands for U = V.
SYMBOLS = {
    "h": "min(K, 1)",  # 1 if U is hashed
    "v": "2**log(h*(K*m + 2) + (1 - h)*n)",  # the vertices that LONG walks on
    "L": "bits((1 + h)*max(n, v) + 304*h)",  # a hash value is below 2·max(n, v) + 304
    "c": "log(C)",
    "r": "ceil(n, C)",  # the vertices of a class
    "A": "26*L + 90",  # finding a register, as on a grid, with μ ≤ L + 3
    "W": "L + log(λ) + bits(L) + 10",  # the most bits of a prime
    # One SHORT. Each vertex and edge is looked at for C pairs of classes, and pushed for one. Then
    # come six transfers of v members for each pair.
    "T": "4*(4*C)**log(λ)*(n + E)*(40*C + 2*A) + 6*C**2*v*(2*A + 50*K + 30)",
}
SEED = "13*log(n) + 18"  # two elements of F_q, and 7 bits for each of K - 1 steps
# Three attempts at each part of it, where under two are expected. An unlucky run can pass this.
# Drawing the prime adds at most W bits.
SEED_DRAWN = "39*log(n) + 54"
_NAMES = {"n": "vertices", "E": "edges", "λ": "walk_length", "C": "classes", "w": "prime_bits"}


def _given(p: Mapping[str, Any]) -> dict[str, int]:
    hashing = {"K": p.get("hashes", 0), "m": p.get("hash_size", 0)}
    return hashing | {symbol: p[name] for symbol, name in _NAMES.items()}


def _excepts(meter: str, given: Mapping[str, Any]) -> object:
    unusual = given.get("beta", 0.125) != 0.125 or given.get("prime")
    return unusual or (meter == "steps" and given.get("deterministic"))


THEOREM = Theorem(
    "connectivity",
    {
        # 4v² calls of SHORT, and as much again for the prime and the seed.
        "steps": "8*v**2*T",
        # LONG's levels 14L, s and t twice 4L, the list of healed groups and the depths 2L, the
        # expander 5L, the base case 8L, and finding a register 3L. Then four residues, 16 bits for
        # each step of the seed, and SHORT's levels.
        "work_bits": "36*L + 4*W + 16*K + (log(λ) + 3)*(3*c + 14) + 110",
        "catalytic_bits": "8*W*(3*v + 3*r + L + 3)",
    },
    SYMBOLS,
    _given,
    excepts=_excepts,
    sizes=((4, 8, 16), (32, 64, 128)),
)


# The rivals: n vertices, E edges, M registers, and at most P primes of w bits.
_RIVAL_NAMES = {"n": "vertices", "E": "edges", "M": "registers", "P": "primes", "w": "prime_bits"}
_RIVAL_SYMBOLS = {
    "L": "bits(max(n, E, M))",
    "A": "26*bits(M) + 12",  # finding a register
    "S": "640*(M + bits(M))",  # the set-up and its undoing
    "F": "4*w*(P + 1)*(4*root(2**w) + 20)",
}


def _named(names: Mapping[str, str], p: Mapping[str, Any]) -> dict[str, int]:
    return {symbol: p[name] for symbol, name in names.items()}


# The calls are exact where every prime is tried: where there is one, or s does not reach t.
_APART = {"family": "disconnected"}
COOK_PYNE_LINEAR = Theorem(
    "Cook–Pyne, 2n registers",
    {"steps": "P*(4*n*(n + E)*(2*A + 14) + S) + F", "work_bits": "16*L + 4*w + 40"},
    _RIVAL_SYMBOLS,
    partial(_named, _RIVAL_NAMES),
    sizes=((4, 8, 16), (32, 64, 128)),
    exact={"catalytic_bits": "tape(2*n, w)", "pushes": "4*P"},
    settings=({"n": 8, "deterministic": True, **_APART},),
)
EDENHOFER = Theorem(
    "Edenhofer",
    {
        "steps": "P*(B*(Z*(2*A + 10)//K + 12*Z + 20) + S) + F",
        "work_bits": "ℓ*(3*log(K) + 12) + 16*L + 4*w + 40",
    },
    _RIVAL_SYMBOLS | {"B": "4*(4*K)**ℓ", "Z": "ceil(n + E, K) + ceil(2*(n + E), 2**ℓ)"},
    partial(_named, _RIVAL_NAMES | {"K": "classes", "ℓ": "levels"}),
    sizes=((4, 8, 16), (32, 64)),
    exact={"catalytic_bits": "tape(3*ceil(n, K), w)", "base_cases": "P*B"},
    options=_APART,
    settings=({"n": 8, "classes": 3, "prime": 251, "family": "path"},),
)
