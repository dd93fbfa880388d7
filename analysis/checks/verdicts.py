"""Holds one claim against its observations."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from attrs import field, fields, frozen

from ..number_text import log2
from ..predictions.prediction import for_json
from .citations import citation
from .formulas import Number, Symbols, evaluate, written

# Why a claim does not hold in the paper's own wording.
Finding = Literal["", "slip", "asymptotic", "less frugal"]


@frozen
class Observation:
    """`found` is a run's `Result`, or whatever else the claims read."""

    n: int
    found: Any
    symbols: Symbols = field(factory=dict)
    setting: str = ""  # all that was chosen besides n. The exponent is fitted within one


@frozen
class Claim:
    """`bound` is a formula, or a user's function of n. `stated` is the paper's, if ours differs."""

    statement: str
    quantity: str
    read: Callable[[Any], Number]
    bound: str | Callable[[int], Number]
    exact: bool = field(default=False, kw_only=True)
    when: str = field(default="True", kw_only=True)
    basis: str = field(default="measured", kw_only=True)
    stated: "Claim | None" = field(default=None, kw_only=True)
    finding: Finding = field(default="", kw_only=True)
    why: str = field(default="", kw_only=True)  # the finding, in words
    ours: bool = field(default=False, kw_only=True)  # the paper does not state this rate of growth
    explain: Callable[[Any], str] | None = field(default=None, kw_only=True)  # a failing case


class Setting(NamedTuple):
    n: int
    options: Mapping[str, Any]


def at(*sizes: int, **options: Any) -> list[Setting]:
    return [Setting(n, options) for n in sizes]


class Experiment(NamedTuple):
    problems: tuple[str, ...]  # those whose theorems rest on these claims
    observe: Callable[..., Iterable[Observation]]  # (n, **options)
    settings: Sequence[Setting]
    claims: Sequence[Claim]
    grows: str = ""  # the problem that is also measured with the paper's parameters

    def observations(self) -> Iterator[Observation]:
        for n, options in self.settings:
            yield from self.observe(n, **options)


@frozen(kw_only=True)
class Check:
    """One claim, and how it fared. The fields are those of `catalytic check --json`."""

    name: str  #: The statement and the quantity together.
    statement: str  #: The lemma, theorem or algorithm that the claim belongs to.
    quantity: str  #: What is bounded, such as "steps".
    basis: str  #: "measured" on the machine, "computed" in plain Python, or "predicted".
    bound: str  #: The formula.
    exact: bool  #: Whether the quantity must equal the bound.
    passed: bool  #: Whether the claim held in all of `cases`.
    n: int  #: The size in the case with the least margin.
    setting: str  #: The options in that case.
    value: Number  #: The quantity in that case.
    allowed: Number  #: The bound in that case.
    margin: float | None  #: `allowed / value`, or None where that is beyond a float.
    exponent: float | None  #: The least-squares slope against n, on logarithmic axes.
    exponent_error: float | None  #: That slope's standard error.
    bound_exponent: float | None  #: The bound's slope at the same sizes.
    cases: Sequence[Mapping[str, Any]] = field(repr=False)  #: All that was tried.
    as_stated: "Check | None" = field(repr=False)  #: The paper's own wording, where ours differs.
    why: str = field(repr=False)  #: Why ours differs, or else the first wrong answer.
    finding: Finding = field(default="", repr=False)  #: The kind of that difference.
    #: Whether the rate of growth is ours, as the paper says only that the time is polynomial.
    ours: bool = field(default=False, repr=False)
    citation: str = field(default="", repr=False)  # the paper's statement, by number and name

    def as_dict(self) -> dict[str, Any]:
        """As in `catalytic check --json`."""
        own = {attribute.name: getattr(self, attribute.name) for attribute in fields(Check)}
        own["as_stated"] = self.as_stated and self.as_stated.as_dict()
        return {**for_json(own), "cases": [for_json(case) for case in self.cases]}


class _Case(NamedTuple):
    n: int
    setting: str
    value: Number
    allowed: Number

    @property
    def log_margin(self) -> float:
        value, allowed = self.value, self.allowed
        if value > 0 and allowed > 0:
            return log2(allowed) - log2(value)
        return 0 if value == allowed else math.copysign(math.inf, allowed - value)


def judge(claim: Claim, observations: Sequence[Observation]) -> Check:
    bound = claim.bound
    observed = [seen for seen in observations if evaluate(claim.when, seen.symbols)]
    cases = []
    for seen in observed:
        value = _plain(claim.read(seen.found))
        allowed = evaluate(bound, seen.symbols) if isinstance(bound, str) else bound(seen.n)
        cases.append(_Case(seen.n, seen.setting, value, allowed))
    failing = [c for c in cases if (c.value != c.allowed if claim.exact else c.value > c.allowed)]
    worst = min(failing or cases, key=lambda case: (case.log_margin, -case.value))
    found = observed[cases.index(worst)].found
    series = next((each for each in _by_setting(cases) if len({c.n for c in each}) >= 3), [])
    exponent, error = _slope([(case.n, case.value) for case in series])
    if claim.basis != "measured":
        exponent = error = None
    return Check(
        name=f"{claim.statement}: {claim.quantity}"
        + (" (predicted)" if claim.basis == "predicted" else ""),
        statement=claim.statement,
        quantity=claim.quantity,
        basis=claim.basis,
        bound=written(bound) if isinstance(bound, str) else _summary(bound),
        exact=claim.exact,
        passed=not failing,
        **worst._asdict(),
        margin=2**worst.log_margin if worst.log_margin < 1000 else None,
        exponent=exponent,
        exponent_error=error,
        bound_exponent=None if exponent is None else _slope([(c.n, c.allowed) for c in series])[0],
        cases=[case._asdict() for case in cases],
        as_stated=judge(claim.stated, observations) if claim.stated else None,
        why=claim.explain(found) if failing and claim.explain else claim.why,
        finding=claim.finding,
        ours=claim.ours,
        citation=citation(claim.statement),
    )


def _plain(number: Number) -> Number:
    if isinstance(number, Fraction):
        return number.numerator if number.denominator == 1 else float(number)
    return number


def _summary(bound: Callable[[int], Number]) -> str:
    return (getattr(bound, "__doc__", None) or "your function of n").strip().split("\n")[0]


def _by_setting(cases: Sequence[_Case]) -> list[list[_Case]]:
    settings = dict.fromkeys(case.setting for case in cases)
    return [[case for case in cases if case.setting == setting] for setting in settings]


def _slope(points: Sequence[tuple[int, Number]]) -> tuple[float | None, float | None]:
    """The least-squares slope on logarithmic axes, and its standard error."""
    import numpy

    # The largest at each size: runs that share a size are no independent evidence.
    largest = {n: value for n, value in sorted(points) if n > 0 and value > 0}
    if len(largest) < 3:
        return None, None
    x, y = [log2(n) for n in largest], [log2(value) for value in largest.values()]
    (slope, _), covariance = numpy.polyfit(x, y, 1, cov=True)
    return round(float(slope), 6) + 0.0, round(math.sqrt(abs(covariance[0, 0])), 6)
