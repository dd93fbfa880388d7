"""Time per step and memory as a run grows, and steps a second beside a plain Turing machine."""

import json
import sys
import time
from collections.abc import Iterator

from automata.tm.dtm import DTM

from .harness import Row, timed_process, whole_process

LETTERS = 48
STEPS = (5 * 10**9, 5 * 10**10, 5 * 10**11)
# One program, stopped ever later, so that only the length of the run changes.
_RUN = """
import sys
from catalytic.analysis.measure import start
from catalytic.programs.strings import EDIT_DISTANCE
letters, steps = map(int, sys.argv[1:])
job = EDIT_DISTANCE.job("acgt" * (letters // 4), "gatc" * (letters // 4))
machine = start(job, fast_forward=False).run(until=steps)
print(machine.seconds / steps if machine.steps == steps else sys.exit("the run is too short"))
"""


def rows() -> Iterator[Row]:
    runs = []
    for steps in STEPS:
        _, megabytes, out = timed_process([sys.executable, "-c", _RUN, str(LETTERS), str(steps)])
        runs.append((steps, float(out), megabytes))
    first_steps, first_pace, first_megabytes = runs[0]
    for steps, pace, megabytes in runs[1:]:
        ratios = pace / first_pace, megabytes / first_megabytes
        yield (
            f"a run {steps / first_steps:.0f} times as long ({steps:.0e} steps)",
            "{:.2f} × the time a step, {:.2f} × the memory".format(*ratios),
            "flat (1.2 × at most)",
            max(ratios) <= 1.2,
        )
    yield "steps a second, native engine without fast-forward", f"{1 / runs[-1][1]:.1e}", "", None
    _, _, out = whole_process("run", "edit-distance", "ab", "b", "--engine", "reference", "--json")
    result = json.loads(out)
    yield "steps a second, reference engine", f"{result['steps'] / result['seconds']:.1e}", "", None
    yield "steps a second, automata-lib (simpler steps)", f"{_automata_pace():.1e}", "", None


def _automata_pace() -> float:
    """A Turing machine that counts in binary until it overflows."""
    counter = DTM(
        states={"right", "carry", "done"},
        input_symbols={"0", "1"},
        tape_symbols={"0", "1", "."},
        transitions={
            "right": {"0": ("right", "0", "R"), "1": ("right", "1", "R"), ".": ("carry", ".", "L")},
            "carry": {"0": ("right", "1", "R"), "1": ("carry", "0", "L"), ".": ("done", ".", "N")},
        },
        initial_state="right",
        blank_symbol=".",
        final_states={"done"},
    )
    start = time.perf_counter()
    steps = sum(1 for _ in counter.read_input_stepwise("0" * 16))
    return steps / (time.perf_counter() - start)
