"""The two promises, held against what each released commit showed and saved."""

import json
import pickle
import runpy
import shutil
import zlib
from base64 import urlsafe_b64decode
from pathlib import Path

import pytest
import surface
from command_line import catalytic as command

import catalytic
from catalytic.analysis import read_sweep

SAMPLES = Path(__file__).parents[1] / "samples"
RELEASES = ("1bb0534", "468616b")


def shown(part):
    """That part of each release's surface."""
    surfaces = (json.loads((SAMPLES / commit / "surface.json").read_text()) for commit in RELEASES)
    return [item for each in surfaces for item in each.get(part, {}).items()]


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
    assert [name for name, _ in shown("names") if name not in now] == []
    assert [n for n, old in shown("names") if not still_accepts(old, now[n])] == []


@pytest.mark.parametrize(
    "changed", [lambda b, a=1: 0, lambda a: 0, lambda a, b=2: 0, lambda a, b=1, *, c: 0]
)
def test_a_changed_signature_is_noticed(changed):
    old = surface.parameters(lambda a, b=1: 0)
    assert still_accepts(old, surface.parameters(lambda a, b=1, c=2: 0))
    assert not still_accepts(old, surface.parameters(changed))


def test_every_released_command_takes_its_released_arguments_and_flags():
    now = surface.commands()
    for path, old in shown("commands"):
        assert now[path]["arguments"][: len(old["arguments"])] == old["arguments"], path
        assert set(now[path]["required"]) <= set(old["required"]), path
        assert old["flags"].items() <= now[path]["flags"].items(), path


def test_every_released_json_field_is_there():
    now = surface.json_fields()
    assert all(set(old) <= set(now[name]) for name, old in shown("json_fields"))


@pytest.mark.parametrize("part", [surface.programs, surface.meters])
def test_the_built_in_programs_have_their_released_instructions_and_meters(part):
    now, released = part(), shown(part.__name__)
    assert released and [(name, now[name]) for name, _ in released] == released


@pytest.mark.parametrize(
    ("file", "step", "answer"),
    [
        ("1bb0534/stconn.json", 20_000, True),
        ("1bb0534/frechet.json", 9000, 5.0),
        ("468616b/random-walk.json", 200, 0.5),
        ("468616b/tree-evaluation.json", 900, 1),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_released_position_opens_and_runs_on(file, step, answer):
    session = catalytic.debug(position=SAMPLES / file)
    saved = json.loads((SAMPLES / file).read_text())
    assert session.steps == step and list(session.breakpoints.values()) == saved["breakpoints"]
    assert session.seek(None).answer == answer


@pytest.mark.parametrize("saved", ["1bb0534/lcs.jsonl", "468616b/random-walk.jsonl"])
def test_a_released_sweep_is_resumed_without_measuring_again(saved, tmp_path):
    file = Path(shutil.copy(SAMPLES / saved, tmp_path))
    command("sweep", file.stem, "--n", "2,3", "--algorithm", "all", "-o", file)
    assert file.read_bytes() == (SAMPLES / saved).read_bytes()
    assert [row["correct"] for row in read_sweep(file)] == [True] * 6


def test_a_released_tree_file_has_its_value():
    assert catalytic.evaluate_tree(SAMPLES / "tree_v1.json").answer == 1


def test_a_released_link_holds_a_program_that_still_runs(tmp_path):
    """tests/stepping/test_playground.py opens the same link in a browser."""
    packed = (SAMPLES / "playground_link_v1.txt").read_text().strip().partition("program=1.")[2]
    (file := tmp_path / "linked.py").write_bytes(zlib.decompress(urlsafe_b64decode(packed + "==")))
    assert catalytic.run(runpy.run_path(str(file))["main"]).answer == [42]


def test_a_field_can_do_all_that_it_could():
    field = catalytic.GF(8)
    assert field == 8 and 8 == field and isinstance(field, int) and {8: "found"}[field]  # noqa: SIM300
    assert (field - 1, field.bit_length(), len(range(field)), json.dumps(field)) == (7, 4, 8, "8")
    assert (repr(field), str(field), f"{field}", field.polynomial) == ("GF(8)", "8", "8", 11)
    assert (int(field(5)), int(field.generator), tuple(field.elements)) == (5, 2, (0, 7))
    assert repr(pickle.loads(pickle.dumps(field))) == "GF(8)"


def test_a_breakpoint_on_a_line_that_has_moved_is_reported(tmp_path):
    with pytest.warns(UserWarning, match="was left out") as notes:
        session = catalytic.debug(position=SAMPLES / "1bb0534/lines.json")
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
