"""The best path by Kiyomi, Horiyama and Otachi, as the paper's overview describes it."""

from fractions import Fraction
from typing import Annotated

from attrs import frozen

from ...machine import Array, Routine, Shared, expect, function
from ..problem import Algorithm
from ..shared.amounts import ZERO, between, exactly, per, percent, ratio
from ..shared.facts import Facts, about
from .alignment_program import DELETE, DIAGONAL, INSERT
from .counts import full_tree, halvings
from .paths import PathValues
from .shape import GridShape, choose_shape


@frozen
class Kiyomi:
    """Recursion on the middle layer's colour classes, over the layered grid of the alignments."""

    m: int
    n: int
    shape: GridShape

    @property
    def depth(self) -> int:
        """The halvings until the layers are no farther apart than a class is high."""
        return halvings(self.shape.layers, self.shape.class_rows)[0]

    @property
    def window_rows(self) -> int:
        return min(3 * self.shape.class_rows, self.shape.rows)

    @property
    def parameters(self) -> dict[str, object]:
        return {"algorithm": "kiyomi", "classes": self.shape.classes, "depth": self.depth}

    def facts(self) -> Facts:
        m, n, shape = self.m, self.n, self.shape
        tree = full_tree(shape, m + n, m // shape.class_rows, n // shape.class_rows, 1)
        layers = sum((count * exactly(span) for span, count in tree.windows.items()), ZERO)
        # Paths arrive at few vertices where the classes are many, or the lengths far apart.
        area = ratio(256 * (m + 1) * (n + 1) // (m + n + 2) ** 2, 64)
        quantities = {
            "windows": tree.leaves,
            "splits": tree.forks,
            "close classes": per(tree.all_windows, tree.leaves),
            "layers": per(layers, tree.all_windows),
            "reached": between(0, 1, area * Fraction(1, shape.classes + 1)),
        }
        surely = frozenset({"advance", "follow", "extend", "merged"} if m and n else ())
        return Facts(quantities, surely)

    def best_value(self, paths: PathValues) -> Routine:
        m, n, shape, depth = self.m, self.n, self.shape, self.depth
        classes, class_rows = shape.classes, shape.class_rows
        # An entry is one more than a path's value, and 0 where no path arrives.
        entries = range(paths.largest + 2)
        work = Shared(vectors=Array((depth + 2) * class_rows, entries))
        cross_window = self._base_case(paths, work)
        vector, colour, layer = range(depth + 3), range(classes), range(shape.layers + 1)

        @function
        def cross(
            source: Annotated[int, vector],
            target: Annotated[int, vector],
            spare: Annotated[int, vector],
            first: Annotated[int, layer],
            span: Annotated[int, layer],
            c_in: Annotated[int, colour],
            c_out: Annotated[int, colour],
        ) -> None:
            """Finds the best paths from class {c_in} of layer {first} to class {c_out} of layer
            {first + span}, and improves `target` by them.
            """
            expect(depth=depth + 1, leaves=about("windows"), forks=about("splits"), even=True)
            if span <= class_rows:
                if abs(c_in - c_out) <= 1:
                    expect(share=about("close classes"))
                    #: Layers {first} to {first + span} are close enough for the dynamic program.
                    cross_window(source, target, first, span, c_in, c_out)
                return
            #: Again: We try {more} more class(es) of the middle layer, in the same space.
            for c_mid in range(classes):
                #: A spare vector is erased, to stand for class {c_mid} of layer
                #: {first + span // 2}.
                for k in range(class_rows):
                    work.vectors[spare * class_rows + k] = 0
                cross(source, spare, spare + 1, first, span // 2, c_in, c_mid)
                cross(spare, target, spare + 1, first + span // 2, (span + 1) // 2, c_mid, c_out)

        @function
        def kiyomi() -> int:
            #: One vector holds the best values for one class of rows. At first only the source has
            #: one.
            work.vectors[m % class_rows] = 1
            cross(0, 1, 2, 0, m + n, m // class_rows, n // class_rows)
            return int(max(0, work.vectors[class_rows + n % class_rows] - 1))

        return kiyomi

    def _base_case(self, paths: PathValues, work: Shared) -> Routine:
        """The two-row dynamic program, on the rows that a path from class c_in can reach."""
        m, n, height = self.m, self.n, self.window_rows
        rows, class_rows = self.shape.rows, self.shape.class_rows
        window = Shared(layers=Array(2 * height, range(paths.largest + 2)))

        @function
        def merged(a: int, b: int) -> int:
            if a == 0 or b == 0:
                expect(share=percent(85))
                return max(a, b)
            return int(paths.better(a - 1, b - 1) + 1)

        @function
        def follow(entry: int, layer: int, row: int, slope: int) -> int:
            """The entry at the far end of an edge of the layered grid."""
            if (layer + row + m) & 1:
                return entry if slope == DIAGONAL else 0
            i = (layer - row + m) // 2
            if i <= m - (slope != INSERT) and layer - i <= n - (slope != DELETE):
                expect(share=percent(90))
                return int(paths.extend(entry - 1, i, layer - i, slope) + 1)
            return 0

        @function
        def advance(layer: int, top: int) -> None:
            here = (layer & 1) * height
            ahead = height - here
            for k in range(height):
                window.layers[ahead + k] = 0
            for k in range(height):
                entry = window.layers[here + k]
                if entry != 0:
                    expect(share=about("reached"))
                    for slope in (-1, 0, 1):
                        if 0 <= k + slope < height:
                            expect(share=percent(95))
                            arrived = follow(entry, layer, top + k, slope)
                            at = ahead + k + slope
                            window.layers[at] = merged(window.layers[at], arrived)

        @function
        def cross_window(
            source: int, target: int, first: int, span: int, c_in: int, c_out: int
        ) -> None:
            top = min(max(c_in - 1, 0) * class_rows, rows - height)
            for k in range(height):
                offset = top + k - c_in * class_rows
                at = (first & 1) * height + k
                inside = 0 <= offset < class_rows
                window.layers[at] = work.vectors[source * class_rows + offset] if inside else 0
            for layer in range(first, first + span):
                expect(turns=about("layers"))
                advance(layer, top)
            for k in range(min(class_rows, rows - c_out * class_rows)):
                expect(turns=self.shape.rows_of_a_class)
                arrived = window.layers[(first + span & 1) * height + c_out * class_rows + k - top]
                at = target * class_rows + k
                work.vectors[at] = merged(work.vectors[at], arrived)

        return cross_window


def kiyomi(m: int, n: int, classes: int | None, epsilon: float) -> Kiyomi:
    """Without `classes`, the recursion takes the paper's formula for C."""
    shape = choose_shape(m + n, m + n + 1, classes=classes, epsilon=epsilon, paper=classes is None)
    return Kiyomi(m, n, shape)


KIYOMI = Algorithm("kiyomi", "Kiyomi et al.", "Kiyomi, Horiyama and Otachi (2020)", planned=kiyomi)
