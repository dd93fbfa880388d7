"""What verification reports."""

from collections.abc import Mapping
from typing import Any, Literal

from attrs import asdict, field, frozen

from ...machine.unknowns.maps import AffineMap
from ..tables.notebook import html
from ..tables.table import Table

Verdict = Literal["failed", "sampled", "exhausted", "proved"]


class Unproved(Exception):
    """Why a claim cannot be made."""


@frozen
class Call:
    """One call in a real run: all that its effect depends on, but for the input and the tape."""

    routine: str
    inverse: bool
    step: int
    arguments: Mapping[str, int]
    shared: Mapping[str, int | tuple[int, ...]]


@frozen
class Counterexample:
    tape: bytes
    error: str


@frozen
class Claim:
    """`statement` holds for `scope`, unless the verdict is "failed"."""

    name: str
    verdict: Verdict
    statement: str
    scope: str
    call: Call | None = None
    map: AffineMap | None = field(default=None, repr=False)
    counterexample: Counterexample | None = None
    # In place of a map that is not affine: each changed register's new value, as the factor of
    # each product of old values, such as {"out": {"out": 1, "x^2·y": 3, "1": 5}}.
    polynomials: Mapping[str, Mapping[str, int]] | None = field(default=None, repr=False)


@frozen(kw_only=True)
class Verification:
    """What `verify` found. Its fields are those of `catalytic verify --json`."""

    problem: str
    #: That of the claim about the whole run, unless another claim failed.
    verdict: Verdict
    #: Each has a `name`, a `verdict`, and a `statement` that holds for its `scope`.
    claims: tuple[Claim, ...]
    #: The reason for each claim that could not be made, by its name.
    unproved: Mapping[str, str]
    parameters: Mapping[str, Any]
    seed: int

    @property
    def passed(self) -> bool:
        """Whether no claim failed."""
        return self.verdict != "failed"

    def as_dict(self) -> dict[str, Any]:
        fields = asdict(self, value_serializer=lambda _, __, v: v.hex() if type(v) is bytes else v)
        return fields | {"passed": self.passed}

    def _repr_html_(self) -> str:
        return html(verification_table(self))


def verification_table(found: Verification) -> Table:
    rows = [
        [c.name, c.verdict, c.statement, c.scope, c.counterexample and c.counterexample.error]
        for c in found.claims
    ]
    return Table(
        f"Verification of {found.problem} on this input: {found.verdict}",
        ("claim", "verdict", "statement", "for", "counterexample"),
        rows,
        [f"No proof for {name}: {reason}" for name, reason in found.unproved.items()],
    )
