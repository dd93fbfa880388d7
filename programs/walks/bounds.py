"""The bounds for a walk. Each constant counts instructions or words, rounded up."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ..problem import Theorem


def _given(p: Mapping[str, Any]) -> dict[str, int]:
    """A formula has whole numbers, so k stands for ⌈1/error⌉."""
    k = math.ceil(1 / Fraction(repr(p["error"])))
    sizes = {"n": p["vertices"], "E": p["edges"], "T": p["length"]}
    return sizes | {"k": k, "b": p.get("weight_bits", 0)}


_WEIGHTED = {"n": 12, "length": 4, "weighted": True}
ROTORS = Theorem(
    "Cook–Pyne walks",
    {
        "moves": "2*K*T",
        # A move takes 7 in its walk, and 10 in `follow`. With weights, a halving takes 19.
        "steps": "2*K*(T*(17 + 7*u + 19*u*bits(n)) + 7) + 5",
        # Two counts of walks and a rotor; a layer and two rotors' numbers; four vertices or edges.
        "work_bits": "3*w + 3*bits(n*T) + 4*bits(n + E) + 20 + u*(2*w + 6*b + 2*bits(E))",
        "catalytic_bits": "n*T*w",
    },
    {"u": "min(b, 1)", "K": "(5 + 11*u)*T*E*k//10 + 1", "w": "bits(K)"},
    _given,
    sizes=((4, 8, 16, 32), (128, 512, 2048)),
    settings=(
        {"n": 6, "length": 40, "error": 0.25},
        {"n": 9, "length": 3, "family": "dag"},
        _WEIGHTED,
    ),
)
TABLE = Theorem(
    "table of chances",
    {
        "steps": "T*(20*n + (7 + 13*u)*E + 3) + 5*n + 6",
        "work_bits": "(2*n + 4)*w + bits(T) + 5*bits(n + E) + 16 + 4*b + 4*u",
    },
    {"u": "min(b, 1)", "w": "bits((15 + u)*T*E*k//15 + 1)"},
    _given,
    sizes=((4, 8, 16, 32), ()),
    settings=(_WEIGHTED,),
)
