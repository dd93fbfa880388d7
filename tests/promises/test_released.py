"""The two promises, held against what commit 1bb0534 showed and saved."""

import json
import shutil
from pathlib import Path

import pytest
import surface
from command_line import catalytic as command

import catalytic
from catalytic.analysis import read_sweep

SAMPLES = Path(__file__).parents[1] / "samples" / "1bb0534"
RELEASED = json.loads((SAMPLES / "surface.json").read_text())


def still_accepts(old, new):
    """Whether each call that fitted the parameters `old` fits `new`, and means the same."""
    in_order = [[p[:2] for p in side if p[1].startswith("POSITIONAL")] for side in (old, new)]
    now = {p[0]: p for p in new}
    kept = all(p[0] in now and (p[2] or now[p[0]] == p) for p in old if "VAR" not in p[1])
    needed = {p[0] for p in new if p[2] and "VAR" not in p[1]}
    rest = {p[1] for p in old if "VAR" in p[1]} <= {p[1] for p in new}
    same_order = in_order[1][: len(in_order[0])] == in_order[0]
    return kept and rest and same_order and needed <= {p[0] for p in old if p[2]}


def test_every_released_name_takes_its_released_arguments():
    now = surface.names()
    assert RELEASED["names"].keys() <= now.keys()
    assert [n for n, old in RELEASED["names"].items() if not still_accepts(old, now[n])] == []


@pytest.mark.parametrize(
    "changed", [lambda b, a=1: 0, lambda a: 0, lambda a, b=2: 0, lambda a, b=1, *, c: 0]
)
def test_a_changed_signature_is_noticed(changed):
    old = surface.parameters(lambda a, b=1: 0)
    assert still_accepts(old, surface.parameters(lambda a, b=1, c=2: 0))
    assert not still_accepts(old, surface.parameters(changed))


def test_every_released_command_takes_its_released_arguments_and_flags():
    now = surface.commands()
    for path, old in RELEASED["commands"].items():
        assert now[path]["arguments"][: len(old["arguments"])] == old["arguments"], path
        assert set(now[path]["required"]) <= set(old["required"]), path
        assert old["flags"].items() <= now[path]["flags"].items(), path


def test_every_released_json_field_is_there():
    now = surface.json_fields()
    assert all(set(old) <= set(now[name]) for name, old in RELEASED["json_fields"].items())


def test_the_built_in_programs_have_their_released_instructions():
    assert surface.programs() == RELEASED["programs"]


@pytest.mark.parametrize(
    ("file", "step", "answer"), [("stconn.json", 20_000, True), ("frechet.json", 9000, 5.0)]
)
@pytest.mark.filterwarnings("error")
def test_a_released_position_opens_and_runs_on(file, step, answer):
    session = catalytic.debug(position=SAMPLES / file)
    saved = json.loads((SAMPLES / file).read_text())
    assert session.steps == step and list(session.breakpoints.values()) == saved["breakpoints"]
    assert session.seek(None).answer == answer


def test_a_released_sweep_is_resumed_without_measuring_again(tmp_path):
    shutil.copy(SAMPLES / "lcs.jsonl", file := tmp_path / "lcs.jsonl")
    command("sweep", "lcs", "--n", "2,3", "--algorithm", "all", "-o", file)
    assert file.read_bytes() == (SAMPLES / "lcs.jsonl").read_bytes()
    assert [row["correct"] for row in read_sweep(file)] == [True] * 6


def test_a_breakpoint_on_a_line_that_has_moved_is_reported(tmp_path):
    with pytest.warns(UserWarning, match="was left out") as notes:
        session = catalytic.debug(position=SAMPLES / "lines.json")
    assert len(notes) == 2 and session.steps == 3000
    assert list(session.breakpoints.values()) == ["break push"]

    # A line of the library is kept only while it reads as it did.
    session.break_at(session.seek(3000).step().line.number)
    session.save(file := tmp_path / "line.json")
    assert catalytic.debug(position=file).breakpoints == {
        1: "break push",
        2: session.breakpoints[2],
    }
    saved = json.loads(file.read_text())
    file.write_text(json.dumps(saved | {"lines": dict.fromkeys(saved["lines"], "pass")}))
    with pytest.warns(UserWarning, match="no longer the one that was saved"):
        assert len(catalytic.debug(position=file).breakpoints) == 1
