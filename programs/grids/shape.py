"""The sizes of a layered grid, and the choice of its colour classes."""

import math

from attrs import evolve, frozen

from ...machine import InputError
from ..problem import (
    PACKING,
    Option,
    checked_epsilon,
    checked_packing,
    packing_parameter,
    whole_number,
)
from ..shared.amounts import Amount, between, ratio

CLASSES = Option(
    "classes", None, "The number of colour classes. More borrow less, in more steps.", "C"
)
EPSILON = Option(
    "epsilon", 1.0, "The ε in the paper's formulas. A larger ε gives more classes.", "E"
)
PAPER = Option("paper", False, "Use the paper's constants, however slow.")
FEWER_PRIMES = Option("fewer_primes", False, "Bound the count more tightly than the paper does.")
SHAPE_OPTIONS = (
    CLASSES,
    EPSILON,
    PAPER,
    Option("prune", False, "Skip calls between classes that no path can join."),
    PACKING,
)


@frozen
class GridShape:
    """Layers 0 to `layers`, of `rows` vertices each, in `classes` bands of rows.

    With `prune`, OUTER skips calls between classes that no path can join.
    """

    layers: int
    rows: int
    classes: int = 1
    prune: bool = False
    packing: str = "standard"

    @property
    def class_rows(self) -> int:
        return -(-self.rows // self.classes)

    @property
    def rows_of_a_class(self) -> Amount:
        return between(0, self.class_rows, ratio(self.rows, self.classes))

    @property
    def window_rows(self) -> int:
        """The rows that INNER works on: both classes of a base case, and one to either side."""
        return min(4 * self.class_rows, self.rows)

    @property
    def registers(self) -> int:
        """Three vectors for INNER and, with more than one class, three for OUTER."""
        return 3 * self.window_rows + (3 * self.class_rows if self.classes > 1 else 0)


def paper_classes(n: int, epsilon: float) -> int:
    """C = 2^⌈√((ε / 2.1) log n)⌉, from the proof of Theorem 6.7 (grids), but at most 2n."""
    exponent = math.sqrt(epsilon / 2.1) * math.sqrt(math.log2(max(1, n)))
    return 1 << min(math.ceil(exponent), n.bit_length())


def choose_shape(
    layers: int,
    rows: int,
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    packing: str = "standard",
) -> GridShape:
    """Take `classes` if given; else the paper's C if `paper` is set or C saves space; else 1."""
    formula = paper_classes(layers, checked_epsilon(epsilon))
    if classes is not None and paper:
        raise InputError(
            "--paper sets the number of classes itself: give it or --classes, not both"
        )
    chosen = formula if classes is None else classes
    shape = GridShape(layers, rows, chosen, bool(prune), checked_packing(packing))
    whole_number(shape.classes, "the number of classes")
    if classes is None and not paper and shape.registers >= 3 * rows:
        return evolve(shape, classes=1)
    return shape


def grid_parameters(
    shape: GridShape, prime_bits: int, primes: int, fewer_primes: bool = False
) -> dict[str, object]:
    """The savings are named only when they are in use."""
    savings = {"prune": shape.prune, "fewer_primes": fewer_primes}
    return {
        "classes": shape.classes,
        "layers": shape.layers,
        "registers": shape.registers,
        "prime_bits": prime_bits,
        "primes": primes,
        **{name: True for name, used in savings.items() if used},
        **packing_parameter(shape.packing),
    }
