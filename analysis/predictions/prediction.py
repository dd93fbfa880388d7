"""What a prediction reports."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from attrs import field, fields, frozen

from ...programs.catalog import resources_of
from ..number_text import LONGEST_IN_FULL, figure, parameter_notes, scientific, size, spoken
from ..tables.notebook import html
from ..tables.table import Shown, Table, alike

_LONGEST_IN_JSON = 10**4000  # Python refuses to read or write much longer numbers


@frozen(repr=False)
class Estimate:
    """A predicted meter. `measured in estimate` says whether a number lies in its range."""

    low: int  #: No run that meets the prediction's assumptions uses less, on any tape.
    expected: int  #: A guess for ordinary inputs on a random tape. It is no bound.
    high: int | None  #: No such run uses more. It is None if no limit is known.

    @property
    def exact(self) -> bool:
        """Whether `low` is `high`. The estimate then equals that number."""
        return self.low == self.high

    def __contains__(self, measured: int) -> bool:
        return self.low <= measured and (self.high is None or measured <= self.high)

    def __eq__(self, other: object) -> bool:
        """An exact estimate equals its number."""
        if isinstance(other, Estimate):
            return (self.low, self.expected, self.high) == (other.low, other.expected, other.high)
        return self.exact and self.low == other

    def __hash__(self) -> int:
        return hash(self.low)

    def __repr__(self) -> str:
        if self.exact:
            return figure(self.low)
        # Both ends and the usual value share the notation that the largest needs.
        long = (self.high or self.expected) >= LONGEST_IN_FULL
        low, usual, high = (
            "no known limit" if end is None else scientific(end, 2) if long else figure(end)
            for end in (self.low, self.expected, self.high)
        )
        if low == high:
            return f"{low} (a narrow range)"
        return f"{low} to {high} (usually about {usual})"


class RoutineEstimates(NamedTuple):
    """One routine's own share, as in `RoutineMeters`."""

    calls: Estimate
    steps: Estimate


@frozen(kw_only=True)
class Prediction:
    """The meters of a run that was not made, under the names that a `Result` has.

    `steps`, `work_bits`, `catalytic_bits`, `total_bits`, `address_bits` and the `counters` are each
    an `Estimate`, and so are each routine's `calls` and `steps` in `routines`. `problem`,
    `parameters`, `instructions` and `widest_word` are as in a result.
    """

    problem: str
    #: The size, or None if an actual input was given.
    n: Any = field(repr=lambda n: "None" if n is None else figure(n))
    steps: Estimate
    work_bits: Estimate
    catalytic_bits: Estimate
    address_bits: Estimate
    counters: Mapping[str, Estimate]
    parameters: Mapping[str, Any] = field(repr=False)
    routines: Mapping[str, RoutineEstimates] = field(repr=False)
    instructions: int = field(default=0, repr=False)
    widest_word: int = field(default=0, repr=False)
    assumptions: tuple[str, ...] = ()  #: Sentences that say for which inputs it holds.

    @property
    def total_bits(self) -> Estimate:
        a, b = self.work_bits, self.catalytic_bits
        high = None if a.high is None or b.high is None else a.high + b.high
        return Estimate(a.low + b.low, a.expected + b.expected, high)

    def as_dict(self) -> dict[str, Any]:
        """As in `catalytic predict --json`: an exact estimate is a number."""
        own = {attribute.name: getattr(self, attribute.name) for attribute in fields(Prediction)}
        own["total_bits"] = self.total_bits
        return {"predicted": True, **for_json(own)}

    def _repr_html_(self) -> str:
        return html(prediction_table(self))


def for_json(value: Any) -> Any:
    if isinstance(value, Estimate):
        ends = {"low": value.low, "expected": value.expected, "high": value.high}
        return for_json(value.low if value.exact else ends)
    if isinstance(value, RoutineEstimates):
        return for_json(value._asdict())
    if isinstance(value, Mapping):
        return {key: for_json(item) for key, item in value.items()}
    return scientific(value, 6) if isinstance(value, int) and value >= _LONGEST_IN_JSON else value


def prediction_table(p: Prediction) -> Table:
    estimates = [(name, getattr(p, name)) for name in (*resources_of(p.problem), "address_bits")]
    rows = []
    for name, e in [*estimates, *p.counters.items()]:
        low, usual, high = alike(e.low, e.expected, e.high)
        unlimited = Shown(None, "no known limit")
        rows.append([spoken(name), p.n, low, usual, unlimited if high is None else high])
    where = "on this input" if p.n is None else f"at n = {size(p.n)}"
    return Table(
        f"Predicted for {p.problem} {where}",
        ("meter", "n", "predicted least", "predicted usual", "predicted most"),
        rows,
        [*(f"Assumed: {text}" for text in p.assumptions), *parameter_notes(p.parameters)],
    )
