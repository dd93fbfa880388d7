import json
import shutil

import pytest

import catalytic
from catalytic import InputError
from catalytic.machine.stepping.stepper import inside


def test_a_position_reopens_at_the_same_state_without_its_tape_file(tmp_path):
    (tape := tmp_path / "tape").write_bytes(bytes(range(256)) * 9)
    stepper = catalytic.debug("edit-distance", "añb", "b\n", tape=tape, seed=4, max_steps=9999)
    stepper.break_at("inverse(inner)", "span == 1")
    stepper.watch("r[1]")
    stepper.seek(3000).save(saved := tmp_path / "p.json")
    tape.unlink()
    again = catalytic.debug(position=saved, engine="reference")
    assert inside(again)[1] == inside(stepper)[1] and again.breakpoints == stepper.breakpoints
    assert again.seek(None).steps == 9999


@pytest.mark.filterwarnings("ignore:the instructions have changed")
def test_the_kept_samples_open(samples, multiply):
    assert catalytic.debug(position=samples / "position_v1.json").steps == 2500
    own = catalytic.debug(multiply["main"], position=samples / "position_own_v1.json")
    assert own.steps == 1104 and own.tapes.initial == b"\xff" * 28
    assert list(own.breakpoints.values()) == ["break scale_into", "watch r[2]"]


def test_opening_never_executes_the_file_that_a_position_names(cli, own, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "position_program.py").write_text("open('ran', 'w').close()")
    own.save("p.json")
    status, _, errors = cli("debug", "open", "p.json")
    assert status == 2 and "'position_program.py'" in errors and "name that program" in errors
    assert not (tmp_path / "ran").exists()


def test_a_program_may_move_and_gain_comments_but_not_change(cli, own, samples, tmp_path):
    own.seek(99).save(saved := tmp_path / "p.json")
    source = (samples / "position_program.py").read_text()
    (moved := tmp_path / "moved.py").write_text("# a comment\n" + source)
    assert cli("debug", "open", saved, moved)[1].startswith("step 99:")
    (changed := tmp_path / "changed.py").write_text(source.replace("k * x", "k * x + 1"))
    status, _, errors = cli("debug", "open", saved, changed)
    assert status == 2 and "go to step 99" in errors


def test_saving_replaces_only_a_position_that_is_no_input(own, multiply, samples, tmp_path):
    own.save(saved := tmp_path / "p.json")
    own.step().save(saved)
    with pytest.raises(InputError, match="an input of this run"):
        catalytic.debug(multiply["main"], position=saved).save(saved)
    other = shutil.copy(samples / "position_program.py", tmp_path / "mine.py")
    (link := tmp_path / "link.json").symlink_to(other)
    for target, message in [
        (other, "not a saved position"),
        (link, "not a saved position"),
        (tmp_path, "not a plain file"),
        (tmp_path / "no" / "p.json", "folder does not exist"),
        ("a\0b", "cannot write"),
    ]:
        with pytest.raises(InputError, match=message):
            own.save(target)
    assert other.read_bytes() == (samples / "position_program.py").read_bytes()
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.filterwarnings("ignore:the instructions have changed")
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "format version 2"),
        ({"format": "other"}, "not a saved position: its `format` is 'other'"),
        ({"options": {"epsilon": "n/a"}}, "position's input does not fit edit-distance: epsilon"),
        ({"step": "7"}, "`step`"),
        ({"step": -7}, "at least 0"),
        ({"tape": "*"}, "`tape`"),
        ({"problem": "os.system"}, "must be one of"),
        ({"instance": []}, "does not fit"),
        ({"options": {"colour": 1}}, "colour"),
        ({"limits": {"steps": "many"}}, "a limit"),
        ({"seed": -1}, "the seed"),
    ],
)
def test_a_damaged_position_is_refused(samples, tmp_path, change, message):
    content = json.loads((samples / "position_v1.json").read_text())
    (damaged := tmp_path / "p.json").write_text(json.dumps(content | change))
    with pytest.raises(InputError, match=message):
        catalytic.debug(position=damaged)


def test_a_position_that_lost_a_part_is_refused(own, multiply, tmp_path):
    own.save(path := tmp_path / "p.json")
    whole = json.loads(path.read_text())
    for content, message in [
        (whole | {"tape": whole["tape"][:4]}, "3 bytes of 28"),
        ({key: value for key, value in whole.items() if key != "seed"}, "no `seed`"),
    ]:
        path.write_text(json.dumps(content))
        with pytest.raises(InputError, match=message):
            catalytic.debug(multiply["main"], position=path)


@pytest.mark.parametrize("data", [b"", b"\xff\x00\x01", b"[]", b"[" * 100_000])
def test_other_files_are_no_positions(tmp_path, data):
    (path := tmp_path / "p.json").write_bytes(data)
    with pytest.raises(InputError, match="not a saved position"):
        catalytic.debug(position=path)


def test_changed_instructions_of_a_built_in_problem_give_a_warning(samples, tmp_path):
    content = json.loads((samples / "position_v1.json").read_text()) | {"fingerprint": "0"}
    (path := tmp_path / "p.json").write_text(json.dumps(content), encoding="utf-16")
    with pytest.warns(UserWarning, match="instructions have changed"):
        assert catalytic.debug(position=path).steps == 2500


def test_a_breakpoint_follows_a_line_of_the_library_that_has_moved(tmp_path):
    stepper = catalytic.debug("formula", "3 * 5")
    stepper.break_at("add_one")
    stepper.break_at(number := stepper.resume().line.number, "x >= 0")
    stepper.save(file := tmp_path / "p.json")
    file.write_text(file.read_text("utf-8").replace(f".py:{number} ", ".py:7 "), "utf-8")
    assert catalytic.debug(position=file).breakpoints == stepper.breakpoints
