"""Judges the answers that are numbers, sets or tables. The lessons state each question."""

import operator
import struct
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise, product
from typing import Any

from ..machine import InputError
from ..programs.shared.registers_program import Grouping


def _whole(value: Any, name: str = "the answer") -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} should be a whole number, not {value!r}") from None


def _listed(values: Any, name: str) -> list[Any]:
    try:
        return list(values)
    except TypeError:
        raise InputError(f"{name} should be a collection, not {values!r}") from None


def _number(answer: object, right: int, slips: Mapping[int, str], hint: str) -> str:
    """`slips` has the advice for each answer that a known mistake leads to."""
    number = _whole(answer)
    return "" if number == right else slips.get(number, f"it is not {number}. {hint}")


def _left_behind(value: object) -> str:
    (out, x, scratch), a, b, p = (10, 3, 5), 6, 7, 101
    gain = a * b * x
    slips = {
        out: "that is what r[0] ought to hold. Do lines 2 and 4 see the same r[2]?",
        gain % p: "that is what r[0] has gained, but it did not start at 0",
        out + gain: f"nearly: a register holds a number mod {p}",
        (out + (scratch + a * x) * b) % p: "r[0] holds that after line 2, and line 4 is to come",
    }
    hint = "Write down all three registers after each of the four lines"
    return _number(value, (out + gain) % p, slips, hint)


def _borrowed_bits(borrowed: object) -> str:
    layout, modulus = Grouping(20), 11
    right = layout.tape_bits(modulus)
    slips = {
        layout.cells: "that is the number of cells, or the bits of only one group",
        right // 8: "that many bits would do if every cell were good",
    }
    hint = "Find L, then the number of groups, then the width of a cell"
    return _number(borrowed, right, slips, hint)


def _one_unhealthy_group(cells: object) -> str | None:
    layout, modulus, width = Grouping(9), 5, 3
    size = layout.cells // layout.groups
    groups = [[_whole(x, "a cell") for x in _listed(g, "a group")] for g in _listed(cells, "cells")]
    if [len(group) for group in groups] != [size] * layout.groups:
        return f"keep {layout.groups} groups of {size} cells each"
    if not any(map(any, groups)):
        return None
    if misfits := [x for group in groups for x in group if not 0 <= x < 2**width]:
        return f"{misfits[0]} does not fit into a cell of {width} bits"
    good = [sum(x < modulus for x in group) for group in groups]
    for k, count in enumerate(good):
        if (count < layout.per_group) != (k == 1):
            verdict = "needs no healing" if k == 1 else "needs healing too"
            return f"group {k} has {count} good cells, so it {verdict}"
    if good[1] + 1 < layout.per_group:
        return "only the middle group needs healing, but it still would with more good cells"
    return ""


def _base_cases(calls: object) -> str:
    classes, levels = 2, 3
    push = (4 * classes) ** levels
    slips = {
        push: "that is one push. Look at `counting`: how often does it push?",
        2 * push: "that covers both pushes, but each of them is also undone",
        4 * 4**levels: "that would be right for one class, but each level tries every c_mid",
        4 * push // (4 * classes): "that is for walks of 4 edges, and 8 edges take a level more",
    }
    hint = "Count the calls that one level makes, then the levels, then the pushes"
    return _number(calls, 4 * push, slips, hint)


def _stones(stones: object) -> str:
    last, reach = 13, 3
    chosen = {_whole(v, "a vertex") for v in _listed(stones, "U")}
    if outside := sorted(chosen - set(range(last + 1))):
        return f"the vertices are 0 to {last}, and {outside[0]} is not among them"
    for u, v in pairwise(sorted({0, last, *chosen})):
        if v - u > reach:
            return f"H has no path: the next stone after {u} is {v}, which is {v - u} edges away"
    if len(chosen) > (last - 1) // reach:
        return f"H has a path, but fewer than {len(chosen)} stones are enough"
    return ""


def _lucky_seed(walk_length: object, seed: object) -> str:
    from ..api.connectivity import stconn

    edges, values = 7, 2
    length, seed = _whole(walk_length, "walk_length"), _whole(seed, "the seed")
    if length < 1 or length & length - 1:
        return "walk_length must be a power of two"
    if (values + 1) * length < edges:
        return f"no seed helps with λ = {length}. How far can {values} stones carry you from s?"
    if (values + 1) * length >= 2 * edges:
        return f"a shorter walk than λ = {length} can succeed too"
    line = list(pairwise(range(edges + 1)))
    hashing: Any = {"hashes": 1, "hash_size": values, "classes": 2, "walk_length": length}
    if stconn(line, 0, edges, seed=seed, **hashing).answer:
        return ""
    return f"this λ can succeed, but seed {seed} puts the stones in the wrong places"


def _alignments(x: str, y: str, weights: tuple[int, ...] = (1, 1, 1)) -> Counter[int]:
    """The number of alignments of each cost, for very short strings."""
    if not x or not y:
        return Counter([len(y) * weights[0] + len(x) * weights[1]])
    moves = zip((x, x[1:], x[1:]), (y[1:], y, y[1:]), (1, 1, x[0] != y[0]), weights, strict=True)
    counts = Counter[int]()
    for rest_x, rest_y, paid, weight in moves:
        for cost, count in _alignments(rest_x, rest_y, weights).items():
            counts[cost + paid * weight] += count
    return counts


def _path_counts(counts: object) -> str:
    if not isinstance(counts, Mapping):
        return "the answer should be a dictionary from a cost to a number of paths"
    mine = Counter({_whole(w, "a cost"): _whole(n, "a count") for w, n in counts.items()})
    right = _alignments("at", "a")
    if mine.total() != right.total():
        more = "more" if mine.total() < right.total() else "fewer"
        return f"you have counted {mine.total()} paths, and there are {more}. Draw the grid"
    if mine != right:
        return "you have all the paths, but not at their costs. Which diagonal is free?"
    return ""


