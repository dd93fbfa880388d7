"""Every connectivity algorithm, against networkx and matrix powers."""

import itertools
import json
import random

import networkx as nx
import numpy as np
import pytest
from shapes import cook_pyne_primes, shape_of

import catalytic
from catalytic import InputError, OverBudget
from catalytic.analysis.budget import expected_steps
from catalytic.analysis.measure import measure, start
from catalytic.programs.connectivity import STCONN

TAPES = ("random", "ones", "zeros", "mixed")


def digraph(n, edges):
    graph = nx.empty_graph(n, nx.DiGraph)
    graph.add_edges_from(edges)
    return graph


# Seven vertices and six edges each, so that an algorithm is compiled once for all of them.
GRAPHS = [
    digraph(7, itertools.pairwise([3, 0, 6, 1, 5, 2, 4])),
    digraph(7, nx.cycle_graph(6, nx.DiGraph).edges),
    digraph(7, [(0, 1), (0, 2), (1, 3), (2, 3), (3, 6), (4, 6), (5, 5)]),
    *(nx.gnm_random_graph(7, 6, seed, directed=True) for seed in (1, 2)),
]


def walk_count(graph, s, t, length):
    """The walks of that length in the graph with one loop at each vertex."""
    matrix = nx.to_numpy_array(graph, dtype=int) | np.eye(len(graph), dtype=int)
    return np.linalg.matrix_power(matrix.astype(object), length)[s, t]


@pytest.mark.parametrize(
    "options",
    [
        *({"algorithm": algorithm} for algorithm in STCONN.algorithms),
        {"deterministic": True, "prune": True, "fewer_primes": True},
        {"walk_length": 4, "classes": 3, "prune": True},
        {"walk_length": 1, "classes": 1},
        {"algorithm": "cook-pyne", "deterministic": True},
        {"algorithm": "bbrs", "walk_length": 4, "classes": 3},
        {"algorithm": "bbrs", "walk_length": 1},
    ],
    ids=str,
)
def test_agrees_with_networkx_on_every_pair(options):
    # By default a run is first predicted, which takes longer than these runs do.
    unpredicted = {"max_steps": 10**12, "fast_forward": False}
    for graph in GRAPHS:
        for seed, (s, t) in enumerate(itertools.product(graph, graph)):
            how = {"tape": TAPES[seed % 4], "seed": seed, **(unpredicted if s else {})}
            result = catalytic.stconn(graph, s, t, **how, **options)
            assert result.answer is nx.has_path(graph, s, t)
            assert result.restored


@pytest.mark.parametrize("options", [{}, {"walk_length": 8, "classes": 2}], ids=str)
def test_bbrs_finds_a_first_level_that_fits(options):
    # The hub's many neighbours overflow the list unless their level is skipped.
    for depth in range(1, 9):
        edges = [(k, k + 1) for k in range(depth)] + [(depth, v) for v in range(depth + 1, 18)]
        graph = digraph(21, [*edges, (17, 18), (18, 19)])
        for t in graph:
            assert catalytic.stconn(graph, 0, t, algorithm="bbrs", **options).answer is (t < 20)


@pytest.mark.parametrize("algorithm", STCONN.algorithms)
def test_the_smallest_graphs(algorithm):
    assert catalytic.stconn({"a": []}, "a", "a", algorithm=algorithm).answer is True
    assert catalytic.stconn({1: [1], 2: []}, 1, 2, algorithm=algorithm).answer is False
    assert catalytic.stconn([(1, 2), (1, 2)], 1, 2, algorithm=algorithm).answer is True


@pytest.mark.parametrize(
    ("options", "length"),
    [
        ({}, 2 * 8),
        ({"walk_length": 4, "classes": 3, "prune": True}, 4 * 2),
        ({"algorithm": "cook-pyne"}, 6),
    ],
    ids=str,
)
def test_the_residue_is_the_number_of_walks(options, length):
    for seed, graph in enumerate(GRAPHS):
        for t in range(1, 7):
            details = catalytic.stconn(graph, 0, t, seed=seed, tape="mixed", **options).details
            assert details["walks_mod_prime"] == walk_count(graph, 0, t, length) % details["prime"]


def test_long_and_short_make_the_calls_of_the_lemmas():
    result = catalytic.stconn(GRAPHS[0], 3, 4, seed=0)
    assert result.counters["short_calls"] == 4 * 8**2
    assert result.counters["base_cases"] == 256 * 4 * 2**2 * 8


@pytest.mark.parametrize("fewer_primes", [False, True])
def test_no_count_passes_its_bound(fewer_primes):
    for n, density in itertools.product((2, 3, 5, 8, 13), (0.2, 0.5, 1)):
        graph = nx.gnp_random_graph(n, density, n, directed=True)
        sizes = {"edges": len(graph.edges), "fewer_primes": fewer_primes}
        shape, layered = shape_of(n, **sizes), cook_pyne_primes(n, **sizes)
        for t in graph:
            assert walk_count(graph, 0, t, 2 * shape.sparse_size) <= 2**shape.count_bits
            assert walk_count(graph, 0, t, n - 1) <= 2**layered.count_bits


