"""How the programs for graphs behave. But for `same_ends`, s is not t.

Where a search can stop early, what is expected is a pair that is not connected.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from attrs import evolve

from .amounts import ONE, ZERO, Amount, between, exactly, percent, ratio
from .facts import Behaviour, Facts, Known, Recursion, lines
from .library import prime_search

if TYPE_CHECKING:
    from ..stconn.adjacency import GraphSize
    from ..stconn.bbrs import BbrsShape
    from ..stconn.cook_pyne import CookPyneShape
    from ..stconn.frontier_shape import FrontierShape
    from ..stconn.hash_shape import HashShape
    from ..stconn.primes import Primes

# Drawing until a number fits has no last attempt. It passes this many, at even odds, with a
# probability of 2^-64.
_ATTEMPTS = 64
_LUCK = (f"Each random draw that succeeds at even odds does so within {_ATTEMPTS} tries.",)


def _distinct_ends(graph: GraphSize) -> Behaviour:
    return lines({"if given.s == given.t": ONE if graph.n == 1 else ZERO})


def same_ends(usual: Callable[[], Facts]) -> Facts:
    """The facts when s is t, which all but `bfs` and `bbrs` answer at once."""
    at_once = {
        **dict.fromkeys(("stconn", "cook_pyne"), lines({"if given.s == given.t": ONE})),
        "reaches": Behaviour({"if u == v": ONE}, Recursion(ONE, ONE, ZERO)),
    }
    facts = usual()
    return evolve(facts, routines={**facts.routines, **at_once}, assumptions=())


def _degree(graph: GraphSize) -> Amount:
    return exactly(ratio(graph.edges, graph.n))


def _finding(primes: Primes) -> dict[str, Known]:
    width = primes.width
    trials = {"while True": between(0, _ATTEMPTS * width, width // 3)}
    return {
        "first_residue": lines({"for tried": between(1, primes.tries, primes.tries)}),
        "draw_prime": lines(trials if primes.by_trial else {"for _": between(1, primes.choices)}),
        "next_prime": partial(prime_search, runs={2: primes.choices}),
    }


def _residues(primes: Primes) -> Fraction | None:
    """A prime that is drawn lies some way up its range."""
    drawn = primes.choices > primes.tries
    return (Fraction(3, 4) if primes.by_trial else Fraction(5, 8)) if drawn else None


def hashing(shape: HashShape, every_seed: bool = False) -> dict[str, Known]:
    q, r, words = shape.q_values, shape.r_values, 1 << 4 * shape.field_bits
    seeds = [shape.seeds(q[end], r[end]) - 1 for end in (0, -1)]
    # To draw a step, the calls in a row share one pass over the words.
    longest = words if every_seed else -(-words // r.stop)
    generators = between(1, r.stop, r.start // 2)
    return {
        "member": lines({"for step": exactly(ratio(shape.hashes - 1, 2))}),
        "set_up_expander": lines({"while": between(0, (q.stop - q.start) // 4, 1)}),
        "inverse_root": lines({"for x": between(1, q.stop // 2, q.start // 3)}),
        "next_generator": lines({"for word": between(0, longest, words // r.start)}),
        "uniform": lines({"while True": between(0, _ATTEMPTS, Fraction(1, 2))}),
        "draw_seed": lines({"while": between(1, _ATTEMPTS, 1), "for _": generators}),
        "next_seed": lines({"if work.a != 0": between(1 - Fraction(1, q.start**2 - 1), 1, 1)}),
        "try_all_seeds": lines({"while True": between(0, seeds[1], seeds[0])}),
    }


def frontier(shape: FrontierShape) -> Facts:
    graph, members = shape.graph, shape.members
    # SHORT goes through all pairs of classes, so its base cases meet each pair equally often.
    one_class = exactly(ratio(1, shape.classes))
    real = between(ratio(2, members), 1, Fraction(9, 10)) if shape.hashing else ONE
    transfer = lines({"if 0 <= j": one_class * real})
    push = {
        "for k": exactly(graph.n) * one_class,
        "if c_in": one_class,
        "for edge": _degree(graph),
        "if v //": one_class,
    }
    routines: dict[str, Known] = {
        "stconn": _distinct_ends(graph),
        "push_edges": lines(push),
        "short_load": transfer,
        "short_collect": transfer,
        "vertex": lines({"if k >= 2": exactly(ratio(max(0, members - 2), members))}),
        **_finding(shape.primes),
        **(hashing(shape.hashing, shape.deterministic) if shape.hashing else {}),
    }
    return Facts(
        routines=routines,
        residues=_residues(shape.primes),
        assumptions=_LUCK if shape.hashing and not shape.deterministic else (),
    )


def cook_pyne(shape: CookPyneShape) -> Facts:
    routines: dict[str, Known] = {
        "cook_pyne": _distinct_ends(shape.graph),
        "push_layers": lines({"for edge": _degree(shape.graph)}),
        **_finding(shape.primes),
    }
    luck = _LUCK if shape.primes.choices > shape.primes.tries else ()
    return Facts(routines=routines, residues=_residues(shape.primes), assumptions=luck)


def bfs(graph: GraphSize) -> Facts:
    n, degree = graph.n, ratio(graph.edges, graph.n)
    fresh = min(1, ratio(n - 1, graph.edges))
    known = {
        "while front": between(0, n, n),
        "for edge": between(0, degree, degree),
        "if not work.seen": between(0, fresh, fresh),
    }
    return Facts(routines={"bfs": lines(known)})


def savitch(graph: GraphSize, levels: int) -> Facts:
    n = graph.n
    known = {
        "if u == v": between(0, 1, ratio(1024 // n, 1024)),
        "for edge": between(0, min(graph.edges, n), ratio(graph.edges, n)),
        "for middle": between(1, n, n),
        "if reaches": percent(0),
    }
    # The calls number n^levels. For a huge n, powers of two bound them and are quick to make.
    usual, above = (
        n**k if n.bit_length() <= 64 else 1 << k * (n - 1).bit_length()
        for k in (levels, max(0, levels - 1))
    )
    leaves = between(1, usual << levels, usual)
    forks = between(levels, above << levels, above) if levels else ZERO
    recursion = Recursion(exactly(levels + 1), leaves, forks)
    return Facts(routines={"reaches": Behaviour(known, recursion)})


def bbrs(shape: BbrsShape) -> Facts:
    graph, classes, stride = shape.graph, shape.classes, shape.walk_length
    one_class, degree = ratio(1, classes), ratio(graph.edges, graph.n)
    leaves = (2 * classes) ** shape.levels
    forks = (leaves - 1) // (2 * classes - 1)
    # The last search goes λ − 1 far. Whether one goes λ far depends on the graph.
    depth = between(max(0, stride - 2).bit_length() + 1, shape.levels + 1, shape.levels + 1)
    spread = Recursion(depth, between(1, leaves, leaves // 2), between(0, forks, forks // 2))
    follow = {
        "for k": exactly(graph.n * one_class),
        "if work.marks": percent(25),
        "if c_in": between(0, 1, one_class),
        "if distance": percent(90),
        "for edge": between(0, degree, degree),
        "if 0 <= j": between(0, 1, one_class),
    }
    sources = between(1, shape.capacity)
    # A search has about log n levels. A long path takes more rounds.
    rounds = between(0, shape.capacity, 1 + graph.log_n // stride)
    routines: dict[str, Known] = {
        "bbrs": lines({"for first_level": between(1, stride, Fraction(3, 2))}),
        "keep_levels": lines({"while before": rounds}),
        "keep_level": lines(
            {
                "for c_out": between(1, classes, classes),
                "for k": between(1, shape.class_size, shape.class_size),
                "if work.marks": percent(10),
            }
        ),
        "mark_within": lines({"for k": sources, "if work.kept": exactly(one_class)}),
        "spread": Behaviour({}, spread),
        "follow_edges": lines(follow),
    }
    return Facts(routines=routines)


def walks(graph: GraphSize, classes: int) -> Facts:
    """The first and last classes are those of s and t, so the classes are not met evenly."""
    size = -(-graph.n // classes)
    push = {
        "for k": between(0, size, ratio(graph.n, classes)),
        "for edge": between(0, ratio(graph.edges, size), ratio(graph.edges, graph.n)),
        "if v //": between(0, 1, ratio(1, classes)),
    }
    routines = {"push_weights": lines(push)}
    return Facts(routines=routines)
