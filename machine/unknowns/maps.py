"""What a call does to the registers: as a matrix or as polynomials, and in words."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from attrs import frozen

from ..rings import Ring, ring_of
from ..words import Variable
from .products import Monomial

Place = int | Variable  # a cell, or an accumulator
Names = Mapping[Place, str]
Gains = dict[Place, dict[Monomial, int]]  # what is added to each place, where that is not 0

_MOST_SPELLED = 6  # terms
_ALONE = ", and no other register changes"


@frozen
class AffineMap:
    """After the call, register i holds Σ_j matrix[i][j] · (register j before) + offset[i].

    Registers that are not listed neither change nor affect those that do.
    """

    modulus: int
    registers: tuple[str, ...]
    matrix: tuple[tuple[int, ...], ...]
    offset: tuple[int, ...]
    field: bool = False  # all is in GF(modulus), not mod `modulus`


def affine_map(p: int, names: Names, gains: Gains) -> AffineMap:
    used = {*gains, *(cell for gain in gains.values() for monomial in gain for cell in monomial)}
    assert used <= names.keys(), "the call used a cell that has no name"
    places = [place for place in names if place in used]
    rows: list[Mapping[Any, int]] = [gains.get(i, {}) for i in places]
    return AffineMap(
        p,
        tuple(names[place] for place in places),
        tuple(
            tuple(ring_of(p).plus(row.get((j,), 0), i == j) for j in places)
            for i, row in zip(places, rows, strict=True)
        ),
        tuple(row.get((), 0) for row in rows),
        bool(ring_of(p).field),
    )


def polynomials(p: int, names: Names, gains: Gains) -> dict[str, dict[str, int]]:
    """The new value of each place that changes."""
    found = {}
    for place in filter(gains.__contains__, names):
        terms = _named(names, gains[place])
        terms = {names[place]: ring_of(p).plus(terms.pop(names[place], 0), 1)} | terms
        found[names[place]] = {product: factor for product, factor in terms.items() if factor}
    return found


def polynomial_update(p: int, names: Names, gains: Gains, subtracting: bool) -> str:
    monomials = [monomial for gain in gains.values() for monomial in gain]
    if len(gains) == 1 and len(monomials) <= _MOST_SPELLED:
        (gain,) = gains.values()
        signed = {m: ring_of(p).minus(0, k) if subtracting else k for m, k in gain.items()}
        terms = (f"{k}·{product}" for product, k in _named(names, signed).items())
        total = " + ".join(term.removeprefix("1·").removesuffix("·1") for term in terms)
    else:
        read = {cell for monomial in monomials for cell in monomial}
        sources = _groups(name for place, name in names.items() if place in read)
        what = "polynomials" if len(gains) > 1 else "a polynomial"
        total = f"{what} of degree {max(map(len, monomials))} in {sources}"
    targets = [name for place, name in names.items() if place in gains]
    target = _groups(targets) if targets[1:] else targets[0]
    return f"{target} {'-=' if subtracting else '+='} {total}{_ALONE}"


def _named(names: Names, terms: Mapping[Monomial, int]) -> dict[str, int]:
    """With the highest degree first."""

    def product(monomial: Monomial) -> str:
        powers = Counter(monomial)
        factors = (names[at] + (f"^{powers[at]}" if powers[at] > 1 else "") for at in powers)
        return "·".join(factors) or "1"

    return {product(m): terms[m] for m in sorted(terms, key=lambda m: (-len(m), m))}


class Update:
    """A map as an assignment: `targets sign M·sources + b`, without the registers that stay."""

    def __init__(self, m: AffineMap, subtracting: bool) -> None:
        every, p = range(len(m.registers)), m.modulus
        changed = [
            i for i in every if m.offset[i] or any(m.matrix[i][j] != (i == j) for j in every)
        ]
        adds = all(m.matrix[i][i] == 1 for i in changed)

        def shown(entry: int, unchanged: int = 0) -> int:
            return (
                ring_of(p).minus(unchanged, entry)
                if adds and subtracting
                else ring_of(p).minus(entry, unchanged)
            )

        rows = [[shown(m.matrix[i][j], adds and i == j) for j in every] for i in changed]
        used = [j for j in every if any(row[j] for row in rows)]
        self.sign = "←" if not adds else "-=" if subtracting else "+="
        self.targets = [m.registers[i] for i in changed]
        self.sources = [m.registers[j] for j in used]
        self.matrix = [[row[j] for j in used] for row in rows]
        self.offset = [shown(m.offset[i]) for i in changed]

    @property
    def spelled_out(self) -> bool:
        """Whether the text gives every coefficient."""
        return len(self.targets) <= 1 and len(self.sources) <= 3

    def __str__(self) -> str:
        if not self.targets:
            return "changes no register"
        if self.spelled_out:
            pairs = zip(self.matrix[0], self.sources, strict=True)
            terms = [f"{factor}·{name}".removeprefix("1·") for factor, name in pairs]
            target, constant = self.targets[0], str(self.offset[0])
        else:
            terms = [f"M·{_groups(self.sources)}"] if self.sources else []
            target, constant = _groups(self.targets), "b"
        total = " + ".join([*terms, constant] if any(self.offset) else terms)
        return f"{target} {self.sign} {total}{_ALONE}"


def _groups(names: Iterable[str]) -> str:
    stems = dict.fromkeys(name.partition("[")[0] for name in names)
    groups = [f"{stem}s" if stem in ("register", "cell") else stem for stem in stems]
    return groups[0] if len(groups) == 1 else f"({', '.join(groups)})"


def written(ring: Ring, names: Names, terms: Mapping[Monomial, int]) -> str:
    """As in x·y − 3·z. A long polynomial is cut short."""
    named = [(product, ring.signed(k)) for product, k in _named(names, terms).items() if k]
    parts = [
        f"{'−' if k < 0 else '+'} " + f"{abs(k)}·{product}".removeprefix("1·").removesuffix("·1")
        for product, k in named[: 2 * _MOST_SPELLED]
    ]
    more = f" + … ({len(named):,} terms)" if named[len(parts) :] else ""
    return " ".join(parts).removeprefix("+ ") + more
