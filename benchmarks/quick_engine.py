"""The engine that needs no compiler, against the reference engine."""

import time
from collections.abc import Iterator

from catalytic.analysis.measure import start
from catalytic.programs.strings import EDIT_DISTANCE

from .harness import Row

TIMES = 30


def _pace(engine: str, strings: tuple[str, str]) -> float:
    """Steps for each second of the processor, in a whole run with its translating."""
    machine, began = start(EDIT_DISTANCE.job(*strings), engine=engine), time.process_time()
    return machine.run().steps / (time.process_time() - began)


def rows() -> Iterator[Row]:
    quick, slow = (_pace(engine, ("cat", "cut")) for engine in ("quick", "reference"))
    measured = f"{quick / slow:.0f} × the reference engine's {slow:.1e} steps a second"
    yield "the quick engine, on cat against cut", measured, f"{TIMES} ×", quick >= TIMES * slow
