"""The paper's connectivity algorithm: Theorem 1.1, from Lemma 4.3 (SHORT) and Lemma 4.2 (LONG)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from attrs import evolve

from ...machine import (
    Input,
    Routine,
    Shared,
    Vector,
    Vectors,
    driver,
    expect,
    function,
    inverse,
    subroutine,
)
from ..problem import FRONTIER, Decoded, Plan, Planned
from ..shared.amounts import ONE, between, exactly, ratio
from ..shared.facts import Facts, about
from ..shared.propagation_program import propagation
from ..shared.registers_program import Bank, allocate
from .adjacency import GraphSize, ceil_log
from .answer_program import answering
from .frontier_shape import FrontierShape
from .primes_program import residue_search
from .representatives_program import Representatives, representatives
from .settings import Settings
from .step_program import one_step
from .verdict import certain, worth

COUNTERS = {"long_calls": "long", "short_calls": "short", "base_cases": "push_edges"}


def ten_steps(
    name: str, propagate: Routine, vectors: Vectors, load: Routine, collect: Routine
) -> Routine:
    """What SHORT and LONG share: it adds r_in · W to r_out, though P works on other vectors.

    `load(r_in, c_in)` adds r_in to the first of `vectors`, and `collect(r_out, c_out)` adds the
    second to r_out.
    """
    r_1, r_2, r_3 = vectors

    @subroutine(name=name)
    def interface(r_in: Any, r_out: Any, c_in: int, c_out: int) -> None:
        """Ten steps measure what flows: once without the input, and once with it."""
        #: Step 1 subtracts what r_2 holds from the result, before anything has flowed.
        inverse(collect)(r_out, c_out)
        #: Step 2 runs the propagation backwards, on nothing but borrowed values.
        #: Undone: Step 4 runs it forwards, so r_2 is as it was.
        with inverse(propagate)(r_1, r_2, r_3, c_in, c_out):
            #: Step 3 adds r_2 to the result, which is left with minus the noise that flows.
            collect(r_out, c_out)
        #: Step 5 adds the input to r_1. That is the signal.
        #: Undone: Step 10 takes the signal out, so every register is as it was.
        with load(r_in, c_in):
            #: Step 6 subtracts r_2 from the result again, before step 7 propagates.
            inverse(collect)(r_out, c_out)
            #: Undone: Step 9 undoes the propagation.
            with propagate(r_1, r_2, r_3, c_in, c_out):
                #: Step 8 adds r_2 to the result. The noise cancels, and only the signal is left.
                collect(r_out, c_out)

    return interface


def short_walks(shape: FrontierShape, given: Input, vectors: Vectors, vertex: Routine) -> Routine:
    """SHORT: one step in H, whose k-th vertex is a copy of G's `vertex(k)`. A base case for P."""
    classes, size, members = shape.classes, shape.class_size, shape.members
    r_1, r_2, _ = vectors
    # SHORT goes through all pairs of classes, so its base cases meet each pair equally often.
    one_class = exactly(ratio(1, classes))
    real = between(ratio(2, members), 1, Fraction(9, 10)) if shape.hashing else ONE

    # The dummies that pad V_U have no edges, so the two transfers stop short of them.
    @subroutine
    def short_load(r_in: Vector, c_in: int) -> None:
        """Adds r_in to the vertices of class `c_in` that it stands for."""
        for k in range(members):
            j = vertex(k) - c_in * size
            if 0 <= j < size:
                expect(share=one_class * real)
                r_1[j] += r_in[k]

    @subroutine
    def short_collect(r_out: Vector, c_out: int) -> None:
        """Adds to r_out what has reached its vertices in class `c_out`."""
        for k in range(members):
            j = vertex(k) - c_out * size
            if 0 <= j < size:
                expect(share=one_class * real)
                r_out[k] += r_2[j]

    push_edges = one_step(shape.graph, classes, given)
    propagate = propagation(
        push_edges, levels=shape.short_levels, classes=classes, name="short_propagate"
    )
    interface = ten_steps("short_interface", propagate, vectors, short_load, short_collect)

    @subroutine
    def short(r_in: Vector, r_out: Vector, r_mid: Vector, only_in: int, only_out: int) -> None:
        """SHORT adds r_in · W[length 1] to r_out: one hop of LONG, which is a short walk."""
        for c_in in range(classes):
            for c_out in range(classes):
                interface(r_in, r_out, c_in, c_out)

    return short


