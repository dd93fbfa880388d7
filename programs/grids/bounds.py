"""The bounds on a grid (Theorem 6.7), on which those for strings and curves are built.

The paper gives no constants. Ours count words or instructions in the source, rounded up, and none
is fitted to a measurement. A frame also has up to 8 bits for its return address, flags and
rounding. The tests hold each bound against the worst case that `predict` reads from the program.
"""

from collections.abc import Mapping
from typing import Any

from ..problem import Theorem

# From N layers, C classes and primes of w bits.
SYMBOLS = {
    "L": "bits(N + 1)",
    "c": "log(C)",
    "r": "ceil(N + 1, C)",  # the rows of a class
    "h": "min(4*r, N + 1)",  # the rows of a window
    "ℓ": "log(ceil(N, r))",  # OUTER's levels
    "u": "min(C - 1, 1)",  # whether there is an OUTER
    "μ": "bits(3*h + 3*u*r)",  # the bits of a register's number
    # Finding a register: at most 8μ probes of 3 steps, and 2 more for each residue passed.
    "A": "26*μ + 12",
    # The queries of one flow: (4C)^ℓ windows, each of at most 9r²/8 base cases of 3h queries.
    # That covers the exchanges with the window too.
    "Q": "(4*C)**ℓ*3*h*((9*min(r, N)**2 + 7)//8)",
    # The set-up and its undoing, as counted in analysis/checks/appendix.py.
    "S": "640*(6*h + μ)",
    # An evaluation is four flows. A query finds two registers, and takes at most 50 steps in the
    # base case and the oracle.
    "G": "4*Q*(2*A + 50) + S",
    # The same on an alignment graph, whose oracles are longer. With one class, about a third of
    # the queries find no edge, and so look for no register.
    "H": "4*Q*(u*(2*A + 90) + (1 - u)*(4*A//3 + 70)) + S",
}
CELLS = "(3*h + 3*r + L + 3)"
ZERO_TEST = "ceil(8*N//5 + 1, w - 1)"  # the primes whose product exceeds the number of alignments
FINDING_PRIMES = "4*2**w*(root(2**w) + 4)"  # a search goes through at most 2^w numbers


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
        # Shared: the layers 2L, the mask 5L, the list of healed groups L, and p. Two drivers:
        # 4L + 2w. INNER: 12 bits a level, so 12L, and 2L + 2w in its base case. Finding a register:
        # 3L, for a cell, the scan's end and the residues to skip. OUTER's three classes a level add
        # 3c(c + 2), which is O(log n) at the paper's C.
        "work_bits": "29*L + 5*w + 3*c*(c + 2) + 108",
        "catalytic_bits": f"8*w*{CELLS}",
    },
    # With 2^k rows the classes are of equal height, as the lemmas assume.
    sizes=((7, 15, 31, 63, 127, 255), (511, 1023)),
)
