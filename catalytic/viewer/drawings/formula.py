"""The formula as a tree, with the node that is being multiplied in."""

from functools import cached_property

from ...machine.state import State
from ...programs.formulas.tree import DIFFERENCE, LEAF, PRODUCT, SUM, Node, parse
from .drawing import Drawing, Json, label

MOST_NODES = 127
_SIGNS = {SUM: "+", DIFFERENCE: "−", PRODUCT: "×"}


def _leaf(node: Node) -> str:
    return (f"{label(node.name, 7)} = " if node.name else "") + label(node.value, 7)


class FormulaDrawing(Drawing):
    problems = ("formula",)

    def title(self) -> tuple[str, str]:
        formula, values = self.job.instance
        given = ", ".join(f"{name} = {value}" for name, value in values.items())
        return "Formula", label(f"{formula} with {given}" if given else formula, 60)

    @cached_property
    def _nodes(self) -> list[Node]:
        return parse(*self.job.instance)

    @cached_property
    def _texts(self) -> list[str]:
        """Each node's part of the formula, cut short where it is long."""
        texts = [""] * len(self._nodes)
        for k, node in reversed(list(enumerate(self._nodes))):
            if node.kind == LEAF:
                texts[k] = node.name or str(node.value)
            else:
                texts[k] = label(f"({texts[k + 1]} {_SIGNS[node.kind]} {texts[k + node.down]})", 40)
        return texts

    def named(self, number: int) -> str:
        return f"“{self._texts[number].removeprefix('(').removesuffix(')')}”"

    def picture(self) -> Json | None:
        nodes = self._nodes
        if len(nodes) > MOST_NODES:
            return None
        parents = [-1] * len(nodes)
        for k, node in enumerate(nodes):
            if node.kind != LEAF:
                parents[k + 1] = parents[k + node.down] = k
        return {
            "kind": "formula",
            "texts": [_SIGNS.get(node.kind) or _leaf(node) for node in nodes],
            "parents": parents,
            "legend": "the thick path leads to the current node",
        }

    def overlay(self, state: State) -> Json:
        if self.innermost(state, ["multiply_into"]) is None:
            return {}
        return {"node": self.shared(state, "left")["node"]}
