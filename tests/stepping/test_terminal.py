import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from catalytic.debugger.commands import Commands
from catalytic.debugger.completion import Completions

NEED_A_CALL = ("up", "down", "list", "disassemble", "locals")


@pytest.fixture
def debug(cli, samples):
    return lambda script: cli("debug", samples / "position_program.py", stdin=script)


def test_a_conversation_from_a_pipe(debug):
    status, out, errors = debug(
        "\ufeffbreak scale_into if k == 3\r\n\n# a comment\ncontinue\nwhere\nprint k + 1\nnext\n"
        "back\nup\np scratch\ngoto 7\nstepi 3\nbacki\ngoto -2\nclear\nc\nquit\nstep\n"
    )
    assert (status, errors) == (0, "")
    replies = dict(part.partition("\n")[::2] for part in out.split("(catalytic) "))
    assert "scale_into(out=r[2], x=r[1], k=3) at position_program.py:12" in replies["continue"]
    assert ">  2 scale_into(" in replies["where"] and "0 main()" in replies["where"]
    assert replies["print k + 1"] == "4\n"
    assert replies["back"] == replies["continue"] != replies["next"]
    assert replies["p scratch"].startswith("r[2] = τ + 0")
    moves = ("goto 7", "stepi 3", "backi", "goto -2")
    assert [replies[move].split(":")[0] for move in moves] == [f"step {k}" for k in (7, 10, 9, 7)]
    assert "restored" in replies["c"] and "answer: [0]" in replies["c"]
    assert "step" not in replies


def test_every_command_works_at_the_start_the_middle_and_the_end(own):
    commands = Commands(own)
    needs = {"goto": "5", "watch": "r[0]", "print": "dirty"}
    own.watch("r[0]")
    for step in (0, own.resume().steps, None):
        for command in commands.all:
            name = command.names[0]
            if name not in ("quit", "save", "clear", "blame") and (
                step is not None or name not in NEED_A_CALL
            ):
                own.seek(step)
                assert list(command.run(needs.get(name, "")))


def test_tapes_shows_all_five_and_marks_what_differs(debug):
    _, out, _ = debug("watch r[0]\nc\ntapes\nregisters\n")
    for tape in ("input", "output", "work", "address", "catalytic"):
        assert f"\n{tape} tape: " in out
    differing = int(out.split(" differ from")[0].split()[-1])
    assert out.count("^") == differing > 0 and "τ₀ − 5·τ₂" in out
    assert 60 < max(len(row) for row in out.splitlines() if row.replace(" ", "").isdecimal()) <= 80


def test_bad_commands_are_reported_and_the_rest_still_run(debug):
    status, out, errors = debug(b"stpe\ngoto soon\nprint\n\xff\nbreak 1\ngoto end\nlist\ngoto 3\n")
    assert "use `goto start`" in debug("restart\n")[2]
    assert status == 2 and "step 3:" in out
    assert errors.count("error:") == 6 and "did you mean `step`" in errors


def test_blame_after_a_failed_restoration(cli, tmp_path):
    (file := tmp_path / "leak.py").write_text(
        "from catalytic import Tape, driver\ntape = Tape(8)\n@driver\ndef main():\n"
        "    tape[5] ^= 1  # \x1b[2J\n    tape[1] ^= 1\n    tape[1] ^= 1\n"
    )
    _, out, _ = cli("debug", file, "--tape", "zeros", stdin="continue\nblame\nprint \x1b[2J\n")
    assert "not restored" in out and "changes bit 5 from 0 to 1" in out
    assert "leak.py:5" in out and "\\x1b[2J" in out and "\x1b" not in out


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("whe", ["where"]),
        ("b mul", ["multiply_into"]),
        ("p 1+unh", ["unhealthy_list"]),
        ("n x", []),
    ],
)
def test_completion(own, typed, offered):
    found = Completions(Commands(own)).get_completions(Document(typed), CompleteEvent())
    assert [completion.text for completion in found] == offered


def test_a_bare_expression_is_printed_unless_it_names_a_command(cli, samples):
    script = "b scale_into\nc\nk + 1\nr[0]\n!r[0]\nout\nkk\n"
    status, out, errors = cli("debug", samples / "position_program.py", stdin=script)
    assert "k + 1\n6\n" in out and out.count("r[0] = τ + 0") == 2 and "out\nstep " in out
    assert status == 2 and "there is no command `kk`" in errors
