"""The symbols of the bounds on a grid. docs/analysis.md says what each constant counts."""

from collections.abc import Mapping
from typing import Any

from ..problem import Theorem

# From N layers, C classes and primes of w bits.
SYMBOLS = {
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
CELLS = "(3*h + 3*r + L + 3)"
ZERO_TEST = "ceil(8*N//5 + 1, w - 1)"  # the primes whose product exceeds the number of alignments
FINDING_PRIMES = "4*2**w*(root(2**w) + 4)"


def _given(parameters: Mapping[str, Any]) -> dict[str, int]:
    return {"N": parameters["layers"], "C": parameters["classes"], "w": parameters["prime_bits"]}


def on_a_grid(title: str, bounds: Mapping[str, str], **more: Any) -> Theorem:
    return Theorem(title, bounds, SYMBOLS, _given, **more)


def by_evaluations(evaluations: str, besides: str) -> dict[str, str]:
    return {"grid_evaluations": evaluations, "steps": f"{evaluations}*(H + {besides})"}


GRID_THEOREM = on_a_grid(
    "grid theorem",
    {
        "oracle_queries": "4*Q",
        "steps": "G",
        "work_bits": "29*L + 5*w + 3*c*(c + 2) + 108",
        "catalytic_bits": f"8*w*{CELLS}",
    },
    # With 2^k rows the classes are of equal height, as the lemmas assume.
    sizes=((7, 15, 31, 63, 127, 255), (511, 1023)),
)
