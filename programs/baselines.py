"""The best path through an alignment graph, by algorithms that borrow nothing.

These are the yardsticks: the two-row dynamic program, and the algorithm of Kiyomi, Horiyama and
Otachi as the paper's overview describes it. Both keep their tables on the work tape.
"""

from typing import Annotated

from attrs import frozen

from ..machine import Array, Routine, Shared, function, variable
from .alignment import DELETE, DIAGONAL, INSERT
from .grid_shape import GridShape, choose_shape

ALGORITHMS = ("frontier", "two-row", "kiyomi")


@frozen
class PathValues:
    """How paths from (0, 0) to (m, n) are valued. The empty path has the value 0.

    `extend(value, i, j, slope)` is a path's value after one more edge, which leaves (i, j), and
    `better(a, b)` is the better of two values.
    """

    largest: int
    extend: Routine
    better: Routine


@frozen
class TwoRows:
    m: int
    n: int

    @property
    def parameters(self) -> dict[str, object]:
        return {"algorithm": "two-row", "row_words": min(self.m, self.n) + 1}

    def best_value(self, paths: PathValues) -> Routine:
        """The rows run along the shorter side."""
        turned, better = self.n > self.m, paths.better
        height, width = max(self.m, self.n) + 1, min(self.m, self.n) + 1
        values = range(paths.largest + 1)
        work = Shared(rows=Array(2 * width, values))

        @function
        def along(value: int, i: int, j: int, slope: int) -> int:
            if turned:
                return int(paths.extend(value, j, i, -slope))
            return int(paths.extend(value, i, j, slope))

        @function
        def two_rows() -> int:
            for j in range(1, width):
                work.rows[j] = along(work.rows[j - 1], 0, j - 1, INSERT)
            for i in range(1, height):
                row = (i & 1) * width
                above = width - row
                best = variable(values, along(work.rows[above], i - 1, 0, DELETE))
                work.rows[row] = best
                for j in range(1, width):
                    best = along(best, i, j - 1, INSERT)
                    best = better(best, along(work.rows[above + j], i - 1, j, DELETE))
                    best = better(best, along(work.rows[above + j - 1], i - 1, j - 1, DIAGONAL))
                    work.rows[row + j] = best
            return int(work.rows[(height - 1 & 1) * width + width - 1])

        return two_rows


@frozen
class Kiyomi:
    """Recursion on the middle layer's colour classes, over the layered grid of the alignments."""

    m: int
    n: int
    shape: GridShape

    @property
    def depth(self) -> int:
        """The halvings until the layers are no farther apart than a class is high."""
        return (max(1, -(-self.shape.layers // self.shape.class_rows)) - 1).bit_length()

    @property
    def window_rows(self) -> int:
        return min(3 * self.shape.class_rows, self.shape.rows)

    @property
    def parameters(self) -> dict[str, object]:
        return {"algorithm": "kiyomi", "classes": self.shape.classes, "depth": self.depth}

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
            """Improves `target`, on class c_out, by the paths from `source`, on class c_in."""
            if span <= class_rows:
                if abs(c_in - c_out) <= 1:
                    cross_window(source, target, first, span, c_in, c_out)
                return
            for c_mid in range(classes):
                for k in range(class_rows):
                    work.vectors[spare * class_rows + k] = 0
                cross(source, spare, spare + 1, first, span // 2, c_in, c_mid)
                cross(spare, target, spare + 1, first + span // 2, (span + 1) // 2, c_mid, c_out)

        @function
        def kiyomi() -> int:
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
                return max(a, b)
            return int(paths.better(a - 1, b - 1) + 1)

        @function
        def follow(entry: int, layer: int, row: int, slope: int) -> int:
            """The entry at the far end of an edge of the layered grid."""
            if (layer + row + m) & 1:
                return entry if slope == DIAGONAL else 0
            i = (layer - row + m) // 2
            if i <= m - (slope != INSERT) and layer - i <= n - (slope != DELETE):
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
                    for slope in (-1, 0, 1):
                        if 0 <= k + slope < height:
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
                advance(layer, top)
            for k in range(min(class_rows, rows - c_out * class_rows)):
                arrived = window.layers[(first + span & 1) * height + c_out * class_rows + k - top]
                at = target * class_rows + k
                work.vectors[at] = merged(work.vectors[at], arrived)

        return cross_window


Baseline = TwoRows | Kiyomi


def baseline(algorithm: str, m: int, n: int, classes: int | None, epsilon: float) -> Baseline:
    """Without `classes`, the recursion takes the paper's formula for C."""
    if algorithm == "two-row":
        return TwoRows(m, n)
    shape = choose_shape(m + n, m + n + 1, classes=classes, epsilon=epsilon, paper=classes is None)
    return Kiyomi(m, n, shape)
