"""Generated programs, however they are laid out: runs lie in their predicted ranges."""

import os
import random
import re

import pytest
from generated_programs import load

from catalytic import run
from catalytic.analysis import predict

SOURCE = """
from typing import Annotated
from catalytic import Input, driver, expect, function, output, variable

def program(n):
    given = Input(x=range(3), y=range(3))

    @function
    def f(k: Annotated[int, range(n + 1)]) -> Annotated[int, range(4)]:
{}

    @driver
    def main():
        output(f(n))

    return main
"""


class Writer:
    """A statement is a line of text, or a head with the statements under it."""

    def __init__(self, seed):
        self.random, self.names = random.Random(seed), 0

    def test(self):
        simple = ["given.x == 1", "given.y", "k > 1", "k <= n", "k == 1", "total < 2"]
        a, b, c = (self.random.choice(simple) for _ in range(3))
        return self.random.choice([a, a, f"{a} and {b}", f"{a} or {b}", f"{a} if {b} else {c}"])

    def block(self, depth, leaves=()):
        kinds = [self.choice, self.loop, self.copies, self.until] if depth else []
        block = []
        for _ in range(self.random.randint(1, 2)):
            block += self.random.choice([self.plain, *kinds])(depth - 1, leaves)
        return block

    def plain(self, depth, leaves):
        value = self.random.choice(["1", "f(k - 1)", f"(1 if ({self.test()}) else 2)"])
        return [f"total = (total + {value}) % 4"]

    def choice(self, depth, leaves):
        way_out = self.random.choice([[], ["return total"], *([each] for each in leaves)])
        then = (f"if ({self.test()})", self.block(depth, leaves) + way_out)
        return [then, ("else", self.block(depth, leaves))][: self.random.randint(1, 2)]

    def name(self):
        self.names += 1
        return f"i{self.names}"

    def loop(self, depth, leaves):
        ends = self.random.choice(["2", "given.x", "k, k + 2", "given.y, 2"])
        return [(f"for {self.name()} in range({ends})", self.block(depth, ("break", "continue")))]

    def copies(self, depth, leaves):
        j = self.name()
        return [
            (f"for {j} in (0, 1)", [(f"if (k <= {j} + 1)", self.block(0) + ["return 1"][:depth])])
        ]

    def until(self, depth, leaves):
        i, body = self.name(), self.block(depth)
        may_return = "return" in str(body)
        last, turns = self.random.choice(
            [("2", "(1, 2)" if may_return else "2"), ("given.x + 1", "(1, 3)")]
        )
        body = [f"expect(turns={turns})", f"{i} += 1", *body]
        by_break = ("while True", [*body, (f"if ({i} == {last})", ["break"])])
        loop = self.random.choice([by_break, (f"while ({i} < {last})", body)])
        return [f"{i} = variable(range(4))", loop]


def lines(block, layout, indent=8):
    for statement in block:
        head, body = (statement, None) if isinstance(statement, str) else statement
        if layout == "spread":
            head = re.sub(r"\(| if | and ", lambda found: found[0] + "\n", head)
        if body is None:
            yield " " * indent + head
        elif layout == "packed" and all(isinstance(each, str) for each in body):
            yield " " * indent + f"{head}: {'; '.join(body)}"
        else:
            yield " " * indent + head + ":"
            yield from lines(body, layout, indent + 4)


def predicted(block, layout, n):
    program = load(SOURCE.format("\n".join(lines(block, layout))))["program"]
    return program, predict(program, n)


@pytest.mark.parametrize("seed", range(25 * int(os.environ.get("CATALYTIC_FUZZ", 1))))
def test_runs_lie_in_the_range_that_every_layout_shares(seed):
    base = ("if (k == 0)", ["return (1 if given.x else 2)"])
    block = [base, "total = variable(range(4))", *Writer(seed).block(2), "return total"]
    (program, said), *others = (predicted(block, each, 3) for each in ("plain", "packed", "spread"))
    assert all((p.steps, p.work_bits) == (said.steps, said.work_bits) for _, p in others)
    for x, y in [(0, 0), (1, 2), (2, 1), (2, 0)]:
        real = run(program(3), {"x": x, "y": y}, engine="reference")
        assert real.steps in said.steps and real.work_bits in said.work_bits


def counting(turns, last):
    loop = ("while True", [f"expect(turns={turns})", "i += 1", (f"if i == {last}", ["break"])])
    return ["i = variable(range(9))", loop, "return 0"]


@pytest.mark.parametrize(
    "block",
    [
        [("for j in (0, 1)", [("if k <= n + j", ["return 0"])]), "return f(k - 1)"],
        [("if k == 0", ["return 1 if k else 2"]), "return (f(k - 1) + f(k - 1)) % 4"],
        counting(5, 5),
    ],
)
def test_what_no_input_steers_is_predicted_exactly(block):
    program, said = predicted(block, "packed", 4)
    assert said.steps.exact and run(program(4), engine="reference").steps in said.steps
