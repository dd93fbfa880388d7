"""What every reader of graphs gives."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from catalytic.readers.shared.source import shown
from catalytic.readers.shared.titles import words

_CHANCES = {"probability", "probabilities", "prob", "chance"}
_WEIGHTS = [_CHANCES, {"weight", "weights"}, {"count", "frequency", "value", "p", "rate"}]

Edge = tuple[Hashable, Hashable, bool]  # its two ends, and whether it goes both ways


class Parsed(NamedTuple):
    names: Sequence[Hashable]  # a vertex that is the end of an edge need not be listed
    edges: Sequence[Edge]
    origin: str  # the layout, and the columns that were used
    hints: Sequence[str] = ()  # what was assumed that could explain a missing vertex
    # One for each edge, as written, since only a random walk reads them. None where it has none.
    weights: Sequence[object] = ()
    weights_origin: str = "the entries"
    weights_are_meant: bool = False  # they are called probabilities, or the user picked them

    def two_way(self) -> "Parsed":
        return self._replace(edges=[(u, v, True) for u, v, _ in self.edges])

    def weighed_by(self, attributes: Sequence[Mapping[Any, object]]) -> "Parsed":
        """With the weights among each edge's attributes."""
        keys = list(dict.fromkeys(key for each in attributes for key in each))
        if (at := weight_among([str(key) for key in keys])) is None:
            return self
        return self._replace(
            weights=[each.get(keys[at]) for each in attributes],
            weights_origin=f"the attribute {shown(keys[at])}",
            weights_are_meant=names_chances(str(keys[at])),
        )


def names_chances(title: str) -> bool:
    return bool(words(title) & _CHANCES)


def weight_among(titles: Sequence[str]) -> int | None:
    found = (at for known in _WEIGHTS for at, title in enumerate(titles) if words(title) & known)
    return next(found, None)


def sum_to_one(totals: Iterable[Fraction]) -> bool:
    """Published chances are rounded, and a vertex may have no way out."""
    filled = [total for total in totals if total]
    return bool(filled) and all(abs(total - 1) <= Fraction(2, 100) for total in filled)
