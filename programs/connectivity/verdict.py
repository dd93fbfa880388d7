"""What an answer is worth. Every algorithm here errs, if at all, only by missing a path."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from typing import Any

from ..problem import Decoded
from ..shared.amounts import ZERO
from ..shared.facts import about

SAME_ENDS = about("s is t", otherwise=ZERO)


def certain() -> dict[str, Any]:
    return {"guarantee": "certain", "error_bound": 0.0}


def worth(connected: bool, prime_error: float, set_error: float = 0.0) -> dict[str, Any]:
    """The guarantee, from bounds on the chance that the prime and that U hide a path."""
    error = prime_error + set_error
    if connected or error == 0:
        return certain()
    rounded = float(Context(prec=2, rounding=ROUND_CEILING).create_decimal_from_float(error))
    if rounded >= 1:
        culprit = "prime" if prime_error >= 1 > set_error else "U"
        return {"guarantee": f"no guarantee for this {culprit}", "error_bound": None}
    return {"guarantee": f"wrong with probability at most {rounded:g}", "error_bound": rounded}


def decode_exact(words: Sequence[int]) -> Decoded:
    return bool(words[0]), certain()
