"""Walks that follow weights, against powers of the transition matrix."""

import random
import warnings
from fractions import Fraction
from itertools import islice
from pathlib import Path

import networkx
import numpy
import pandas
import pytest
import scipy.io
import scipy.sparse
import sympy
from command_line import in_process as command

import catalytic
from catalytic import InputError, InputWarning, random_walk
from catalytic.analysis import predict, verify
from catalytic.analysis.measure import measure
from catalytic.analysis.verification.hostile import hostile_tapes
from catalytic.programs.walks.problem import RANDOM_WALK

pytestmark = pytest.mark.filterwarnings("error")
CHAIN = numpy.array([[0.9, 0.1], [0.5, 0.5]])
EDGES = [(0, 0, 0.9), (0, 1, 0.1), (1, 0, 0.5), (1, 1, 0.5)]
NINE_TO_ONE = [("a", "b", 9), ("a", "c", 1)]


def first_step(graph, s=0, t=1, **options):
    quick = {"length": 1, "error": 1e-6, "algorithm": "table", "engine": "reference"}
    return round(random_walk(graph, s, t, **quick | options).answer, 4)


def network(edges, kind=networkx.DiGraph):
    (graph := kind()).add_weighted_edges_from(edges)
    return graph


@pytest.fixture
def saved(tmp_path):
    def write(text, name="chain.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("seed", range(9))
def test_the_estimate_is_near_and_the_meters_are_as_predicted_on_hostile_tapes(seed):
    """The heaviest weights are rounded, some of them to 0."""
    draw = random.Random(seed)
    n, heaviest = draw.randint(2, 7), [3, 100, 10**30][seed % 3]
    pairs = [(u, v) for u in range(n) for v in range(n) if draw.random() < 0.7]
    edges = [(u, v, draw.randint(1, draw.choice([2, heaviest]))) for u, v in pairs]
    instance = range(n), edges, draw.randrange(n), draw.randrange(n)
    options = {"length": draw.randrange(1, 5), "error": draw.choice([0.1, 0.02])}
    matrix = sympy.zeros(n)
    for u, v, weight in edges:
        matrix[u, v] = weight
    for u in range(n):
        matrix[u, :] = matrix[u, :] / total if (total := sum(matrix[u, :])) else sympy.eye(n)[u, :]
    exact = (matrix ** options["length"])[instance[2:]]
    for algorithm in RANDOM_WALK.algorithms:
        job = RANDOM_WALK.job(*instance, algorithm=algorithm, **options)
        assert job.solve() == pytest.approx(float(exact), abs=1e-15)
        predicted = predict("random-walk", *instance, algorithm=algorithm, **options)
        tapes = islice(hostile_tapes(job.plan.program, seed), 6 * (algorithm == "cook-pyne"))
        for tape in ("zeros", *tapes):
            result = measure(job, tape=tape, seed=seed)
            assert abs(sympy.Rational(result.details["share"]) - exact) <= options["error"]
            for meter in ("steps", "work_bits", "catalytic_bits", "address_bits"):
                assert getattr(result, meter) in getattr(predicted, meter), (algorithm, meter)


@pytest.mark.parametrize("weights", [(1, 2), (1, 9, 3), (5, 1, 1, 30)])
def test_each_halving_misdirects_at_most_three_half_walks_wherever_the_rotor_starts(weights):
    edges = [(0, v, weight) for v, weight in enumerate(weights)]
    job = RANDOM_WALK.job(weights, edges, 0, 1, length=1, error=0.25)
    walks, width = (job.plan.parameters[name] for name in ("walks", "register_bits"))
    for start in range(1 << width):
        share = Fraction(measure(job, tape=bytes([start, 0, 0])).details["share"])
        misdirected = walks * abs(share - Fraction(weights[1], sum(weights)))
        assert misdirected <= 1.5 * (len(weights) - 1).bit_length()


def test_every_tape_of_a_small_chain_is_restored():
    found = verify("random-walk", CHAIN, 0, 1, length=1, error=0.5)
    assert found.verdict == "exhausted" and found.parameters["weight_bits"] == 4


def test_a_dense_chain_of_floats():
    matrix = numpy.random.default_rng(0).dirichlet([0.2] * 12, size=12)
    exact = numpy.linalg.matrix_power(matrix, 3)[0, 5]
    for algorithm in RANDOM_WALK.algorithms:
        result = random_walk(matrix, 0, 5, length=3, error=0.005, algorithm=algorithm, seed=0)
        assert result.answer == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize(
    "graph",
    [
        CHAIN,
        CHAIN.tolist(),
        CHAIN.astype("float32"),
        scipy.sparse.csr_array(CHAIN),
        scipy.sparse.dok_array(CHAIN),
        pandas.DataFrame(CHAIN),
        pandas.DataFrame(EDGES, columns=["from", "to", "p"]),
        network(EDGES),
        EDGES,
        [(u, v, {"weight": weight}) for u, v, weight in EDGES],
        {0: {0: Fraction(9, 10), 1: Fraction(1, 10)}},
        {0: [(0, 0.9), (1, 0.1)]},
        networkx.to_dict_of_dicts(network(EDGES)),
    ],
)
def test_python_chances_are_followed(graph):
    assert first_step(graph) == 0.1


@pytest.mark.parametrize(
    "text",
    [
        "0.9 0.1\n0.5 0.5\n",
        "9/10 1/10\n1/2 1/2\n",
        "90%,10%\n0%,100%\n",
        "0,9;0,1\n0,5;0,5\n",
        ",0,1\n0,0.9,0.1\n1,0.5,0.5\n",
        "from,to,time,probability\n0,0,7,0.9\n0,1,8,0.1\n0,2,9,0\n",
        "0 0 {'weight': 0.9}\n0 1 {'colour': 'red', 'weight': 0.1}\n1 0 {}\n",
        "| from | to | chance |\n|:-|:-|-:|\n| 0 | 0 | .9 |\n| 0 | 1 | .1 |\n",
    ],
)
def test_written_chances_are_followed(text, saved):
    assert first_step(saved(text)) == 0.1


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (networkx.write_graphml, "g.graphml"),
        (networkx.write_gml, "g.gml"),
        (networkx.write_edgelist, "g.txt"),
        (networkx.write_weighted_edgelist, "g.txt"),
        (networkx.write_multiline_adjlist, "g.adjlist"),
    ],
)
def test_weights_that_are_no_chances_need_the_option(write, name, tmp_path):
    write(network(NINE_TO_ONE), file := tmp_path / name)
    assert first_step(file, "a", "c", weighted=True) == 0.1
    assert first_step(file, "a", "c", weighted=False) == 0.5
    with pytest.warns(InputWarning, match="ignores the weights.*--weighted"):
        assert first_step(file, "a", "c") == 0.5


