"""Our rendering of Chakraborty and Tewari's idea: a search that remembers one vertex on each line.

The pairs within the leash form a planar graph, with steps right, up and diagonally. It is cut into
k × k blocks, and searched depth first from border to border, the rightmost way first. Paths in the
plane cannot swap sides without meeting. So a vertex below one that was entered on its vertical
line, or to the right of one on its horizontal line, leads to nothing new.
"""

from functools import partial
from typing import Annotated

from ...machine import Array, Routine, Shared, expect, function, variable
from ..problem import Algorithm, Plan
from ..shared.facts import about
from .blocks import Blocks, choose_blocks
from .bounds import CHAKRABORTY_TEWARI
from .threshold_program import ThresholdSearch, shortest_leash, within

CREDIT = "Chakraborty and Tewari, on reachability in layered planar graphs (2015)"
COUNTERS = {"thresholds": "has_path", "searches": "reaches"}


def program(sizes: ThresholdSearch, blocks: Blocks) -> Routine:
    m, n, k, levels = sizes.curves.m, sizes.curves.n, blocks.k, blocks.levels
    threshold, distance = sizes.threshold(), sizes.curves.distance()
    is_within = within(sizes.curves, distance, threshold)
    # Each level has a mark for k vertical and k horizontal lines, and a path across 2k blocks.
    words, place, sides = 2 * k * levels, range(max(m, n)), range(blocks.top_side + 1)
    work = Shared(
        marks=Array(words, range(max(m, n) + 1)),
        path_x=Array(words, range(m)),
        path_y=Array(words, range(n)),
    )

    @function
    def reaches(
        from_x: Annotated[int, place],
        from_y: Annotated[int, place],
        to_x: Annotated[int, place],
        to_y: Annotated[int, place],
        side: Annotated[int, sides],
        base: Annotated[int, range(words + 1)],
    ) -> bool:
        """Does a path lead from (p{from_x}, q{from_y}) to (p{to_x}, q{to_y})?"""
        expect(depth=about("depth"), leaves=about("leaves"), forks=about("forks"))
        if side == 0:  # within one square, a single step leads there
            return bool(is_within(to_x, to_y))
        #: The search goes from border to border of blocks of side {side}, and keeps one mark a
        #: line.
        for line in range(2 * k):
            work.marks[base + line] = 0
        x, y = variable(place, from_x), variable(place, from_y)
        length = variable(range(2 * k))
        tried = variable(range(2 * blocks.top_side + 2))  # of the exits from (x, y)'s block
        #: Again: The search goes on, through {more} more exit(s) of blocks.
        while True:
            expect(turns=about("turns"))
            right, top = x - x % side + side, y - y % side + side
            if to_x <= right and to_y <= top:
                if reaches(x, y, to_x, to_y, side // k, base + 2 * k):
                    return True
            elif tried <= top - y + right - x:
                # The exits run up the block's right side, and then leftwards along its top.
                next_x, next_y = right - max(0, y + tried - top), min(y + tried, top)
                tried += 1
                line = base + (x // side % k if next_x == right else k + y // side % k)
                mark = next_y + 1 if next_x == right else m - next_x
                is_new = next_x <= to_x and next_y <= to_y and mark > work.marks[line]
                if is_new and reaches(x, y, next_x, next_y, side // k, base + 2 * k):
                    work.marks[line] = mark
                    work.path_x[base + length], work.path_y[base + length] = x, y
                    length += 1
                    x, y, tried = next_x, next_y, 0
                continue
            if length == 0:
                return False
            # Step back, and go on with the exit after this one.
            length -= 1
            back_x, back_y = work.path_x[base + length], work.path_y[base + length]
            tried = y - back_y + back_x - back_x % side + side - x + 1
            x, y = back_x, back_y

    @function
    def has_path() -> bool:
        """Can both curves be walked on this leash?"""
        return bool(reaches(0, 0, m - 1, n - 1, blocks.top_side, 0) and is_within(0, 0))

    return shortest_leash(sizes, threshold, distance, is_within, has_path)


def planned(sizes: ThresholdSearch, classes: int | None, epsilon: float) -> Plan:
    curves = sizes.curves
    blocks = choose_blocks(max(curves.m, curves.n), classes, epsilon)
    parameters = {
        "algorithm": ALGORITHM.name,
        "metric": curves.metric,
        "search": sizes.search,
        "points": blocks.extent + 1,
        "classes": blocks.k,
        "levels": blocks.levels,
    }
    return Plan(partial(program, sizes, blocks), parameters, COUNTERS, blocks.facts)


ALGORITHM = Algorithm(
    "chakraborty-tewari", "Chakraborty–Tewari", CREDIT, CHAKRABORTY_TEWARI, planned
)
