"""The claims about registers mod p on arbitrary bits (Appendix A)."""

from collections.abc import Iterator

from ...machine import Routine, driver
from ...machine.words import cell_width
from ...programs import allocate
from ...programs.problem import own_job
from .runs import TAPES, meter, on_each_tape, slowest_tape, steps
from .theorems import ON_THE_GRID
from .verdicts import Claim, Experiment, Observation, at


def _touching(count: int, modulus: int, packing: str = "standard") -> Routine:
    registers = allocate(count, modulus, packing)

    @driver
    def touch_each() -> None:
        with registers.prepared():
            for k in range(count):
                registers[k] += 1
                registers[k] -= 1

    return touch_each


def _observe(count: int, modulus: int, packing: str = "standard") -> Iterator[Observation]:
    job = own_job(_touching(count, modulus, packing))
    symbols = {"m": count, "μ": count.bit_length(), "w": cell_width(modulus)}
    tapes = (*TAPES, "ones", slowest_tape(job.plan.program))
    return on_each_tape(job, count, symbols, f"modulus={modulus}", tapes)


_TAPE = meter("catalytic_bits")
_SET_UP = steps("prepare", "is_unhealthy", "heal", "top_bit", per="prepare")
APPENDIX = Experiment(
    (*ON_THE_GRID, "stconn"),
    _observe,
    # Just above a power of two, nearly half of all cells hold no residue.
    [*at(1, 12, 100, 1000, 10_000, modulus=257), *at(30, modulus=3)],
    [
        Claim(
            "appendix",
            "catalytic bits",
            _TAPE,
            "8*w*ceil(m, μ)*μ",
            exact=True,
            stated=Claim("appendix", "catalytic bits", _TAPE, "8*m*w"),
            finding="less frugal",
            why="We fill up the last group, so m registers of w bits can take a little more than"
            " 8mw bits.",
        ),
        Claim("appendix", "whole groups", _TAPE, "8*m*w", exact=True, when="m % μ == 0"),
        # 40 for each cell: 4 to count residues, and 20 for each of a group's 14μ top-bit visits.
        Claim("appendix", "set-up steps", _SET_UP, "320*(m + μ)"),
        Claim("appendix", "steps an access", steps("locate", per="locate"), "26*μ + 12"),
        # The compressed group takes 5μ, and the list of healed groups and eight indices the rest.
        Claim("appendix", "work bits", meter("work_bits"), "14*μ + 4*bits(w) + 60"),
    ],
)
# The last remark, at ε = 1. A group has 5k registers and 15k cells, for some k ≤ μ.
DENSE = Experiment(
    APPENDIX.problems,
    _observe,
    at(2, 70, 1000, 10_000, modulus=257, packing="dense"),
    [
        Claim("appendix, dense", "catalytic bits", _TAPE, "3*w*(m + 5*μ)"),
        Claim("appendix, dense", "steps an access", steps("locate", per="locate"), "55*μ + 12"),
        # The link and the bits on their way take 4μ, and the indices the rest.
        Claim("appendix, dense", "work bits", meter("work_bits"), "10*μ + 4*bits(w) + 80"),
    ],
)
