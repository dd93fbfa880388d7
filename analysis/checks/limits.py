"""Explicit constants for the paper's theorems, counted from the programs' source.

docs/analysis.md lists the words and instructions that each constant counts.
"""

from collections.abc import Mapping
from typing import Any

from ...programs.catalog import problem_named
from ..own import plan_of
from .formulas import defined, evaluate

# From N layers and C classes.
GRID = {
    "L": "bits(N + 1)",
    "c": "log(C)",
    "r": "ceil(N + 1, C)",
    "h": "min(4*r, N + 1)",
    "ℓ": "log(ceil(N, r))",
    "μ": "bits(3*h + 3*r if C > 1 else 3*h)",
    "A": "26*μ + 12",
    "Q": "(4*C)**ℓ*3*h*((9*min(r, N)**2 + 7)//8)",
    "S": "640*(6*h + μ)",
    "G": "4*Q*(2*A + 50) + S",
    "H": "4*Q*(2*A + 90 if C > 1 else 4*A//3 + 70) + S",
}
# From n vertices, E edges, λ, C, and K hash functions on m points. K = 0 stands for U = V.
GRAPH = {
    "v": "2**log(K*m + 2 if K else n)",
    "L": "bits(max(2*max(n, v) + 304 if K else n, v))",
    "c": "log(C)",
    "r": "ceil(n, C)",
    "A": "26*L + 90",
    "W": "L + log(λ) + bits(L) + 10",
    "T": "4*(4*C)**log(λ)*(n + E)*(40*C + 2*A) + 6*C**2*v*(2*A + 50*K + 30)",
}

_GRID_TAPE = "*(3*h + 3*r + L + 3)"
SEED = "13*log(n) + 18"
SEED_DRAWN = "39*log(n) + 54"  # three attempts at each part of it, where under two are expected

_ZERO_TEST = "ceil(8*N//5 + 1, w - 1)"  # the primes whose product exceeds the number of alignments
_FINDING_ROOTS, _FINDING_PRIMES = "150*2**w", "4*2**w*(root(2**w) + 4)"


def _distance(evaluations: str, besides: str) -> dict[str, str]:
    return {"grid_evaluations": evaluations, "steps": f"{evaluations}*(H + {besides})"}


def _strings(evaluations: str, besides: str) -> dict[str, str]:
    return _distance(evaluations, besides) | {
        "work_bits": "57*L + 3*c*(c + 2) + 232",
        "catalytic_bits": "8*(2*L + 6)" + _GRID_TAPE,
    }


THEOREMS = {
    "grid": {
        "oracle_queries": "4*Q",
        "steps": "G",
        "work_bits": "29*L + 5*w + 3*c*(c + 2) + 108",
        "catalytic_bits": "8*w" + _GRID_TAPE,
    },
    "edit-distance": _strings(f"(N + 1)*log(N + 1)*{_ZERO_TEST}", _FINDING_ROOTS),
    "lcs": _strings(f"(N//2 + 1)*log(N//2 + 1)*{_ZERO_TEST}", _FINDING_ROOTS),
    "frechet": {
        **_distance(f"max(1, log(N**2//4))*{_ZERO_TEST}", _FINDING_PRIMES),
        "work_bits": "50*L + 3*c*(c + 2) + 191",
        "catalytic_bits": "8*(L + 5)" + _GRID_TAPE,
    },
    "stconn": {
        "steps": "8*v**2*T",
        "work_bits": "36*L + 4*W + 16*K + (log(λ) + 3)*(3*c + 14) + 110",
        "catalytic_bits": "8*W*(3*v + 3*r + L + 3)",
    },
}
# The passes over the primes, times the primes.
CRR = {
    "edit-distance": _strings("ceil(N*(N + 2), w)*ceil(2*N*(N + 1) + 3, w - 1)", _FINDING_PRIMES),
    "lcs": _strings(
        "(ceil(N*(N + 2) + 3, w - 1)*w//(w - 2) + 2)*ceil(N*(N + 2) + 3, w - 1)", _FINDING_PRIMES
    ),
}


def symbols_of(problem: str, parameters: Mapping[str, Any]) -> dict[str, int]:
    """`w` is the width of the primes in use. The theorems' bounds on space do without it."""
    p = parameters
    shared = {"C": p["classes"], "w": p["prime_bits"]}
    if problem != "stconn":
        return defined(GRID, N=p["layers"], **shared)
    hashing = {"K": p.get("hashes", 0), "m": p.get("hash_size", 0), "λ": p["walk_length"]}
    return defined(GRAPH, n=p["vertices"], E=p["edges"], **hashing, **shared)


def bound_of(problem: str, meter: str, n: int, options: Mapping[str, Any]) -> int | None:
    """The bound that `check` holds a meter to. None where its derivation does not apply."""
    if problem not in THEOREMS:
        return None
    p = plan_of(problem_named(problem), n, options).parameters
    unusual = (
        p.get("algorithm", "frontier") != "frontier"
        or "weights" in p
        or p.get("search") == "values"
        or p.get("beta", 0.125) != 0.125
        or options.get("counts")
        or options.get("prime")
        or (meter == "steps" and p.get("deterministic"))
    )
    formula = (CRR if p.get("method") == "crr" else THEOREMS)[problem].get(meter)
    return None if unusual or not formula else int(evaluate(formula, symbols_of(problem, p)))
