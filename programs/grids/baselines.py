"""The yardsticks for strings and curves, each from (m, n, classes, epsilon)."""

from collections.abc import Callable

from ..problem import Option
from .kiyomi_program import kiyomi
from .paths import Baseline
from .two_row_program import two_rows

BASELINES: dict[str, Callable[..., Baseline]] = {"two-row": two_rows, "kiyomi": kiyomi}
ALGORITHMS = ("frontier", *BASELINES)
ALGORITHM = Option(
    "algorithm",
    "frontier",
    "The paper's algorithm, or a yardstick that borrows nothing.",
    "|".join(ALGORITHMS),
)