@pytest.mark.parametrize("matrix", [CHAIN, scipy.sparse.coo_array(CHAIN)])
def test_matrix_market_has_weights(matrix, tmp_path):
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix)
    assert first_step(tmp_path / "m.mtx", 1, 2) == 0.1


@pytest.mark.parametrize(
    ("graph", "options", "expected"),
    [
        (numpy.array([[9, 1], [5, 5]]), {}, 0.1),
        ([(0, 1, 1), (0, 2, 4), (0, 2, 5)], {"layout": "edges"}, 0.1),  # repeats add up
        (network([(1, 0, 1), (2, 0, 4), (0, 2, 5)], networkx.MultiGraph), {}, 0.1),
        (network([(0, 0, 9), (1, 0, 1)], networkx.Graph), {}, 0.1),  # a loop counts once
        (numpy.array([[9, 1], [1, 0]]), {"undirected": True}, 0.1),
        (networkx.DiGraph([(0, 1), (0, 2, {"weight": 9})]), {}, 0.1),
        ([(0, 1, 0)], {}, 0),  # no way out
        ([(0, 1, 5, 1), (0, 2, 5, 9), (1, 1, 1, 1)], {"columns": [1, 2, 4]}, 0.1),
    ],
)
def test_corner_cases(graph, options, expected):
    assert first_step(graph, weighted=True, **options) == expected


def test_three_by_three_whole_numbers_may_also_be_edges():
    with pytest.warns(InputWarning, match='layout="edges"'):
        assert first_step(numpy.array([[0, 1, 9], [1, 0, 0], [5, 5, 0]]), weighted=True) == 0.1


def test_equal_chances_keep_the_unweighted_program():
    even = random_walk([[0.5, 0.5], [0, 1.0]], 0, 1, engine="reference", length=2, error=0.2)
    plain = random_walk({0: [0, 1], 1: [1]}, 0, 1, engine="reference", length=2, error=0.2)
    assert (even.steps, even.parameters) == (plain.steps, plain.parameters)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (CHAIN.T, {}, "columns sum to 1 and the rows do not"),
        ([(0, 1, -1), (0, 0, 2)], {"weighted": True}, "from 0 to 1 is negative"),
        ([(0, 1, -0.5), (0, 0, 1.5)], {"layout": "edges"}, "negative"),
        ([(0, 1, 2), (0, 0, float("nan"))], {"weighted": True}, "not a finite number"),
        ([(0, 1)], {"weighted": True}, "needs weights"),
        (CHAIN, {"weighted": "yes"}, "True, False or None"),
    ],
)
def test_weights_that_cannot_be_followed_are_refused(graph, options, message):
    with pytest.raises(InputError, match=message):
        first_step(graph, **options)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("from,to,probability\na,b,0.3\na,c,0.1\n", (), "out of 'a' sum to 0.4"),
        ("a b 3\na c -1\n", (), "to 'c' is negative"),
        (",a,c\na,0.9,0.5\nc,0.1,0.5\n", ("--weighted",), "columns sum to 1"),
    ],
)
def test_doubtful_weights_get_a_note(text, flags, message, saved):
    with warnings.catch_warnings(record=True, action="always") as notes:
        first_step(saved(text), "a", "c", weighted=bool(flags) or None)
    assert [message in str(note.message) for note in notes] == [True]


def test_a_kept_position_opens_with_its_weights():
    kept = Path(__file__).parents[2] / "samples" / "position_weighted_v1.json"
    assert catalytic.debug(position=kept).seek(None).answer == pytest.approx(0.1, abs=0.05)


def test_every_command_takes_weights(saved, tmp_path):
    job = "random-walk", saved(",sun,rain\nsun,0.9,0.1\nrain,0.5,0.5\n"), "sun", "rain"
    job += "--length", 1, "--error", 0.05
    assert "weight_bits=4" in command("run", *job)
    assert "disagree" not in command("compare", *job, "--seed", 0)
    assert "Wrote" in command("view", *job, "-o", tmp_path / "page.html")
    command("debug", *job, stdin=f"goto 90\nsave {tmp_path / 'here.json'}\n")
    answer = catalytic.debug(position=tmp_path / "here.json").seek(None).answer
    assert answer == pytest.approx(0.1, abs=0.05)
    assert "weight_bits=5" in command("run", "random-walk", "--n", 4, "--weighted")
