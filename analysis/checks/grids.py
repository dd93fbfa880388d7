"""The claims about INNER, the masking oracle, OUTER, the grid theorem and the address tape."""

from collections.abc import Iterator
from functools import partial

from ..result import Result
from .runs import bits_from, calls, meter, sampled, steps
from .theorems import ON_THE_GRID, theorem
from .verdicts import Claim, Experiment, Observation

_IN_INNER = ("inner", "first_half", "second_half", "push", "weight", "look_up", "locate")
_IN_OUTER = (*_IN_INNER, "outer", "cross_window", "open_window", "swap_in", "masked_weight")


def _observe() -> Iterator[Observation]:
    """The sizes that the lemmas are stated for: 2^ℓ layers, and classes of equal height."""
    yield from sampled("grid", (2, 8, 16, 32, 64), modulus=251)
    yield from sampled("grid", (7, 15, 31), modulus=251, classes=4)
    yield from sampled("grid", (15,), modulus=251, classes=8)


def _longest_tape(result: Result) -> int:
    return max(result.input_bits, result.catalytic_bits, result.work_bits)


def _unreached(result: Result) -> int:
    return max(0, _longest_tape(result) - 2**result.address_bits)


def _unreached_as_stated(result: Result) -> int:
    reach = 1 << (result.catalytic_bits + result.work_bits - 1).bit_length()
    return max(0, _longest_tape(result) - reach)


_inner = partial(Claim, "INNER", when="C == 1")
_mask = partial(Claim, "masking oracle", when="C > 1")
_outer = partial(Claim, "OUTER", when="C > 1")
_TAPE = meter("catalytic_bits")
GRID = Experiment(
    ON_THE_GRID,
    _observe,
    [
        _inner("oracle queries", calls("weight", per="flow"), "4**log(N)*(3*h - 2)", exact=True),
        _inner("steps", steps(*_IN_INNER, per="flow"), "4**log(N)*3*h*(2*A + 30)"),
        _inner("work bits", bits_from("flow", *_IN_INNER), "12*log(N) + 5*L + 2*w + 36"),
        _inner(
            "catalytic bits",
            _TAPE,
            "tape(3*h, w)",
            exact=True,
            stated=_inner("catalytic bits", _TAPE, "tape((log(N) + 1)*h, w)"),
            why="With a fresh vector at each level, 2^ℓ layers take ℓ vectors besides the two"
            " given, not ℓ - 1. Three in rotation serve for any ℓ.",
        ),
        _mask("queries a call", calls("weight", per="masked_weight"), "1"),
        _mask("steps a call", steps("masked_weight", per="masked_weight"), "15"),
        _mask("frame bits", bits_from("masked_weight", "masked_weight"), "3*L + 8"),
        _outer("base cases", calls("cross_window", per="flow"), "(4*C)**ℓ", exact=True),
        _outer("oracle queries", calls("weight", per="flow"), "Q"),
        _outer("steps", steps(*_IN_OUTER, per="flow"), "Q*(2*A + 45)"),
        _outer("own work bits", bits_from("flow", "outer"), "(ℓ + 1)*(3*c + 12) + 8"),
        _outer("catalytic bits", _TAPE, "tape(3*h + 3*r, w)", exact=True),
        *theorem("grid"),
        Claim(
            "address tape",
            "bits out of reach",
            _unreached,
            "0",
            exact=True,
            stated=Claim("address tape", "bits out of reach", _unreached_as_stated, "0"),
            why="An address of log(c + s) bits does not reach all of an input that is longer than"
            " the catalytic and work tapes. Ours is sized for the longest tape.",
        ),
    ],
)
