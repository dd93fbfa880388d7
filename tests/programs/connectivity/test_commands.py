"""Connectivity and formulas from the command line."""

import json
import sys
from pathlib import Path

import pytest

from catalytic.cli import main

DATA = Path(__file__).parents[3] / "examples/data"


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["catalytic", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        return stop.value.code, printed.out + printed.err * bool(stop.value.code)

    return run


@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        (("edges.txt", 1, 6), True),
        (("edges.txt", 1, 7, "--deterministic"), False),
        (("edges.txt", 1, 7, "--undirected", "--algorithm", "savitch"), True),
        (("trains.csv", "Lugano", "Genève", "--header", "--lambda", 1, "--prime", 101), True),
    ],
)
def test_run_stconn(command, arguments, answer):
    status, out = command(
        "run", "stconn", DATA / arguments[0], *arguments[1:], "--seed=0", "--json"
    )
    result = json.loads(out)
    assert (status, result["answer"], result["restored"]) == (0, answer, True)
    assert result["details"]["guarantee"] == "certain"


def test_an_unknown_vertex_gets_a_suggestion(command):
    status, out = command("run", "stconn", DATA / "trains.csv", "Basel", "Zurich")
    assert status == 2 and "Zürich" in out


def test_compare_lists_every_algorithm(command):
    status, out = command("compare", "stconn", DATA / "edges.txt", 1, 6)
    assert status == 0
    assert all(name in out for name in ("frontier", "bfs", "savitch", "bbrs", "cook-pyne"))


def test_run_formula(command):
    status, out = command("run", "formula", "(x + 2) * y", "x=3", "y=-4", "--modulus=101", "--json")
    assert (status, json.loads(out)["answer"]) == (0, 81)
    for values, message in ((["x=1.5"], "as in x=3"), (["x=1", "x=2"], "two values")):
        status, out = command("run", "formula", "x", *values)
        assert status == 2 and message in out
