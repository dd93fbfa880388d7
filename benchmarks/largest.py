"""The sizes beyond fast-forward's targets. These are run whatever the budget says."""

from collections.abc import Iterator

from .fast_forward import PAPER, large_runs
from .harness import Row

CASES = (
    ("stconn", 256, PAPER),
    ("stconn", 10_000, {}),
    ("grid", 2048, PAPER),  # a table of weights for 4,096 layers is more than the input tape holds
    ("frechet", 200, PAPER),
    ("edit-distance", 64, PAPER),
    ("edit-distance", 128, {}),
)


def rows() -> Iterator[Row]:
    return large_runs(CASES)
