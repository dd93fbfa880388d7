"""What every reader of graphs gives."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

Edge = tuple[Hashable, Hashable, bool]  # its two ends, and whether it goes both ways


class Parsed(NamedTuple):
    names: Sequence[Hashable]  # a vertex that is the end of an edge need not be listed
    edges: Sequence[Edge]
    origin: str  # the layout, and the columns that were used
    hints: Sequence[str] = ()  # what was assumed that could explain a missing vertex
