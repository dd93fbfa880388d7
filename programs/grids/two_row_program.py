"""The best path by the dynamic program that keeps two rows."""

from attrs import frozen

from ...machine import Array, Routine, Shared, function, variable
from ..problem import Algorithm
from ..shared.facts import Facts
from .alignment_program import DELETE, DIAGONAL, INSERT
from .paths import PathValues


@frozen
class TwoRows:
    m: int
    n: int

    @property
    def parameters(self) -> dict[str, object]:
        return {"algorithm": "two-row", "row_words": min(self.m, self.n) + 1}

    def facts(self) -> Facts:
        return Facts()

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
            #: Row 0 of the table is filled in.
            for j in range(1, width):
                work.rows[j] = along(work.rows[j - 1], 0, j - 1, INSERT)
            #: Again: {more} more row(s) like this. Each overwrites the last but one.
            for i in range(1, height):
                row = (i & 1) * width
                above = width - row
                #: Row {i} begins with {best}, from the entry above.
                best = variable(values, along(work.rows[above], i - 1, 0, DELETE))
                work.rows[row] = best
                #: Again: The same for {more} more column(s).
                for j in range(1, width):
                    #: For entry {j} of row {i}, the way from the left gives {best}.
                    best = along(best, i, j - 1, INSERT)
                    #: With the way from above, the best is {best}.
                    best = better(best, along(work.rows[above + j], i - 1, j, DELETE))
                    #: With the diagonal, it is {best}, which is entered.
                    best = better(best, along(work.rows[above + j - 1], i - 1, j - 1, DIAGONAL))
                    work.rows[row + j] = best
            return int(work.rows[(height - 1 & 1) * width + width - 1])

        return two_rows


def two_rows(m: int, n: int, classes: int | None, epsilon: float) -> TwoRows:
    return TwoRows(m, n)


TWO_ROW = Algorithm("two-row", "two-row dynamic program", planned=two_rows)
