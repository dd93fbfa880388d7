"""Two curves with the leash between them, beside the grid of their pairs."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from ...machine.program import Code
from ...machine.state import State
from .drawing import Json
from .grid import AlignmentDrawing, Edge

MOST_POINTS = 2000


def _pairs_taken(code: Code) -> int:
    return sum(word.values.high for word in code.procedure.parameters)


class CurvesDrawing(AlignmentDrawing):
    problems = ("frechet",)
    legend = "× is a pair beyond the threshold"

    def sequences(self) -> tuple[Sequence[object], Sequence[object]]:
        first, *second = (table for table in self.job.instance if table is not None)
        n = len(second[0] if second else first[0])
        return [f"p{i}" for i in range(len(first))], [f"q{j}" for j in range(n)]

    def edges(self) -> Iterator[Edge]:
        """Row 0 and column 0 have no points, and are closed but for the edge to the first pair."""
        m = len(self.sequences()[0])
        yield 0, m, 2, m, False
        yield from (edge for edge in super().edges() if abs(edge[1] - m) < edge[0])

    def labels(self) -> list[tuple[float, float, str]]:
        p, q = self.sequences()
        above = [(i + 1.3, len(p) - i - 0.7, str(name)) for i, name in enumerate(p)]
        return above + [(j + 1.3, len(p) + j + 0.7, str(name)) for j, name in enumerate(q)]

    def title(self) -> tuple[str, str]:
        m, n = map(len, self.sequences())
        return "Fréchet distance", f"curves of {m} and {n} points"

    def picture(self) -> Json:
        return super().picture() | {"curves": self._curves()}

    def _curves(self) -> list[list[list[float]]] | None:
        """The first two coordinates, moved into the unit square. A line is drawn against time."""
        tables = [table for table in self.job.instance if table is not None]
        if len(tables) < 2 or sum(map(len, tables)) > MOST_POINTS:
            return None
        curves = [[[Fraction(x) for x in point[:2]] for point in table] for table in tables]
        if len(curves[0][0]) == 1:
            values = [point[0] for curve in curves for point in curve]
            length = 2 * (max(values) - min(values)) or 1
            curves = [
                [[Fraction(k * length, len(c)), y] for k, (y,) in enumerate(c)] for c in curves
            ]
        axes = list(zip(*curves[0], *curves[1], strict=True))
        lows, side = list(map(min, axes)), max(max(axis) - min(axis) for axis in axes) or 1
        return [
            [
                [round(float((x - low) / side), 4) for x, low in zip(point, lows, strict=True)]
                for point in curve
            ]
            for curve in curves
        ]

    def overlay(self, state: State) -> Json:
        # A call on constants has a version of its own, which takes no other pair.
        versions = (code for code in self.program.codes if code.name == "is_within")
        found, within = super().overlay(state), max(versions, key=_pairs_taken, default=None)
        m, n = map(len, self.sequences())
        if len(state.output) == 3:
            return found | {"leash": state.output[1:], "final": True}
        if search := self.words(state, "reaches"):
            x, y = (search[axis if axis in search else f"from_{axis}"] for axis in "xy")
            found["vertex"] = [x + y + 2, m + y - x]
            found["layers"] = [
                search[f"{end}_x"] + search[f"{end}_y"] + 2 for end in ("from", "to")
            ]
        searching = self.innermost(state, ["count_paths", "reaches"]) is not None
        if within and (searching or "middle" in self.words(state, "least_threshold")):
            tie = next(value for word, value in state.shared.items() if word.name == "last_tie")
            if self.job.plan.parameters["search"] == "ranks":
                found["leash"] = divmod(tie, n)
            if self.detailed:
                pairs = list(product(range(m), range(n)))
                answers = list(zip(pairs, self.ask(state, within, pairs), strict=True))
                found["closed"] = [(i + j + 2, m + j - i) for (i, j), near in answers if not near]
                found["within"] = [pair for pair, near in answers if near]
        return found
