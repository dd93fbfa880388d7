"""`predict` and `verify` take the inputs of the problem's own function."""

from pathlib import Path

import networkx
import pytest

import catalytic
from catalytic import InputError
from catalytic.analysis import predict, verify

DATA = Path(__file__).parents[2] / "examples" / "data"
PATH = [("a", "b"), ("b", "c")]


@pytest.mark.parametrize(
    ("name", "instance", "options"),
    [
        ("stconn", (PATH, "a", "c"), {"algorithm": "bfs"}),
        ("stconn", (networkx.Graph(PATH), "c", "a"), {"algorithm": "savitch"}),
        ("stconn", (PATH, "c", "a"), {"algorithm": "bfs", "undirected": True}),
        ("random-walk", (DATA / "board.txt", "start", "goal"), {"length": 2, "error": 0.3}),
        ("frechet", (DATA / "p.csv", str(DATA / "q.csv")), {"algorithm": "two-row"}),
        ("formula", ("2 * 3",), {}),
        ("tree-evaluation", (DATA / "tree.json",), {"algorithm": "pebbling"}),
    ],
)
def test_they_take_what_debug_takes(name, instance, options):
    steps = catalytic.debug(name, *instance, engine="reference", **options).seek(None).steps
    assert steps in predict(name, *instance, **options).steps
    assert verify(name, *instance, samples=1, engine="reference", **options).passed


def test_they_still_take_an_instance_as_it_is_saved():
    saved = predict("stconn", "abc", [(0, 1), (1, 2)], 0, 2)
    assert saved.steps == predict("stconn", PATH, "a", "c").steps
    assert predict("frechet", [["1/3", "2"]]).steps == predict("frechet", [[1, 6]]).steps


@pytest.mark.parametrize("function", [predict, verify])
@pytest.mark.parametrize(
    ("instance", "message"),
    [((PATH, "a", "d"), "no vertex 'd'"), (("abc", [], 0, 3), "none at"), ((PATH, "a"), "not fit")],
)
def test_a_bad_input_gets_the_message_of_its_form(function, instance, message):
    with pytest.raises(InputError, match=message):
        function("stconn", *instance)
