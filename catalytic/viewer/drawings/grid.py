"""The layered grid, with the layers, the classes and the window that the recursion is in."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from ...machine.state import State
from ...machine.stepping.observer import registers_of
from .drawing import Drawing, Json, Place, label

MOST_VERTICES = 2500  # a larger grid is drawn without its edges
MOST_VALUED = 40  # rows, in a grid that shows their values
MOST_REMEMBERED = 4096
Edge = tuple[int, int, int, int, bool]  # from a layer and a row, to another, and whether bold


class GridDrawing(Drawing):
    legend = ""

    def size(self) -> tuple[int, int]:
        """The last layer, and the number of rows."""
        raise NotImplementedError

    def ends(self) -> Sequence[Sequence[int]]:
        raise NotImplementedError

    def edges(self) -> Iterator[Edge]:
        raise NotImplementedError

    def labels(self) -> list[tuple[float, float, str]]:
        return []

    @property
    def detailed(self) -> bool:
        layers, rows = self.size()
        return (layers + 1) * rows <= MOST_VERTICES

    def picture(self) -> Json:
        layers, rows = self.size()
        has_classes = self.code("outer") or self.code("cross")
        classes = self.job.plan.parameters.get("classes", 1) if has_classes else 1
        return {
            "kind": "grid",
            "layers": layers,
            "rows": rows,
            "classRows": -(-rows // classes),
            "ends": [list(map(int, end)) for end in self.ends()],
            "edges": list(self.edges()) if self.detailed else [],
            "labels": self.labels() if self.detailed else [],
            "legend": self.legend if self.detailed else "too large to draw its edges",
        }

    @cached_property
    def _began_with(self) -> dict[int, list[int]]:
        return {}

    def _layers(self, state: State) -> list[int]:
        words = self.shared(state, "second_half")
        return [words["first"], words["first"] + words["span"]]

    def overlay(self, state: State) -> Json:
        if (level := self.innermost(state, ["after_flow", "outer", "inner"])) is None:
            if not (call := self.words(state, "cross")):
                return {}
            layers = [call["first"], call["first"] + call["span"]]
            return {"layers": layers, "classes": [call["c_in"], call["c_out"]]}
        # The shared words move to a half before each recursive call. The call's own are those
        # that it began with.
        if (entered := state.frames[level].entered) not in self._began_with:
            if len(self._began_with) > MOST_REMEMBERED:
                self._began_with.clear()
            timeline = self.observer.timeline
            then = state if state.steps == entered else timeline.nearest(entered)
            self._began_with[entered] = self._layers(timeline.advance(then, entered))
        layers = self._began_with[entered]
        found: Json = {"layers": layers}
        if self.program.code_at[state.frames[-1].pc].name in ("outer", "inner"):
            found["half"] = self._layers(state)
        if outer := self.words(state, "outer"):
            found["classes"] = [outer["c_in"], outer["c_out"]]
        top = 0
        if outer and (inner := self.words(state, "inner")):
            top = self.shared(state, "open_window")["i_top"]
            found["window"] = [top, top + inner["r_in"].family.length - 1]
        if "row" in (push := self.words(state, "push")):
            found["vertex"] = [layers[0], top + push["row"]]
        return found

    def places(self, state: State, vectors: list[range]) -> list[Place]:
        """The running call's three vectors lie in its first, middle and last layer."""
        rows = self.size()[1]
        if rows > MOST_VALUED or self.innermost(state, ["total_weight"]) is None:
            return []
        height, overlay = len(vectors[-1]), self.overlay(state)
        if not (call := self.words(state, "outer", "inner")):
            ends = zip(("in", "out"), self.ends(), vectors[-3:], strict=False)
            columns = [(role, layer, row - row % height, run) for role, (layer, row), run in ends]
        else:
            first, last = overlay["layers"]
            layers = {"in": first, "out": last, "mid": (first + last) // 2}
            top, columns = overlay.get("window", [0])[0], []
            for role, layer in layers.items():
                if role != "mid" or (layer > first and ("c_in" not in call or "c_mid" in call)):
                    row = call[f"c_{role}"] * height if "c_in" in call else top
                    columns.append((role, layer, row, registers_of(call[f"r_{role}"])))
        return [
            (role, (int(layer), row), number)
            for role, layer, top, run in columns
            for row, number in zip(range(top, rows), run, strict=False)
        ]


class AlignmentDrawing(GridDrawing):
    """Vertex (i, j) lies in layer i + j and row m + j - i."""

    def sequences(self) -> tuple[Sequence[object], Sequence[object]]:
        raise NotImplementedError

    def matches(self, a: object, b: object) -> bool:
        return False

    def size(self) -> tuple[int, int]:
        layers = sum(map(len, self.sequences()))
        return layers, layers + 1

    def ends(self) -> Sequence[Sequence[int]]:
        m, n = map(len, self.sequences())
        return (0, m), (m + n, n)

    def edges(self) -> Iterator[Edge]:
        x, y = self.sequences()
        m, n = len(x), len(y)
        for i, j in product(range(m + 1), range(n + 1)):
            layer, row = i + j, m + j - i
            if i < m:
                yield layer, row, layer + 1, row - 1, False
            if j < n:
                yield layer, row, layer + 1, row + 1, False
            if i < m and j < n:
                yield layer, row, layer + 2, row, self.matches(x[i], y[j])

    def labels(self) -> list[tuple[float, float, str]]:
        x, y = self.sequences()
        above = [(i + 0.15, len(x) - i - 0.95, label(a, 4)) for i, a in enumerate(x)]
        return above + [(j + 0.15, len(x) + j + 0.95, label(b, 4)) for j, b in enumerate(y)]


class StringsDrawing(AlignmentDrawing):
    problems = ("edit-distance", "lcs")
    legend = "thick edges join equal letters"

    def sequences(self) -> tuple[Sequence[object], Sequence[object]]:
        x, y = self.job.instance
        return list(x), list(y)

    def matches(self, a: object, b: object) -> bool:
        return bool(a == b)

    def _texts(self) -> list[str]:
        return [s if isinstance(s, str) else " ".join(map(str, s)) for s in self.job.instance]

    def spelled(self) -> dict[str, str]:
        return {
            name: f"“{label(text, 64)}”" for name, text in zip("xy", self._texts(), strict=True)
        }

    def title(self) -> tuple[str, str]:
        x, y = self._texts()
        if self.job.problem == "lcs":
            return "Longest common subsequence", f"{label(x, 28)}, {label(y, 28)}"
        return "Edit distance", f"{label(x, 28)} → {label(y, 28)}"


class WeightsDrawing(GridDrawing):
    problems = ("grid",)

    def title(self) -> tuple[str, str]:
        layers, rows = self.size()
        return "Total path weight", f"{layers} layers of edges, {rows} rows"

    def size(self) -> tuple[int, int]:
        weights = self.job.instance[0]
        if hasattr(weights, "layers"):
            return weights.layers, weights.rows
        return len(weights), len(weights[0])

    def ends(self) -> Sequence[Sequence[int]]:
        return self.job.instance[1:3]

    def edges(self) -> Iterator[Edge]:
        weights, (layers, rows) = self.job.instance[0], self.size()
        for layer, row, slope in product(range(layers), range(rows), (-1, 0, 1)):
            present = hasattr(weights, "layers") or weights[layer][row][slope + 1]
            if present and 0 <= row + slope < rows:
                yield layer, row, layer + 1, row + slope, False
