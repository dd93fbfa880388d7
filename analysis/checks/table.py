"""The table of a check's rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..number_text import figure
from ..tables.table import Formula, Shown, Table, alike
from .verdicts import Check

# The verdict on the paper's own wording, for each kind of finding.
AS_STATED = {"slip": "a slip", "asymptotic": "not yet at this n", "less frugal": "we use more"}


def checks_table(checks: Sequence[Check], own: bool) -> Table:
    """The bounds of a user's `own` checks are docstrings, and stay as they were written."""
    extra = ("setting", "exponent", "exponent error", "bound exponent")
    header = ("claim", "bound", "basis", "n", "value", "allowed", "margin", "verdict", *extra)
    notes = ["Each row shows its case with the least margin."]
    if any(check.ours for check in checks):
        notes.append("* The bound is ours, not the paper's.")
    rows = [row for check in checks for row in _check_rows(check, own)]
    return Table("Meters against their bounds", header, rows, notes, extra)


def _check_rows(check: Check, own: bool) -> Iterator[list[Any]]:
    def row(c: Check, remark: str, failure: str) -> list[Any]:
        bound = ("exactly " if c.exact else "") + c.bound + (" *" if c.ours else "")
        return [
            f"{c.citation or c.statement}: {c.quantity}{remark}",
            *(bound if own else Formula(bound), c.basis, c.n, *alike(c.value, c.allowed)),
            Shown(c.margin, "vast" if c.margin is None else figure(c.margin)),
            "holds" if c.passed else failure,
            *(c.setting, c.exponent, c.exponent_error, c.bound_exponent),
        ]

    yield row(check, "", "FAILS")
    if check.as_stated:
        yield row(check.as_stated, ", as the paper has it", AS_STATED.get(check.finding, "FAILS"))
