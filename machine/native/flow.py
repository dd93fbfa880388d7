"""Exact execution counts from few counters.

Take a spanning tree of each routine's instructions, rooted at its entry. Only edges outside the
tree, and returns, carry a counter. Whatever leaves a subtree must have passed its root, so these
counters give every instruction's count, and with that every meter.
"""

from collections import defaultdict
from collections.abc import Iterable

from ..program import Code, Program

EXIT = -1
Edge = tuple[int, int]


def depth_first(program: Program, start: int) -> dict[int, int]:
    """Each instruction that `start` leads to, with the one it was first reached from."""
    parents: dict[int, int] = {}
    pending = [(start, EXIT)]
    while pending:
        pc, parent = pending.pop()
        if pc not in parents:
            parents[pc] = parent
            pending += [(to, pc) for to in reversed(program.instructions[pc].successors(pc))]
    return parents


class Flow:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.trees = {code: depth_first(program, code.entry) for code in program.codes}
        self.parent = {pc: up for tree in self.trees.values() for pc, up in tree.items()}
        self.depth = {EXIT: -1}
        self.edges: list[Edge] = []
        self.counters: dict[Code, range] = {}
        for code, tree in self.trees.items():
            first = len(self.edges)
            for pc, parent in tree.items():
                self.depth[pc] = self.depth[parent] + 1
                following = dict.fromkeys(program.instructions[pc].successors(pc) or (EXIT,))
                self.edges += [(pc, to) for to in following if tree.get(to) != pc]
            self.counters[code] = range(first, len(self.edges))
        self.counter = {edge: k for k, edge in enumerate(self.edges)}

    def executions(self, start: int, counts: Iterable[int], ends: Iterable[int]) -> dict[int, int]:
        """How often each instruction ran, from `start` until frames were left just after `ends`."""
        leaving = defaultdict(int, {self.parent[start]: -1})
        for pc in ends:
            leaving[pc] += 1
        for (pc, to), count in zip(self.edges, counts, strict=True):
            if count:
                leaving[pc] += count
                leaving[self.parent.get(to, EXIT)] -= count
        for code in {self.program.code_at[pc] for pc in leaving if pc != EXIT}:
            for pc, parent in reversed(self.trees[code].items()):
                leaving[parent] += leaving[pc]
        return {pc: count for pc, count in leaving.items() if count and pc != EXIT}
