"""The claims of the theorems: measured where they run, and predicted where they say something."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...programs.problem import Theorem
from ..number_text import spoken
from ..predictions.predict import predict
from .limits import THEOREMS
from .runs import described, meter, right_answers, sampled
from .verdicts import Claim, Experiment, Observation, Setting, at

ON_THE_GRID = ("grid", "edit-distance", "lcs", "frechet")
_OPEN = ("edit-distance", "lcs")  # the paper says only that their time is polynomial


def claims_of(stated: Theorem, method: str = "", open_time: bool = False) -> list[Claim]:
    """With `open_time`, the bounds on all but space are ours."""
    title, claims = stated.title + (f", {method}" if method else ""), []
    for formulas, exact in (stated.methods.get(method, stated.bounds), False), (stated.exact, True):
        for name, formula in formulas.items():
            ours = open_time and not name.endswith("bits")
            claims.append(Claim(title, spoken(name), meter(name), formula, exact=exact, ours=ours))
    return [*claims, right_answers(title)]


def theorem(problem: str, method: str = "") -> list[Claim]:
    return claims_of(THEOREMS[problem], method, problem in _OPEN)


def _distance(problem: str, settings: list[Setting], method: str = "") -> Experiment:
    claims, grows = theorem(problem, method), "" if method else problem
    return Experiment((problem,), partial(sampled, problem), settings, claims, grows)


# Strings with no letter in common keep the searches going longest.
_STRINGS = [*at(2, 4, 6, 10), *at(6, family="disjoint")]
_BY_CRR = [*at(1, 2, 4, method="crr"), *at(4, method="crr", family="disjoint")]
DISTANCES = [
    _distance("edit-distance", _STRINGS),
    _distance("edit-distance", _BY_CRR, "crr"),
    _distance("lcs", _STRINGS),
    _distance("lcs", _BY_CRR, "crr"),
    _distance("frechet", at(2, 4, 8, 16)),
]


def _predicted(problem: str, n: int, **options: Any) -> Iterator[Observation]:
    prediction = predict(problem, n, **options)
    symbols = {"n": n, "E": prediction.parameters.get("edges", 0)}
    yield Observation(n, prediction, symbols, described(options))


def _at_huge_sizes(
    problem: str, steps: str, words: int, variant: str = "", **options: Any
) -> Experiment:
    """The theorem as it is stated, at ε = 1, against the upper end of each predicted range."""
    title = THEOREMS[problem].title + (f", {variant}" if variant else "")
    claim = partial(Claim, title, basis="predicted")
    claims = [
        claim("steps", lambda p: p.steps.high, steps, ours=problem in _OPEN or bool(variant)),
        # `words` is the theorem's multiple of L, with w, K and E written in log n, plus 2 for the
        # lower terms.
        claim("work bits", lambda p: p.work_bits.high, f"{words}*log(n)"),
        # C is at least 2^(0.69·√log n), and from n = 2^4096 on the other factors stay below
        # 2^(0.56·√log n).
        claim("catalytic bits", lambda p: p.catalytic_bits.high, "n//2**(root(log(n))//8)"),
        # A uniform machine has one program for all sizes, and words of O(log n) bits.
        claim("instructions", lambda p: p.instructions, "1000"),
        claim("widest word", lambda p: p.widest_word, "7*log(n)"),
    ]
    settings = at(1 << 4096, 1 << 8192, paper=True, **options)
    return Experiment((problem,), partial(_predicted, problem), settings, claims)


PREDICTED = [
    _at_huge_sizes("stconn", "E*n**3", 67),
    _at_huge_sizes("stconn", "n**19", 67, "deterministic", deterministic=True),
    _at_huge_sizes("grid", "n**4", 31),
    _at_huge_sizes("edit-distance", "n**6", 59),
    _at_huge_sizes("edit-distance", "n**8", 59, "crr", method="crr"),
    _at_huge_sizes("lcs", "n**6", 59),
    _at_huge_sizes("lcs", "n**8", 59, "crr", method="crr"),
    _at_huge_sizes("frechet", "n**5", 52),
]
