"""Notices what no meter counts: code that grows with n, and words wider than O(log n) bits."""

import math
from collections.abc import Iterator, Mapping, Sequence

from .verdicts import Observation

SIZES = ("instructions", "widest_word")
_FINDINGS = {
    "instructions": "The program grows from {} instructions at n = {} to {} at n = {}, faster than"
    " log n. A uniform machine has one program for all n, and what is written into the code costs"
    " no work bits here.",
    "widest_word": "The widest word grows from {} bits at n = {} to {} at n = {}, faster than log"
    " n. A step of a log-space machine handles O(log n) bits.",
}
# Rounding, and one word overtaking another, bend a logarithm by about this much.
_BEND, _PER_DOUBLING = 1.3, 4


def doubts(observations: Sequence[Observation]) -> Iterator[str]:
    for name, finding in _FINDINGS.items():
        by_size = {seen.n: getattr(seen.found, name) for seen in observations if seen.n}
        if _outgrows_the_logarithm(by_size):
            first, last = min(by_size), max(by_size)
            yield finding.format(*(f"{x:,}" for x in (by_size[first], first, by_size[last], last)))


def _outgrows_the_logarithm(by_size: Mapping[int, int]) -> bool:
    """A logarithm gains the same with each doubling of n. It takes three sizes to see more."""
    sizes = sorted(by_size)
    if len(sizes) < 3:
        return False
    first, middle, last = sizes[0], sizes[len(sizes) // 2], sizes[-1]
    early, late = (
        (by_size[b] - by_size[a]) / math.log2(b / a) for a, b in ((first, middle), (middle, last))
    )
    return late > max(_BEND * early, _PER_DOUBLING)
