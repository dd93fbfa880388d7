"""A random walk and a tree with the default options, as whole processes."""

import json
from collections.abc import Iterator

from catalytic.analysis.plain import RightAnswers
from catalytic.programs.catalog import problem_named
from catalytic.programs.problem import input_generator

from .harness import Row, whole_process

SECONDS = 10
CASES = (
    ("a walk of 10 steps on 50 vertices and 150 edges, within 1%", "random-walk", 50, {}),
    ("the same on all 2,450 edges", "random-walk", 50, {"edges": 2450}),
    ("the same with weights", "random-walk", 50, {"edges": 2450, "weighted": True}),
    ("a tree of height 4 with 2-bit values", "tree-evaluation", 4, {}),
)


def rows() -> Iterator[Row]:
    for what, name, n, options in CASES:
        settings = (f"--set={option}={value}" for option, value in options.items())
        seconds, megabytes, out = whole_process("run", name, "--n", n, *settings, "--json")
        result = json.loads(out)
        job = problem_named(name).sampled(n, input_generator(0), "random", **options)
        if complaint := RightAnswers(job).complaint(result["answer"]):
            raise RuntimeError(f"{what}: {complaint}")
        measured = f"{seconds:.1f} s, {megabytes:.0f} MB, {result['steps']:.1e} steps"
        yield what, measured, f"{SECONDS} s", seconds <= SECONDS