def test_a_count_that_the_first_primes_divide_fools_only_a_single_prime():
    # Found by search. 67 and 71 are the first two primes of seven bits.
    edges = [(0, 3), (1, 2), (2, 1), (2, 3), (2, 6), (3, 4), (4, 1), (5, 3), (6, 2), (6, 3)]
    graph = digraph(7, edges)
    assert walk_count(graph, 0, 6, 16) % (67 * 71) == 0
    result = catalytic.stconn(graph, 0, 6, deterministic=True)
    assert (result.answer, result.counters["long_calls"], result.details["prime"]) == (True, 3, 73)
    assert result.random_bits == 0
    fooled = catalytic.stconn(graph, 0, 6, prime=67)
    assert (fooled.answer, fooled.details["guarantee"]) == (False, "no guarantee for this prime")


def test_the_result_says_what_the_answer_is_worth():
    found, missed = (catalytic.stconn(GRAPHS[0], *ends, seed=1) for ends in ((3, 4), (4, 3)))
    assert (found.details["guarantee"], found.details["error_bound"]) == ("certain", 0)
    assert missed.details["guarantee"] == "wrong with probability at most 0.0059"
    assert missed.random_bits == 9  # 3 of 512 primes can divide a count of 48 bits
    sure = catalytic.stconn(GRAPHS[0], 4, 3, deterministic=True, prune=True, fewer_primes=True)
    assert (sure.answer, sure.details["guarantee"]) == (False, "certain")


@pytest.mark.parametrize("n", [2, 9, 64, 1000, 2**64, 2**600, 2**4096], ids=int.bit_length)
def test_the_defaults_err_at_most_once_in_a_hundred(n):
    shape = shape_of(n)
    assert shape.primes.error + shape.set_error() <= 0.01
    assert cook_pyne_primes(n).error <= 0.01
    assert (shape.hashing is not None) == (n >= 2**600)


def test_the_papers_constants_run_end_to_end():
    result = catalytic.stconn([(0, 1), (1, 2)], 0, 2, paper=True, tape="mixed", seed=0)
    wanted = {"walk_length": 2, "classes": 2, "hashes": 3, "hash_size": 24, "sparse_vertices": 128}
    assert wanted.items() <= result.parameters.items()
    assert (result.answer, result.details["expander_degree"]) == (True, 74)


@pytest.mark.parametrize("algorithm", STCONN.algorithms)
def test_the_engines_agree(algorithm):
    job = STCONN.job(range(3), [(0, 1), (1, 2)], 0, 2, algorithm=algorithm, classes=1, prune=True)
    native, reference = (
        start(job, engine=engine, seed=5, tape="mixed").run() for engine in ("native", "reference")
    )
    assert native.output[0] == 1
    assert (native.output, native.meters()) == (reference.output, reference.meters())


@pytest.mark.parametrize("algorithm", STCONN.algorithms)
def test_estimates_are_good_to_a_factor_of_three(algorithm):
    instance = STCONN.sample(12, random.Random(0), "disconnected")
    job = STCONN.job(*json.loads(json.dumps(instance)), algorithm=algorithm)
    result = measure(job, seed=0)
    assert job.plan is STCONN.plan(12, algorithm=algorithm)
    assert result.answer is STCONN.solve(*instance) is False
    assert 1 / 3 < expected_steps(job) / result.steps < 3


def test_samples_and_the_plain_solution():
    for n, family in itertools.product((1, 2, 3, 10), STCONN.families):
        names, edges, s, t = instance = STCONN.sample(n, random.Random(n), family)
        assert len(names) == n
        assert STCONN.solve(*instance) == nx.has_path(digraph(n, edges), s, t)


@pytest.mark.parametrize(
    ("options", "sublinear"),
    [({}, True), ({"paper": True, "deterministic": True}, True), ({"hashed": False}, False)],
)
def test_programs_assemble_at_any_size(options, sublinear):
    n = 2**4096
    assert (STCONN.plan(n, **options).program.catalytic_bits < n) == sublinear


def test_a_hopeless_job_is_refused_before_it_starts():
    with pytest.raises(OverBudget, match="--max-steps"):
        catalytic.stconn(nx.path_graph(4000), 0, 3999, paper=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "dfs"}, "frontier, bfs"),
        ({"walk_length": 3}, "power of two"),
        ({"classes": 0}, "--classes"),
        ({"paper": True, "hashes": 2}, "--paper sets --hashes"),
        ({"hashed": False, "hash_size": 2}, "--no-hashed"),
        ({"beta": 0.5}, "between 0 and 1/2"),
        ({"beta": 0.4}, "below 1/3"),
        ({"prime": 91}, "7 divides 91"),
        ({"prime": 2**61 - 1}, "at most"),
        ({"epsilon": 0}, "epsilon"),
        ({"epsilon": 1e300, "paper": True}, "K can be at most"),
        ({"colours": 2}, "no option `colours`"),
    ],
)
def test_names_a_bad_option(options, message):
    with pytest.raises(InputError, match=message):
        STCONN.job(range(7), [(0, 1)], 0, 1, **options)


def test_refuses_a_position_outside_the_graph():
    with pytest.raises(InputError, match="position 2"):
        STCONN.job("ab", [(0, 2)], 0, 1)
