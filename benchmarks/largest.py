"""The largest runs: those that the default budget admits, and then some that it does not."""

from collections.abc import Iterator

from .fast_forward import PAPER, large_run
from .harness import Row

ADMITTED = (
    ("edit-distance", 160, {}),
    ("lcs", 160, {}),
    ("edit-distance", 80, PAPER),
    ("edit-distance", 128, PAPER),
    ("frechet", 200, PAPER),
    ("stconn", 256, PAPER),
    ("stconn", 10_000, {}),
    ("grid", 255, {"classes": 32}),
    ("grid", 1023, {"classes": 64, "modulus": 2, "prune": True}),
    ("grid", 2047, {"classes": 128, "modulus": 2, "prune": True}),
    ("tree-evaluation", 8, {}),
)
BEYOND = (
    ("edit-distance", 256, {}),
    ("frechet", 400, PAPER),
    ("stconn", 512, PAPER),
    ("tree-evaluation", 12, {}),
)


def rows() -> Iterator[Row]:
    yield from (large_run(*job) for job in ADMITTED)
    yield from (large_run(*job, "--max-steps", "1e40") for job in BEYOND)
