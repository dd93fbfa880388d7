"""Facts about the routines that any program may use: registers, propagation and arithmetic.

Their sizes are read back from the ranges of their words.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import isqrt
from pathlib import Path

from ...machine.instructions import Instruction
from ...machine.structure import For, If, Procedure, walk
from ...machine.words import Interval, cell_width, interval_of
from .amounts import Amount, Number, between, exactly, percent, ratio
from .facts import Behaviour, Recursion, lines

_HOME = Path(__file__).parent.parent


def values_of(procedure: Procedure, word: str) -> Interval:
    instructions = (node for node in walk(procedure.body) if isinstance(node, Instruction))
    return next(i.target.values for i in instructions if i.target and i.target.name == word)


def _loop(procedure: Procedure) -> For:
    return next(node for node in walk(procedure.body) if isinstance(node, For))


def _locate(procedure: Procedure, residues: Number | None) -> Behaviour:
    per_group = values_of(procedure, "skip").high + 1
    if residues is None:
        probe = next(i for i in walk(procedure.body) if getattr(i, "op", "") == "probe")
        assert isinstance(probe, Instruction)
        p = max(2, interval_of(probe.operands[-1]).low)
        residues = ratio((p << 10) >> cell_width(p), 1 << 10)
    passes = between(1, 8 * per_group, Fraction(per_group + 1, 2) / residues)
    # However many cells are passed, fewer than `per_group` of them hold residues.
    skipped = Fraction(per_group - 1, 2) / (passes.expected - 1 or 1)
    share = Amount(0, skipped, ratio(per_group - 1, 8 * per_group - 1))
    return lines({"for cell": passes, "if is_residue": share})


def _is_unhealthy(procedure: Procedure) -> Behaviour:
    return lines({"for cell": exactly(values_of(procedure, "residues").high)})


def _heal(procedure: Procedure) -> Behaviour:
    return lines({"for cell": exactly(values_of(procedure, "indicators").width)})


def _prepare(_: Procedure) -> Behaviour:
    return lines({"if branch": percent(0)})


def _power(procedure: Procedure) -> Behaviour:
    width = values_of(procedure, "rest").width
    return lines({"while rest": between(0, width, width - 1)})


def _is_prime(procedure: Procedure) -> Behaviour:
    n = procedure.parameters[0].values
    root = isqrt(n.high) + 1
    return lines({"for divisor": between(0, root, 1 + 3 * root // n.width)})


def prime_search(procedure: Procedure, runs: Mapping[int, int] | None = None) -> Behaviour:
    """`runs` says, by stride, how many calls in a row may share one pass over the range."""
    loop = _loop(procedure)
    candidates = loop.counter.values.high - loop.counter.values.low + 1
    most = max(1, -(-(candidates // loop.step + 1) // (runs or {}).get(loop.step, 1)))
    return lines({"for candidate": between(0, most, loop.counter.width // 2)})


def _propagate(procedure: Procedure) -> Behaviour:
    test = next(node for node in walk(procedure.body) if isinstance(node, If))
    levels = interval_of(test.condition.right).high  # type: ignore[union-attr]
    calls = 4 * (procedure.parameters[-1].values.high + 1)
    leaves = calls**levels
    forks = (leaves - 1) // (calls - 1)
    return Behaviour({}, Recursion(exactly(levels + 1), exactly(leaves), exactly(forks)))


def binary_search(procedure: Procedure) -> Behaviour:
    settings = values_of(procedure, "high").high + 1
    fewest, most = settings.bit_length() - 1, (settings - 1).bit_length()
    expected = most - ratio(((1 << most) - settings) * 16 // settings, 16)
    return lines({"while low": between(fewest, most, expected)})


_KNOWN: dict[tuple[str, str], Callable[[Procedure], Behaviour]] = {
    ("registers", "is_unhealthy"): _is_unhealthy,
    ("registers", "heal"): _heal,
    ("registers", "prepare"): _prepare,
    ("arithmetic", "power"): _power,
    ("arithmetic", "is_prime"): _is_prime,
    ("arithmetic", "next_prime"): prime_search,
    ("propagation", "propagate"): _propagate,
}


def origin(procedure: Procedure) -> tuple[str, str]:
    """The module of ours that defines a routine, if any, and its name there."""
    file = Path(procedure.source[0].file)
    header = next(line.text for line in procedure.source if line.text.lstrip().startswith("def"))
    return file.stem if file.parent == _HOME else "", header.split()[1].partition("(")[0]


def behaviour_of(procedure: Procedure, residues: Number | None) -> Behaviour:
    home = origin(procedure)
    if home == ("registers", "locate"):
        return _locate(procedure, residues)
    return _KNOWN[home](procedure) if home in _KNOWN else Behaviour()
