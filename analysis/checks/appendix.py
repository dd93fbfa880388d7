"""The claims about registers mod p on arbitrary bits."""

from collections.abc import Iterator

from ...machine import Routine, driver
from ...machine.words import cell_width
from ...programs import allocate
from ...programs.problem import own_job
from ..measure import measure
from .runs import meter, steps
from .theorems import ON_THE_GRID
from .verdicts import Claim, Experiment, Observation


def _touching(count: int, modulus: int) -> Routine:
    registers = allocate(count, modulus)

    @driver
    def touch_each() -> None:
        with registers.prepared():
            for k in range(count):
                registers[k] += 1
                registers[k] -= 1

    return touch_each


def _observe() -> Iterator[Observation]:
    """Just above a power of two, nearly half of all cells hold no residue."""
    for count, modulus in ((1, 257), (12, 257), (100, 257), (1000, 257), (10_000, 257), (30, 3)):
        job = own_job(_touching(count, modulus))
        symbols = {"m": count, "μ": count.bit_length(), "w": cell_width(modulus)}
        for tape in ("random", "mixed", "ones"):
            yield Observation(count, measure(job, tape=tape), symbols, f"modulus={modulus}")


_TAPE = meter("catalytic_bits")
_SET_UP = steps("prepare", "is_unhealthy", "heal", "top_bit", per="prepare")
APPENDIX = Experiment(
    (*ON_THE_GRID, "stconn"),
    _observe,
    [
        Claim(
            "appendix",
            "catalytic bits",
            _TAPE,
            "8*w*ceil(m, μ)*μ",
            exact=True,
            stated=Claim("appendix", "catalytic bits", _TAPE, "8*m*w"),
            why="8mw bits are exact where groups of μ = bits(m) registers come out even. Otherwise"
            " the last group is filled up.",
        ),
        Claim("appendix", "whole groups", _TAPE, "8*m*w", exact=True, when="m % μ == 0"),
        Claim("appendix", "set-up steps", _SET_UP, "320*(m + μ)"),
        Claim("appendix", "steps an access", steps("locate", per="locate"), "26*μ + 12"),
        Claim("appendix", "work bits", meter("work_bits"), "14*μ + 4*bits(w) + 60"),
    ],
)
