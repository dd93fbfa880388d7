"""What a finished run reports."""

from collections.abc import Mapping
from typing import Any

from attrs import asdict, field, frozen

from ..machine import RoutineMeters
from ..programs.catalog import resources_of
from .number_text import parameter_notes, spoken
from .tables.notebook import html
from .tables.table import Table, rounded


@frozen(kw_only=True)
class Result:
    """The `answer` of a run, and its meters, such as `steps`, `work_bits` and `catalytic_bits`.

    The fields are those of `catalytic run --json`.
    """

    problem: str
    answer: Any
    restored: bool
    steps: int
    work_bits: int
    catalytic_bits: int
    address_bits: int
    seconds: float
    parameters: Mapping[str, Any]
    counters: Mapping[str, int]
    details: Mapping[str, Any]
    bit_cost: int = field(repr=False)
    jumps: int = field(repr=False)
    input_bits: int = field(repr=False)
    output_bits: int = field(repr=False)
    random_bits: int = field(repr=False)
    instructions: int = field(default=0, repr=False)
    widest_word: int = field(default=0, repr=False)
    engine: str = field(repr=False)
    seed: int = field(repr=False)
    # The calls and steps that fast-forward took in one piece. Like `seconds`, they may vary.
    passed_over: Mapping[str, int] = field(repr=False, eq=False, factory=dict)
    routines: Mapping[str, RoutineMeters] = field(repr=False)
    reading: str | None = field(default=None, repr=False)

    @property
    def total_bits(self) -> int:
        """The work bits and the catalytic bits together: the space, if nothing can be borrowed."""
        return self.work_bits + self.catalytic_bits

    def as_dict(self) -> dict[str, Any]:
        """The fields as a dictionary."""
        return asdict(self) | {"total_bits": self.total_bits}

    def _repr_html_(self) -> str:
        return html(run_table(self))


def run_table(result: Result) -> Table:
    meters = (*resources_of(result.problem), "address_bits")
    said = {"answer": result.answer, **result.details, "restored": result.restored}
    rows = [*said.items(), *((m, getattr(result, m)) for m in meters), *result.counters.items()]
    if result.random_bits:
        rows += [("random bits", result.random_bits), ("seed", result.seed)]
    rows.append(("seconds", rounded(result.seconds, 3)))
    notes = [f"Input: {result.reading}"] if result.reading else []
    notes += parameter_notes(result.parameters)
    named = [(spoken(name), value) for name, value in rows]
    return Table(f"A run of {result.problem}", ("quantity", "measured"), named, notes)
