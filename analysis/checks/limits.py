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
    "A": "26*L + 90",
    "Q": "4*(4*C)**ℓ*(r**2 + 1)*h",
    "G": "4*Q*(2*A + 100) + 640*(6*h + L + 3)",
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
_STRINGS = {
    "grid_evaluations": "(N + 1)*(N + L)",
    "steps": "2*(N + 1)*(N + L)*G",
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
    "edit-distance": _STRINGS,
    "lcs": _STRINGS,
    "frechet": {
        "grid_evaluations": "4*N + 2*L",
        "steps": "2*(4*N + 2*L)*G",
        "work_bits": "50*L + 3*c*(c + 2) + 191",
        "catalytic_bits": "8*(L + 5)" + _GRID_TAPE,
    },
    "stconn": {
        "steps": "8*v**2*T",
        "work_bits": "36*L + 4*W + 16*K + (log(λ) + 3)*(3*c + 14) + 110",
        "catalytic_bits": "8*W*(3*v + 3*r + L + 3)",
    },
}
CRR = _STRINGS | {
    "grid_evaluations": "2*((N + 1)**2//L + 2)**2",
    "steps": "4*((N + 1)**2//L + 2)**2*G",
}


def symbols_of(problem: str, parameters: Mapping[str, Any]) -> dict[str, int]:
    """`w` is the width of the primes in use. The theorems' bounds replace it by a bound."""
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
    formula = (CRR if p.get("method") == "crr" else THEOREMS[problem]).get(meter)
    return None if unusual or not formula else int(evaluate(formula, symbols_of(problem, p)))
