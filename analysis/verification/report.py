"""What verification reports."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Literal

from attrs import asdict, field, frozen

from ...machine import OverBudget
from ...machine.unknowns.maps import AffineMap
from ..tables.notebook import html
from ..tables.table import Table

Verdict = Literal["failed", "sampled", "exhausted", "proved"]


ALL_CONTENTS, SET_UP = "all register contents", "register set-up"
EVERY_TAPE, EVERY_INPUT, EVERY_STRING = "every tape", "every input", "every random string"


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
    random_string: str | None = None  # the bits that the run draws, if those are not the seed's
    input: Any = None  # if it is not the one given: a driver's inputs, or a problem's arguments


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


class Findings:
    """The claims that lead up to the one about the whole run, and why others were not made."""

    def __init__(self) -> None:
        self.claims: dict[str, Claim] = {}
        self.unproved: dict[str, str] = {}

    def proved(self, name: str, statement: str, scope: str) -> None:
        self.claims[name] = Claim(name, "proved", statement, scope)

    def restores(self, scope: str) -> None:
        self.proved("restoration", "halts with the tape restored", scope)

    @contextmanager
    def noting(self, name: str) -> Iterator[None]:
        try:
            yield
        except (Unproved, OverBudget) as reason:
            self.unproved[name] = str(reason).splitlines()[0]
            raise


@frozen(kw_only=True)
class Verification:
    """What `verify` found. Its fields are those of `catalytic verify --json`."""

    problem: str
    #: That of the claim about the whole run, which is the last.
    verdict: Verdict
    #: The tapes, inputs and random strings that the verdict is for, in words.
    covers: str = ""
    #: Each has a `name`, a `verdict`, and a `statement` that holds for its `scope`.
    claims: tuple[Claim, ...]
    #: The reason for each claim that could not be made, by its name.
    unproved: Mapping[str, str]
    #: Where tapes were sampled, the lines of your own that none of them reached.
    unreached: tuple[str, ...] = ()
    #: The exact chance of a wrong answer, where every random string was run. JSON has it as text.
    chance_of_error: Fraction | None = None
    parameters: Mapping[str, Any]
    seed: int

    @property
    def passed(self) -> bool:
        """Whether no claim failed."""
        return self.verdict != "failed"

    def as_dict(self) -> dict[str, Any]:
        fields = asdict(self, value_serializer=lambda _, __, value: _for_json(value))
        return fields | {"passed": self.passed}

    def _repr_html_(self) -> str:
        return html(verification_table(self))


def _for_json(value: Any) -> Any:
    return value.hex() if type(value) is bytes else str(value) if type(value) is Fraction else value


def verification_table(found: Verification) -> Table:
    rows = [
        [c.name, c.verdict, c.statement, c.scope, c.counterexample and c.counterexample.error]
        for c in found.claims
    ]
    return Table(
        f"Verification of {found.problem}: {found.verdict}, for {found.covers}",
        ("claim", "verdict", "statement", "for", "counterexample"),
        rows,
        [f"No proof for {name}: {reason}" for name, reason in found.unproved.items()],
    )
