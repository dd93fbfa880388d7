"""The graph, with its colour classes, the set U, and the level of each recursion."""

from collections.abc import Sequence

from ...machine.state import State
from ...machine.stepping.observer import registers_of
from .drawing import Drawing, Json, Place, label

MOST_VERTICES, MOST_EDGES, MOST_MEMBERS = 400, 2000, 4096
MOST_VALUED = 24  # vertices, in a graph that shows their values
# Edenhofer's `propagate` is drawn as SHORT's is.
_IN_SHORT = ("short", "short_interface", "short_propagate", "propagate", "push_edges")
_RECURSIONS = {"long_": "LONG level", "short_": "SHORT level", "": "level"}
_ROLES = ("in", "out", "mid")


def graph_picture(
    names: Sequence[object],
    edges: set[tuple[int, int]],
    ends: list[int],
    classes: int,
    legend: str = "",
) -> Json | None:
    if len(names) > MOST_VERTICES:
        return None
    return {
        "kind": "graph",
        "names": [label(name, 12) for name in names],
        "edges": sorted(edges) if len(edges) <= MOST_EDGES else [],
        "ends": ends,
        "classSize": -(-len(names) // classes),
        "legend": legend if len(edges) <= MOST_EDGES else "too many edges to draw",
    }


class GraphDrawing(Drawing):
    problems = ("stconn",)

    def title(self) -> tuple[str, str]:
        names, _, s, t = self.job.instance
        return "Connectivity", f"from {label(names[s], 24)} to {label(names[t], 24)}"

    def named(self, number: int) -> str:
        return f"`{label(self.job.instance[0][number], 24)}`"

    def picture(self) -> Json | None:
        names, edges, s, t = self.job.instance
        classes = self.job.plan.parameters["classes"] if self.code("push_edges") else 1
        return graph_picture(names, {(u, v) for u, v in edges if u != v}, [s, t], classes)

    def overlay(self, state: State) -> Json:
        if "layer" in (push := self.words(state, "push_layers")):
            return {"levels": f"layer {push['layer']}", "vertex": push.get("u")}
        if "turn" in (push := self.words(state, "push_rounds")):
            return {"levels": f"round {push['turn']}", "vertex": push.get("u")}
        if self.innermost(state, ["long_count", "push_walks"]) is None:
            return self._searched(state)
        parameters, n = self.job.plan.parameters, len(self.job.instance[0])
        depths = {word.name: value for word, value in state.shared.items()}
        found: Json = {
            "levels": ", ".join(
                f"{title} {depths.get(f'{prefix}propagate_depth', 0)} of {levels}"
                for prefix, title in _RECURSIONS.items()
                if (levels := parameters.get(f"{prefix}levels"))
            ),
        }
        if self.code("short"):
            found |= {"members": self._members(state), "legend": "squares are in U"}
        if {"c_in", "c_out"} <= (short := self.words(state, *_IN_SHORT)).keys():
            found["classes"] = [short["c_in"], short["c_out"]]
        if "k" in (push := self.words(state, "push_edges")):
            found["vertex"] = push["c_in"] * -(-n // parameters["classes"]) + push["k"]
        return found

    def _searched(self, state: State) -> Json:
        """What the algorithms that borrow nothing have on their work tape."""
        arrays = {word.name: list(words) for word, words in state.arrays.items()}
        if "seen" in arrays:
            marked = [v for v, seen in enumerate(arrays["seen"]) if seen]
            here = self.words(state, "bfs").get("u")
            return {"members": marked, "vertex": here, "legend": "squares are marked"}
        if "kept" in arrays:
            kept = arrays["kept"][: self.shared(state, "keep_level")["count"]]
            return {"members": kept, "legend": "squares are kept"}
        if call := self.words(state, "reaches"):
            legend = "the squares are to be joined, through the thick circle"
            ends = [call["u"], call["v"]]
            return {"members": ends, "vertex": call.get("middle"), "legend": legend}
        return {}

    def places(self, state: State, vectors: list[range]) -> list[Place]:
        if (n := len(self.job.instance[0])) > MOST_VALUED:
            return []
        if layers := self._layers(state, n):
            copies = zip(_ROLES, layers, strict=False)
            return [(role, v, k * n + v) for role, k in copies for v in range(n)]
        if {"c_in", "c_out"} <= (call := self.words(state, *_IN_SHORT[1:])).keys():
            given = self.words(state, *_IN_SHORT[2:])
            size, usual = -(-n // self.job.plan.parameters["classes"]), vectors[-3:]
            vertices: list[Sequence[int]] = [
                range(call.get(f"c_{role}", n) * size, n)[:size] for role in _ROLES
            ]
        elif vertex := self.code("vertex"):
            given, usual = self.words(state, "long_propagate", "short"), vectors
            members = range(vertex.procedure.parameters[0].values.high + 1)
            vertices = [self.ask(state, vertex, ((k,) for k in members))] * (3 if given else 2)
        elif self.code("push_walks"):
            given, usual, size = {}, vectors, len(vectors[0])
            vertices = [range(end - end % size, n)[:size] for end in self.job.instance[2:]]
        else:
            return []
        return [
            (role, v, number)
            for role, own, run in zip(_ROLES, vertices, usual, strict=False)
            for v, number in zip(
                own, registers_of(given[f"r_{role}"]) if given else run, strict=False
            )
            if v >= 0
        ]

    def _layers(self, state: State, n: int) -> tuple[int, int] | None:
        """The copies of V that Cook and Pyne's push leads from and to."""
        if self.code("push_layers"):
            layer = self.words(state, "push_layers").get("layer")
            return (0, n - 1) if layer is None else (layer, layer + 1)
        if self.code("push_rounds"):
            turn = self.words(state, "push_rounds").get("turn")
            return (0, (n - 1) % 2) if turn is None else (turn % 2, 1 - turn % 2)
        return None

    def _members(self, state: State) -> list[int] | None:
        """U is stored nowhere, so the machine's own function is asked for each member."""
        if not (member := self.code("member")):
            return list(range(len(self.job.instance[0])))
        if (size := member.procedure.parameters[0].values.high + 1) > MOST_MEMBERS:
            return None
        return sorted({v for v in self.ask(state, member, ((k,) for k in range(size))) if v >= 0})
