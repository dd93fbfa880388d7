"""The best path through an alignment graph, for the algorithms that borrow nothing."""

from collections.abc import Hashable, Mapping
from typing import Protocol

from attrs import frozen

from ...machine import Routine
from ..shared.facts import Facts


@frozen
class PathValues:
    """How paths from (0, 0) to (m, n) are valued. The empty path has the value 0.

    `extend(value, i, j, slope)` is a path's value after one more edge, which leaves (i, j), and
    `better(a, b)` is the better of two values.
    """

    largest: int
    extend: Routine
    better: Routine


class Baseline(Hashable, Protocol):
    """One such algorithm, for one size. It keeps its tables on the work tape."""

    @property
    def parameters(self) -> Mapping[str, object]: ...

    def facts(self) -> Facts: ...

    def best_value(self, paths: PathValues) -> Routine: ...
