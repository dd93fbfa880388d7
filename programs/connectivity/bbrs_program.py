"""The algorithm of Barnes, Buss, Ruzzo and Schieber (1998). It borrows nothing.

A breadth-first search keeps only every λ-th level, and finds the next by a recursion over colour
classes. Some choice of the first level leaves at most (n − 1) / λ vertices to keep, beside s.
"""

from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from attrs import frozen

from ...machine import (
    Array,
    Input,
    Routine,
    Shared,
    bits,
    driver,
    expect,
    function,
    output,
    variable,
)
from ..problem import Algorithm, Plan, Planned
from ..shared.amounts import between, percent, ratio
from ..shared.facts import Facts
from .adjacency import GraphSize, ceil_log
from .settings import Settings
from .verdict import decode_exact

# The bit vectors: the sources, what is reached in d − 1 and in d steps, and one for each level.
_SOURCES, _NEAR, _FAR, _MIDDLE = range(4)


@frozen
class BbrsShape:
    graph: GraphSize
    walk_length: int
    classes: int

    @property
    def class_size(self) -> int:
        return -(-self.graph.n // self.classes)

    @property
    def levels(self) -> int:
        return ceil_log(self.walk_length)

    @property
    def capacity(self) -> int:
        return 1 + (self.graph.n - 1) // self.walk_length

    @property
    def parameters(self) -> dict[str, Any]:
        return {
            "walk_length": self.walk_length,
            "classes": self.classes,
            "short_levels": self.levels,
            "kept_vertices": self.capacity,
        }


def planned(graph: GraphSize, settings: Settings) -> Planned:
    shape = BbrsShape(graph, *settings.lambda_and_c(graph.n))
    counters = {"base_cases": "follow_edges"}
    return Plan(partial(program, shape), shape.parameters, counters, Facts), decode_exact


def program(shape: BbrsShape) -> Routine:
    given, size, classes = shape.graph.on_tape(), shape.class_size, shape.classes
    stride, capacity = shape.walk_length, shape.capacity
    work = Shared(
        kept=Array(capacity, range(shape.graph.n)),
        count=range(capacity + 1),
        marks=Array((_MIDDLE + shape.levels) * size, bits(1)),
    )

    @function
    def clear(vector: int) -> None:
        """Erases a vector of marks, which a catalytic program could not do."""
        for k in range(size):
            work.marks[vector * size + k] = 0

    spread = _short_paths(shape, given, work, clear)

    @function
    def mark_within(distance: int, sources: int, target: int, c_out: int) -> None:
        """Marks what lies in class {c_out}, within {distance} edge(s) of the kept vertices."""
        clear(target)
        for c_in in range(classes):
            clear(_SOURCES)
            for k in range(sources):
                expect(turns=(1, capacity))
                if work.kept[k] // size == c_in:
                    expect(share=ratio(1, classes))
                    work.marks[_SOURCES * size + work.kept[k] % size] = 1
            spread(distance, _SOURCES, target, _MIDDLE, c_in, c_out)

    @function
    def keep_level(distance: int) -> bool:
        """Is there room to keep all that lies exactly {distance} edge(s) from what is kept?"""
        sources = work.count
        #: Again: The same for {more} more class(es), with the same marks.
        for c_out in range(classes):
            expect(turns=between(1, classes, classes))
            mark_within(distance - 1, sources, _NEAR, c_out)
            mark_within(distance, sources, _FAR, c_out)
            #: What only the second search marked is kept. That makes {count} so far.
            for k in range(size):
                expect(turns=between(1, size, size))
                if work.marks[_FAR * size + k] > work.marks[_NEAR * size + k]:
                    expect(share=percent(10))
                    if work.count == capacity:
                        return False
                    work.kept[work.count] = c_out * size + k
                    work.count += 1
        return True

    @function
    def keep_levels(first_level: int) -> bool:
        """Is there room to keep one level in every {stride}, from level {first_level} on?"""
        work.kept[0] = given.s
        #: At first only {given.s:vertex} is kept, and there is room for {capacity}.
        work.count = 1
        before = variable(range(capacity + 1))
        #: Again: The same for {more} more level(s).
        while before < work.count:
            expect(turns=between(0, capacity, 1 + shape.graph.log_n // stride))
            before = work.count
            if not keep_level(first_level if before == 1 else stride):
                return False
        return True

    @driver
    def bbrs() -> None:
        """Does a path lead from {given.s:vertex} to {given.t:vertex}? We keep a few levels."""
        #: Again: That took too much room, so we try {more} more first level(s).
        for first_level in range(1, stride + 1):
            expect(turns=between(1, stride, Fraction(3, 2)))
            if keep_levels(first_level):
                break
        mark_within(stride - 1, work.count, _NEAR, given.t // size)
        #: There is a path exactly if {given.t:vertex} has such a mark.
        output(work.marks[_NEAR * size + given.t % size])

    return bbrs


def _short_paths(shape: BbrsShape, given: Input, work: Shared, clear: Routine) -> Routine:
    n, size, classes = shape.graph.n, shape.class_size, shape.classes
    colour, name = range(classes), range(_MIDDLE + shape.levels + 1)
    length = range(shape.walk_length + 1)
    one_class, degree = between(0, 1, ratio(1, classes)), shape.graph.degree
    leaves, deepest = (2 * classes) ** shape.levels, shape.levels + 1
    forks = (leaves - 1) // (2 * classes - 1)
    # The last search goes λ − 1 far. Whether one goes λ far depends on the graph.
    depth = between(max(0, shape.walk_length - 2).bit_length() + 1, deepest, deepest)

    @function
    def follow_edges(distance: int, source: int, target: int, c_in: int, c_out: int) -> None:
        """Carries the marks of class {c_in} along {distance} edge(s), to class {c_out}."""
        for k in range(min(size, n - c_in * size)):
            expect(turns=ratio(n, classes))
            if work.marks[source * size + k]:
                expect(share=percent(25))
                if c_in == c_out:
                    expect(share=one_class)
                    work.marks[target * size + k] = 1
                if distance:
                    expect(share=percent(90))
                    u = c_in * size + k
                    for edge in range(given.first[u], given.first[u + 1]):
                        expect(turns=between(0, degree, degree))
                        j = given.heads[edge] - c_out * size
                        if 0 <= j < size:
                            expect(share=one_class)
                            work.marks[target * size + j] = 1

    @function
    def spread(
        distance: Annotated[int, length],
        source: Annotated[int, name],
        target: Annotated[int, name],
        spare: Annotated[int, name],
        c_in: Annotated[int, colour],
        c_out: Annotated[int, colour],
    ) -> None:
        """Marks what lies in class {c_out}, within {distance} edge(s) of class {c_in}'s marks."""
        expect(forks=between(0, forks, forks // 2))
        expect(depth=depth, leaves=between(1, leaves, leaves // 2), even=True)
        if distance <= 1:
            follow_edges(distance, source, target, c_in, c_out)
        else:
            for c_mid in range(classes):
                clear(spare)
                spread(distance // 2, source, spare, spare + 1, c_in, c_mid)
                spread((distance + 1) // 2, spare, target, spare + 1, c_mid, c_out)

    return spread


ALGORITHM = Algorithm(
    "bbrs", "Barnes et al.", "Barnes, Buss, Ruzzo and Schieber (1998)", planned=planned
)
