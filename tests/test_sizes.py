"""A size is checked before what it describes is built."""

import json

import pytest
import scipy.sparse
from command_line import in_process as command

import catalytic
from catalytic import InputError
from catalytic.programs.problem import Problem

TREE = {"format": "catalytic tree", "version": 1, "value_bits": 1, "leaves": [1], "tables": []}


def fail(error):
    def failing(*_, **__):
        raise error

    return failing


def test_a_run_that_cannot_end_is_not_drawn(monkeypatch):
    monkeypatch.setattr(Problem, "sampled", fail(AssertionError("drawn")))
    said = command("run", "formula", "--n", "1e6", "--max-steps", 1000, status=3)
    assert "--n 1,000,000 is predicted to take at least" in said


def test_a_tree_with_too_many_lists_is_not_parsed(tmp_path, monkeypatch):
    (file := tmp_path / "tree.json").write_text(json.dumps(TREE).replace("[]", "[]," * 2_100_000))
    monkeypatch.setattr(json, "loads", fail(AssertionError("parsed")))
    with pytest.raises(InputError, match="2,100,002 lists, more than its leaves"):
        catalytic.evaluate_tree(file)


def test_a_sound_tree_may_have_all_the_lists_that_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr("catalytic.readers.trees.reader.MAX_ITEMS", 3)
    tree = TREE | {"leaves": [1] * 8, "tables": [[[0, 0], [0, 1]]] * 7}
    (file := tmp_path / "tree.json").write_text(json.dumps(tree, indent=1))
    assert catalytic.evaluate_tree(file, algorithm="pebbling", engine="reference").answer == 1


def test_python_inputs_that_take_no_memory_yet():
    with pytest.raises(InputError, match="leaves is longer than"):
        catalytic.evaluate_tree(TREE | {"leaves": range(2**70)})
    with pytest.raises(InputError, match="more than the limit"):
        catalytic.stconn(scipy.sparse.coo_array((10**12, 10**12)), 0, 1)


def test_lack_of_memory_is_reported_as_that(monkeypatch):
    monkeypatch.setattr("catalytic.programs.formulas.tree._tokens", fail(MemoryError))
    assert "out of memory" in command("run", "formula", "1", status=3)


def test_a_value_that_is_too_large_is_named_and_our_source_is_not(tmp_path):
    (file := tmp_path / "tree.json").write_text(json.dumps(TREE | {"value_bits": 62}))
    for named, job in {
        "value_bits = 62": ("tree-evaluation", file),
        "--error 1e-300": ("random-walk", "--n", 4, "--error", 1e-300, "--algorithm", "table"),
        "--modulus 1000000000000": ("formula", "1", "--modulus", "1e12"),
    }.items():
        said = command("run", *job, status=3)
        assert named in said and ".py" not in said