def _lcs_by_distance(weights: object, from_distance: Any) -> str:
    from ..programs.catalog import problem_named

    costs = tuple(_whole(weight, "a weight") for weight in _listed(weights, "weights"))
    if len(costs) != 3 or min(costs) < 0:
        return "weights should be three costs, none below 0: insertion, deletion and substitution"
    words = ("a", "b", "ab", "ba", "aa", "bbb", "abc", "cab", "bcca")
    for x, y in product(words, repeat=2):
        distance, right = min(_alignments(x, y, costs)), problem_named("lcs").solve(x, y)
        call = f"from_distance({len(x)}, {len(y)}, {distance})"
        try:
            if (length := from_distance(len(x), len(y), distance)) != right:
                return f"for {x!r} and {y!r}, {call} gives {length!r}, but the length is {right}"
        except Exception as error:
            return f"{call} raises {type(error).__name__}: {error}"
    return ""


def _least_factor(c: Any, rows: Any) -> str:
    c = _whole(c)
    try:
        runs = sorted((row["n"], row["work_bits"]) for row in rows)
    except (KeyError, TypeError):
        runs = []
    if not runs:
        return "`rows` no longer holds the sweep: run the lesson's first cell again"
    for n, bits in runs:
        if bits > (allowed := c * n.bit_length()):
            return f"a run at n = {n} needs more than the {allowed} work bits that c = {c} allows"
    if all(bits <= (c - 1) * n.bit_length() for n, bits in runs):
        return f"c = {c} holds for every run, but so does a smaller one"
    return ""


def _least_epsilon(epsilon: object) -> str:
    from ..analysis.predictions.crossover import crossover

    atoms, chosen = 266, _whole(epsilon, "ε")

    def early(epsilon: int) -> bool:
        size = crossover("edit-distance", epsilon=epsilon)
        return size is not None and size <= 1 << atoms

    if not early(chosen):
        return f"with ε = {chosen}, the saving has not begun by n = 2^{atoms}"
    if any(map(early, range(chosen - 1, 0, -1))):
        return f"ε = {chosen} is enough, but not the least"
    return ""


def _late_turn(start: object) -> str:
    first, values, edges, walks = _whole(start), 16, 3, 12
    if not 0 <= first < values:
        return f"a rotor of 4 bits holds a number from 0 to {values - 1}"
    there, back = (
        Counter((first + late + k) % values % edges for k in range(walks)) for late in (0, 1)
    )
    if there != back:
        return ""
    return f"from {first}, both passes deal alike. Which of the rotor's values does only one read?"


def _smaller_error(with_rotors: object, with_coins: object) -> str:
    for name, factor, power in (("rotors", with_rotors, 1), ("coins", with_coins, 2)):
        if _whole(factor, f"the factor with {name}") != 10**power:
            return f"with {name} it is not {factor}. How does their error fall as K grows?"
    return ""


def _three_ones(elements: object, rounds: object) -> str:
    size, turns, degree = _whole(elements, "the field's size"), _whole(rounds, "rounds"), 3
    if size < 2 or size & size - 1:
        return "the number of elements must be a power of two"
    if (order := size - 1) <= degree:
        return f"in GF({size}), a term of the noise survives any rounds. Multiply the product out"
    if turns < 1 or turns % order:
        return f"after {turns} rounds in GF({size}), ω has not come round to 1 again"
    if size // 2 - 1 > degree:
        return f"GF({size}) is large enough, but not the smallest field that is"
    return "" if turns == order else "that is the field, but it needs fewer rounds"


def _narrowest_value(width: object) -> str:
    from ..analysis.predictions.predict import predict

    def gains(width: int) -> bool:
        totals = [
            predict("tree-evaluation", height, value_bits=width, algorithm=name).total_bits.low
            for name, height in product(("cook-mertz", "pebbling"), (40, 41))
        ]
        return totals[1] - totals[0] < totals[3] - totals[2]

    if not gains(chosen := _whole(width)):
        return f"with {chosen}-bit values, a level costs Cook and Mertz no less than pebbling"
    if gains(chosen - 1):
        return f"they win with {chosen}-bit values, but with narrower ones too"
    return ""


def _rare_tape(rare: object) -> str:
    if not isinstance(rare, bytes) or len(rare) != 8:
        return "the tape should be 8 bytes, as a counterexample has it"
    a, b, c, d = struct.unpack("<4H", rare)
    gap = abs(a + 1000 + d - b - c)
    return f"there one matching is lighter by {gap}, so the columns agree" if gap else ""


def _enough_blocks(blocks: object) -> str:
    slips = {8: "a block frees less than a weight, as it must note which weight is gone"}
    return _number(blocks, 14, slips, "How many bits name one of 256 edges?")


# Their parameters are named as the lessons name the answers, which is how `grade` finds those.
CHECKS: dict[str, Callable[..., str | None]] = {
    "left-behind": _left_behind,
    "borrowed-bits": _borrowed_bits,
    "one-unhealthy-group": _one_unhealthy_group,
    "base-cases": _base_cases,
    "stones": _stones,
    "lucky-seed": _lucky_seed,
    "path-counts": _path_counts,
    "lcs-by-distance": _lcs_by_distance,
    "least-factor": _least_factor,
    "least-epsilon": _least_epsilon,
    "late-turn": _late_turn,
    "smaller-error": _smaller_error,
    "three-ones": _three_ones,
    "narrowest-value": _narrowest_value,
    "rare-tape": _rare_tape,
    "enough-blocks": _enough_blocks,
}
