"""The sizes of a layered grid, and the choice of its colour classes."""

import math

from attrs import frozen

from ..machine import InputError
from .problem import checked_epsilon, whole_number


@frozen
class GridShape:
    """Layers 0 to `layers`, of `rows` vertices each, in `classes` bands of rows.

    With `prune`, OUTER skips calls between classes that no path can join.
    """

    layers: int
    rows: int
    classes: int = 1
    prune: bool = False

    @property
    def class_rows(self) -> int:
        return -(-self.rows // self.classes)

    @property
    def window_rows(self) -> int:
        """The rows that INNER works on: both classes of a base case, and one to either side."""
        return min(4 * self.class_rows, self.rows)

    @property
    def registers(self) -> int:
        """Three vectors for INNER and, with more than one class, three for OUTER."""
        return 3 * self.window_rows + 3 * self.class_rows * (self.classes > 1)


def paper_classes(n: int, epsilon: float) -> int:
    """C = 2^⌈√((ε / 2.1) log n)⌉, from the proof of thm-gridalg, but at most 2n."""
    exponent = math.sqrt(epsilon / 2.1) * math.sqrt(math.log2(max(1, n)))
    return 1 << min(math.ceil(exponent), n.bit_length())


def choose_shape(
    layers: int,
    rows: int,
    *,
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
) -> GridShape:
    """Take `classes` if given; else the paper's C if `paper` is set or C saves space; else 1."""
    formula = paper_classes(layers, checked_epsilon(epsilon))
    if classes is not None and paper:
        raise InputError(
            "--paper sets the number of classes itself: give it or --classes, not both"
        )
    shape = GridShape(layers, rows, formula if classes is None else classes, bool(prune))
    whole_number(shape.classes, "the number of classes")
    if classes is None and not paper and shape.registers >= 3 * rows:
        return GridShape(layers, rows, 1, bool(prune))
    return shape
