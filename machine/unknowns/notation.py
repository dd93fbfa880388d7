"""Writes polynomials in the registers as people do: τ₀ + 15·τ₁, or for vectors r_in·W₁."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from ..rings import ring_of
from .forms import Terms
from .polynomials import Polynomials

MOST_TERMS = 12
MOST_ENTRIES = 4  # of a vector of numbers
MOST_FACTORED = 400  # entries of a matrix whose products are looked for
TOO_LARGE = "too large for symbols, or no polynomial"

_LOW, _HIGH = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"), str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
Matrix = frozenset[tuple[tuple[int, int], int]]  # its entries mod p, by row and column


@frozen
class Form:
    """A register or a vector in terms of the starting values."""

    terms: Mapping[str, str]  # each with its sign, by what it multiplies; "1" is the constant
    note: str = ""  # why it may not hold on every tape

    def __str__(self) -> str:
        text = " ".join(self.terms.values()) or "0"
        return "−" + text[2:] if text[0] == "−" else text.removeprefix("+ ")

    def since(self, earlier: "Form") -> str:
        """The terms that have appeared, changed and cancelled."""
        if self.note or earlier.note:
            return ""
        now, then = self.terms, earlier.terms
        kinds = {
            "new": [term for key, term in now.items() if key not in then],
            "changed": [term for key, term in now.items() if then.get(key, term) != term],
            "cancelled": [term for key, term in then.items() if key not in now],
        }
        return "; ".join(f"{kind}: {' '.join(terms)}" for kind, terms in kinds.items() if terms)


class Part(NamedTuple):
    """One register, or a vector that is written as a block."""

    name: str
    symbol: str  # for what it held at the start
    cells: tuple[int, ...]
    entries: tuple[str, ...]  # the symbol of each of its registers


def subscript(number: int) -> str:
    return str(number).translate(_LOW)


def signed(residue: int, p: int) -> int:
    """The number nearest to 0 in its class. A field's element stays as it is."""
    return ring_of(p).signed(residue % p)


def counted(residue: int, p: int) -> int:
    """A constant is mostly a count, and so is negative only if it is close to p."""
    return ring_of(p).signed(residue, negative_from=7 / 8)


def _term(factor: int, symbol: str = "") -> str:
    size = "" if symbol and abs(factor) == 1 else f"{abs(factor)}{'·' if symbol else ''}"
    return f"{'−' if factor < 0 else '+'} {size}{symbol}"


def _numbers(entries: Sequence[int]) -> str:
    """A number, or a vector as a sum of unit vectors."""
    terms = [
        _term(c, f"e{subscript(k)}" if entries[1:] else "") for k, c in enumerate(entries) if c
    ]
    return " ".join(terms[:MOST_ENTRIES]) + (" + …" if len(terms) > MOST_ENTRIES else "")


def numbers(part: Part, added: Sequence[int], note: str) -> Form:
    """What has been added, where there is no form to show."""
    terms = {part.symbol: _term(1, part.symbol)}
    return Form(terms | {"?": _numbers(added)} if any(added) else terms, note)


class Notation:
    """Equal matrices get one name from it, so that one can see them come back."""

    def __init__(self) -> None:
        self._matrices: dict[Matrix, str] = {}

    def product(self, left: str, right: str, p: int) -> str | None:
        """The name of the product of two matrices, if that has one."""
        matrices, ring = {name: matrix for matrix, name in self._matrices.items()}, ring_of(p)
        if max(len(matrices[left]), len(matrices[right])) > MOST_FACTORED:
            return None
        rows, entries = defaultdict(list), dict[tuple[int, int], int]()
        for (k, column), b in matrices[right]:
            rows[k].append((column, b))
        for (row, k), a in matrices[left]:
            for column, b in rows[k]:
                at = row, column
                entries[at] = ring.plus(entries.get(at, 0), ring.times(a, b))
        return self._matrices.get(frozenset(item for item in entries.items() if item[1]))

    def written(
        self,
        forms: Polynomials,
        rows: Sequence[tuple[Terms, int]],
        places: Mapping[int, tuple[Part, int]],
        own: Part | None = None,
        sign: int = 0,
    ) -> Form | None:
        """Each row is a form and its value. A new matrix gets `sign`, unless that is 0."""
        p = forms.modulus
        factors = {u: forms.monomial(u) for u in set[int]().union(*(t for t, _ in rows))}
        if any(cell not in places for cells in factors.values() for cell in cells):
            return None
        constants = [counted(forms.constant(*row), p) for row in rows]
        found: dict[str, str] = {}
        if len(rows) == 1:
            for u in sorted(
                factors, key=lambda u: (not own or (u,) != own.cells, u < 0, factors[u])
            ):
                symbol = _monomial(places[cell] for cell in factors[u])
                found[symbol] = _term(signed(rows[0][0][u], p), symbol)
        elif any(u < 0 for u in factors):
            return None
        else:
            blocks: dict[Part, dict[tuple[int, int], int]] = {}
            homes = {u: (blocks.setdefault(places[u][0], {}), places[u][1]) for u in factors}
            for column, (terms, _) in enumerate(rows):
                for cell, factor in terms.items():
                    block, row = homes[cell]
                    block[row, column] = factor
            for source in sorted(blocks, key=lambda part: (part != own, part.cells)):
                found |= self._block(source, blocks[source], len(rows), p, source == own, sign)
        if len(found) > MOST_TERMS:
            return None
        return Form(found | {"1": _numbers(constants)} if any(constants) else found)

    def _block(
        self,
        source: Part,
        block: dict[tuple[int, int], int],
        size: int,
        p: int,
        own: bool,
        sign: int,
    ) -> dict[str, str]:
        symbol, diagonal = source.symbol, {(k, k): block.get((0, 0), 0) for k in range(size)}
        if len(source.cells) == size and block == diagonal:
            return {symbol: _term(signed(block[0, 0], p), symbol)}
        found = {symbol: _term(1, symbol)} if own else {}
        if own:
            block = block | {at: ring_of(p).minus(block.get(at, 0), 1) for at in diagonal}
        plus = frozenset((at, entry) for at, entry in block.items() if entry)
        if name := self._matrices.get(plus):
            return found | {f"{symbol}·W": _term(1, f"{symbol}·{name}")}
        negated = frozenset((at, ring_of(p).minus(0, entry)) for at, entry in plus)
        if negated in self._matrices:
            sign = -1
        sign = sign or (1 if any(signed(entry, p) > 0 for _, entry in plus) else -1)
        name = f"W{subscript(len(self._matrices) + 1)}"
        name = self._matrices.setdefault(plus if sign > 0 else negated, name)
        return found | {f"{symbol}·W": _term(sign, f"{symbol}·{name}")}


def _monomial(places: Iterable[tuple[Part, int]]) -> str:
    powers = Counter(part.entries[k] for part, k in places)
    return "·".join(s + str(n).translate(_HIGH) if n > 1 else s for s, n in powers.items())
