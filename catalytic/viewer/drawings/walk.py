"""The graph of a random walk: where the walk is, and where the rotors of its layer point."""

from typing import Any

from ...machine.state import State
from .drawing import Drawing, Json, Place, label
from .graph import MOST_VALUED, MOST_VERTICES, graph_picture

_WALKING = {"walk": "walking", "unwind": "unwinding", "spread": "spreading"}


class WalkDrawing(Drawing):
    problems = ("random-walk",)

    def title(self) -> tuple[str, str]:
        names, _, s, t = self.job.instance
        length = self.job.plan.parameters["length"]
        ends = f"from {label(names[s], 24)} to {label(names[t], 24)}"
        return "Random walk", f"{ends}, of length {length:,}"

    def named(self, number: int) -> str:
        return f"`{label(self.job.instance[0][number], 24)}`"

    def picture(self) -> Json | None:
        names, edges, s, t = self.job.instance
        pointing = self.observer.banks and "sums" not in self.job.encoding.inputs
        legend = "thick edges are where this step's rotors point" if pointing else ""
        return graph_picture(names, {(u, v) for u, v, *_ in edges}, [s, t], 1, legend)

    def overlay(self, state: State) -> Json:
        arrivals = self.words(state, "estimate").get("arrivals")
        count = {} if arrivals is None else {"count": f"arrivals: {arrivals:,}"}
        return self._walking(state) | count

    def _walking(self, state: State) -> Json:
        if (level := self.innermost(state, _WALKING)) is None:
            return {}
        doing, words = _WALKING[self.program.code_at[state.frames[level].pc].name], self._at(state)
        if "layer" not in words:
            return {"levels": doing, "vertex": words.get("v")}
        step = f"{doing}, step {words['layer'] + 1:,} of {self.job.plan.parameters['length']:,}"
        return {"levels": step, "vertex": words.get("v"), "thick": self._pointed(state)}

    def places(self, state: State, vectors: list[range]) -> list[Place]:
        rotors = self._rotors(state)
        return [("rotor", v, k) for v, k in enumerate(rotors) if len(rotors) <= MOST_VALUED]

    def _at(self, state: State) -> Json:
        """While a move is made, the walk's own frame has let go of the vertex."""
        return self.words(state, *_WALKING) | self.words(state, "follow")

    def _rotors(self, state: State) -> range:
        n, layer = len(self.job.instance[0]), self._at(state).get("layer")
        return range(0) if layer is None else range(layer * n, (layer + 1) * n)

    def _pointed(self, state: State) -> list[tuple[int, int]]:
        given: Any = self.job.encoding.inputs
        first, heads, rotors = given["first"], given["heads"], self._rotors(state)
        return [
            (v, ways[rotor.value % len(ways)])
            for reader in self.observer.banks.values()
            for v, rotor in enumerate(reader.read(state, rotors[:MOST_VERTICES]).values())
            if (ways := heads[first[v] : first[v + 1]]) and "sums" not in given
        ]