def long_walks(shape: FrontierShape, registers: Bank, short: Routine, p: Any) -> Routine:
    """`long_count(s, t)`: LONG from {s} to {t}, with r_in = 1 and r_out on the work tape."""
    vectors = registers.vectors(3, shape.sparse_size)
    r_1, r_2, _ = vectors
    largest = shape.primes.moduli.stop
    # Four residues are added or subtracted, and the sum is reduced at the end.
    work = Shared(r_out=range(-2 * largest, 2 * largest))

    @subroutine
    def long_load(s: int, only_class: int) -> None:
        """Adds the signal: 1 at s."""
        r_1[s] += 1

    @subroutine
    def long_collect(t: int, only_class: int) -> None:
        """Adds t's register to a word of the work tape."""
        work.r_out += r_2[t]

    propagate = propagation(short, levels=shape.long_levels, name="long_propagate")
    long = ten_steps("long", propagate, vectors, long_load, long_collect)

    @driver
    def long_count(s: int, t: int) -> int:
        """LONG counts chains of hops. Each hop is a short walk, which SHORT finds likewise."""
        work.r_out = 0
        with registers.prepared():
            long(s, t, 0, 0)
        #: The result is the number of chains from {given.s:vertex} to {given.t:vertex}: {result},
        #: mod {p}.
        return int(work.r_out % p)

    return long_count


def program(shape: FrontierShape) -> Routine:
    """Writes whether s reaches t; then, unless s = t, the count mod p, p, and any q and r."""
    given, work = shape.graph.on_tape(), Shared(p=shape.primes.moduli)
    registers = allocate(shape.registers, work.p, shape.packing)
    u = representatives(shape.hashing) if shape.hashing else None
    class_vectors = registers.vectors(3, shape.class_size, start=3 * shape.sparse_size)
    short = short_walks(shape, given, class_vectors, _vertices(shape, given, u))
    long_count = long_walks(shape, registers, short, work.p)

    @driver
    def count_mod_p() -> int:
        """Counts the walks from {given.s:vertex} to {given.t:vertex}, mod {p}."""
        return int(long_count(given.s, given.t) if u is None else long_count(0, 1))

    search = residue_search(shape.primes, work, count_mod_p)
    if u:
        search = _seed_search(shape, u, search)
    return answering("stconn", given, work, search, (u.work.q, u.work.r) if u else ())


def _vertices(shape: FrontierShape, given: Input, u: Representatives | None) -> Routine:
    position = range(shape.members)

    @function
    def vertex(k: Annotated[int, position]) -> int:
        """V_U is V itself, or else s, t and then the members of U."""
        if u is None:
            return k
        if k >= 2:
            expect(share=ratio(max(0, shape.members - 2), shape.members))
            return int(u.member(k - 2))
        return int(given.t if k else given.s)

    return vertex


def _seed_search(shape: FrontierShape, u: Representatives, first_residue: Routine) -> Routine:
    @driver
    def try_one_seed() -> int:
        u.set_up()
        #: A short random seed picks the set U of stepping stones, which are drawn as squares.
        u.draw_seed()
        return int(first_residue())

    @driver
    def try_all_seeds() -> int:
        u.set_up()
        u.first_seed()
        #: Again: We try {more} more seed(s) like this.
        while True:
            expect(turns=about("seeds tried"))
            residue = first_residue()
            if residue != 0 or not u.next_seed():
                return int(residue)

    return try_all_seeds if shape.deterministic else try_one_seed


def planned(graph: GraphSize, settings: Settings) -> Planned:
    shape = settings.frontier(graph)
    build, facts = partial(program, shape), partial(_facts, shape)
    return Plan(build, shape.parameters, COUNTERS, facts, _distinct), partial(decode, shape)


def _facts(shape: FrontierShape) -> Facts:
    facts = shape.primes.facts(more_draws=bool(shape.hashing) and not shape.deterministic)
    if not (hashing := shape.hashing):
        return facts
    q, r, words = hashing.q_values, hashing.r_values, 1 << 4 * hashing.field_bits
    fewest, most = (hashing.seeds(q[end], r[end]) - 1 for end in (0, -1))
    # To draw a step, the calls in a row share one pass over the words.
    longest = words if shape.deterministic else -(-words // r.stop)
    return facts.given(
        {
            "words tried": between(0, longest, words // r.start),
            "seeds tried": between(1, most + 1, fewest + 1),
        }
    )


def _distinct(sizes: Mapping[str, Any], calls: Mapping[str, int]) -> tuple[str, int, int]:
    """Each of LONG's four propagations applies SHORT once for each of its 2^ℓ hops."""
    n, classes = sizes["vertices"], sizes["classes"]
    short = ((2 * n + sizes["edges"]) << sizes["short_levels"]) + 3 * sizes["sparse_vertices"]
    nanoseconds = 3 * calls["long"] * short << sizes["long_levels"]
    return "push_edges", calls["long"] * classes**2, nanoseconds


def decode(shape: FrontierShape, words: Sequence[int]) -> Decoded:
    if len(words) == 1:
        return True, certain()
    connected, residue, p, *field = words
    details = worth(bool(connected), shape.primes.error, shape.set_error(*field))
    details |= {"regime": shape.regime, "prime": p, "walks_mod_prime": residue}
    if shape.hashing:
        q, r = field
        seed_bits = ceil_log(shape.hashing.seeds(q, r))
        details |= {"hash_field": q, "expander_degree": r + 1, "seed_bits": seed_bits}
    return bool(connected), details


ALGORITHM = evolve(FRONTIER, planned=planned)
