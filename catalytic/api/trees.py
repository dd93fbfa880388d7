"""Tree evaluation, by the method of Cook and Mertz."""

from collections.abc import Mapping
from typing import Any, Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..programs.problem import Job, Problem
from ..programs.trees.problem import TREE_EVALUATION
from ..readers.shared.source import FilePath
from ..readers.trees.reader import as_tree


def job_of(problem: Problem, tree: object, **options: Any) -> Job:
    size, lists = as_tree(tree)
    reading = f"a tree of height {size.height}, with {size.value_bits}-bit values"
    return problem.job(lists, **options).read_as(reading)


def evaluate_tree(
    tree: FilePath | Mapping[str, Any],
    *,
    algorithm: str = "cook-mertz",
    packing: str = "standard",
    **options: Unpack[RunOptions],
) -> Result:
    """The value at the root of a full binary tree, by cook-mertz or by pebbling.

    The tree is a JSON file, or a dict with its keys. `value_bits` is the width of a value, and
    `leaves` has their values from left to right. `tables` has one table for each inner node, from
    the root down and from left to right, and a node's value is table[left value][right value].
    """
    return measure(job_of(TREE_EVALUATION, tree, algorithm=algorithm, packing=packing), **options)
