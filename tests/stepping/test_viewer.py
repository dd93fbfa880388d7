"""What the viewer is told and what a page records. test_browser.py looks at the page itself."""

import base64
import json
import random

import pytest
from pages import recorded

import catalytic
from catalytic import InputError, Shared, Tape, driver, function, random_bits
from catalytic.machine.stepping.stepper import inside
from catalytic.viewer import page, recording, widget


def test_a_short_run_is_recorded_whole_and_agrees_with_the_stepper(cli, own, samples, tmp_path):
    status, out, _ = cli("view", samples / "position_program.py", "-o", tmp_path / "run.html")
    _, moments, statement = recorded(tmp_path / "run.html")
    assert status == 0 and statement in out and "the whole run" in statement
    assert [m["step"] for m in moments] == list(range(own.seek(None).steps + 1))
    assert moments[-1]["stop"]["text"].endswith("restored. Answer: [0]")
    for moment in moments[::9]:
        own.seek(moment["step"])
        difference = int.from_bytes(base64.b64decode(moment["difference"]), "little")
        assert difference == own.tapes.difference
        assert moment["meters"]["work"] == own.tapes.work_bits
        assert moment["meters"]["jumps"] == own.meters.jumps
        assert [call["pc"] for call in moment["stack"]] == [call.pc for call in own.stack]
        shown = [item[:3] for group in moment["registers"] for item in group["items"]]
        assert shown == [[r.name, r.added, r.tau] for r in own.registers]
    assert str(samples) not in json.dumps(recorded(tmp_path / "run.html"))


def test_a_window_is_recorded_to_the_depth_that_fits(few_moments, tmp_path):
    viewer = catalytic.view("edit-distance", "ab", "b", engine="reference")
    statement = viewer.save(path := tmp_path / "run.html", call="total_weight")
    _, moments, _ = recorded(path)
    depth = max(moment["depth"] for moment in moments)
    assert "the first call of total_weight" in statement and f"call depth {depth}," in statement
    dirty = [moment["meters"]["dirty"] for moment in moments]
    assert len(moments) <= 120 and dirty[0] == dirty[-1] == 0 < max(dirty)
    assert viewer.stepper.steps == 0

    statement = viewer.save(path, call="total_weight", depth=depth + 3)
    assert "the start of the first call" in statement and "No more fitted" in statement
    assert f"to {recorded(path)[1][-1]['step']:,} " in statement
    assert "steps 100 to 150 of a longer run: every instruction" in viewer.save(
        path, start=100, stop=150
    )


def test_a_page_of_an_endless_noisy_run_stays_small(monkeypatch, tmp_path):
    monkeypatch.setattr(page, "_RECORDING_BYTES", 5_000)
    monkeypatch.setitem(recording.LONGEST_WINDOW, "reference", 1500)
    tape = Tape(100_000)

    @driver
    def noisy():
        while True:
            tape[random_bits(16), 60] ^= random_bits(60)

    statement = catalytic.view(noisy, engine="reference").save(path := tmp_path / "run.html")
    assert "No more fitted" in statement and path.stat().st_size < 200_000
    scene, moments, _ = recorded(path)
    stepper = catalytic.debug(noisy, seed=0)
    assert scene["tape"]["group"] == 13 and moments[-1]["meters"]["dirty"] > 0
    monkeypatch.setattr(page, "LARGEST", 1000)
    with pytest.raises(catalytic.OverBudget, match="too large"):
        catalytic.view(stepper).save(tmp_path / "other.html", stop=5)


def test_the_output_never_replaces_an_input(cli, samples, tmp_path):
    program = samples / "position_program.py"
    (graph := tmp_path / "edges.txt").write_text("a b\n")
    path = tmp_path / "run.html"
    assert cli("view", program, "-o", path, "--to", 5)[0] == 0
    assert cli("view", program, "-o", path, "--to", 9)[0] == 0
    before = path.read_bytes()
    for arguments, message in [
        ((program, "--tape", path, "-o", path), "an input of this run"),
        (("stconn", graph, "a", "b", "-o", graph), "an input of this run"),
        ((program, "-o", graph), "not a page"),
        ((program, "-o", path, "--from", "1e6"), "before step 1,000,000"),
        ((program, "-o", path, "--from", 9, "--to", 3), "before it starts"),
        ((program, "-o", path, "--call", "nothing"), "no routine `nothing`"),
        ((program, "-o", path, "--call", "heal"), "is not called"),
    ]:
        status, _, errors = cli("view", *arguments)
        assert status == 2 and message in errors
    assert path.read_bytes() == before and graph.read_text() == "a b\n"


def test_a_page_from_a_saved_position(cli, samples, tmp_path):
    status, out, _ = cli(
        "view", "open", samples / "position_v1.json", "--to", 2520, "-o", tmp_path / "a"
    )
    assert status == 0 and "steps 2,500 to 2,520" in out


def test_the_widget_serves_requests_and_follows_python(own, monkeypatch):
    viewer, replies = catalytic.view(own), []
    monkeypatch.setattr(viewer, "send", replies.append)

    def ask(action, **request):
        viewer._handle_custom_msg({"action": action, "id": len(replies), **request}, [])
        assert replies[-1] == {"done": len(replies) - 1}
        return viewer._moment

    assert ask("set", value="break scale_into")["breakpoints"] == [(1, "break scale_into")]
    assert ask("resume")["stop"]["reason"] == "breakpoint" and own.stack[-1].backward
    assert ask("step", by="instruction", backward=True)["step"] == own.steps
    assert ask("seek", value="x")["stop"]["reason"] == ask("dance")["stop"]["reason"] == "refused"
    own.seek(7)
    assert viewer._moment["step"] == 7
    while viewer._history["pending"]:
        ask("sample")
    assert own.steps == 7 and viewer._history["ended"]
    for step, work, dirty in viewer._history["samples"][::20]:
        assert (work, dirty) == (own.seek(step).tapes.work_bits, own.tapes.dirty_bits)
    with pytest.raises(InputError, match="its own input"):
        catalytic.view(own, tape="ones")


def test_the_widget_pauses_an_endless_move(monkeypatch):
    monkeypatch.setattr(widget, "PATIENCE", 0.05)
    work = Shared(x=range(2))

    @driver
    def endless():
        while True:
            work.x ^= 1

    viewer = catalytic.view(endless, engine="reference")
    viewer._handle_custom_msg({"action": "resume"}, [])
    assert viewer._moment["stop"]["reason"] == "interrupted" and viewer.stepper.steps > 0


def test_the_grid_shows_the_layers_classes_and_window_in_use():
    weights = [[[1, 0, 2]] * 10] * 4
    viewer = catalytic.view(
        "grid", weights, (0, 9), (4, 9), classes=5, modulus=7, engine="reference"
    )
    picture, stepper = viewer._scene["picture"], viewer.stepper
    assert (picture["layers"], picture["rows"], picture["classRows"]) == (4, 10, 2)
    assert len(picture["edges"]) == 4 * 18 and viewer._moment["overlay"] == {}
    stepper.break_at("masked_weight", "offset == 1")
    stepper.resume()
    overlay = viewer._moment["overlay"]
    first, top, start, end = map(stepper.evaluate, ("first", "i_top", "i_in // 2", "i_out // 2"))
    assert overlay == {
        "layers": [first, first + 1],
        "classes": [start, end],
        "window": [top, top + 7],
        "vertex": [first, top + 1],
    }


def test_frechet_closes_the_pairs_beyond_the_threshold():
    distances = [[1, 9, 4], [7, 2, 8]]
    viewer = catalytic.view("frechet", distances=distances, search="values", engine="reference")
    viewer.stepper.break_at("total_weight")
    limit = viewer.stepper.resume().evaluate("limit")
    beyond = [(i, j) for i in range(2) for j in range(3) if distances[i][j] > limit]
    # Only one edge leaves row 0 and column 0.
    assert sum(abs(row - 2) == layer for layer, row, *_ in viewer._scene["picture"]["edges"]) == 1
    assert viewer._moment["overlay"]["closed"] == [(i + j + 2, 2 + j - i) for i, j in beyond] != []


def test_the_graph_shows_the_set_u_that_the_machine_uses():
    edges = [(k, random.Random(k).randrange(12)) for k in range(12)]
    viewer = catalytic.view("stconn", edges, 0, 1, hashed=True, hashes=1, hash_size=3, seed=3)
    stepper = viewer.stepper
    stepper.break_at("push_edges")
    stepper.resume()
    overlay = viewer._moment["overlay"]
    before = inside(stepper)[1].copy()
    a, b, q = map(stepper.evaluate, ("work.a", "work.b", "work.q"))
    values = [(a * k + b) % q for k in range(3)]
    assert overlay["members"] == sorted({v % 12 for v in values if v < q - q % 12}) != []
    assert overlay["classes"] == [stepper.evaluate("c_in"), stepper.evaluate("c_out")]
    assert inside(stepper)[1] == before


@function
def uniform(layer: int, row: int, slope: int) -> int:
    return 1


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        (("lcs", ["to", "be"], []), {}),
        (("edit-distance", "ab", "b"), {"algorithm": "two-row"}),
        (("edit-distance", "a" * 40, "b" * 40), {}),
        (("formula", "(x + 2) * x", {"x": 3}), {}),
        (("grid", uniform, (0, 0), (2, 1)), {"layers": 2, "rows": 2}),
        (("stconn", [(1, 2), (2, 3)], 1, 3), {"algorithm": "cook-pyne"}),
        (("stconn", [(1, 2), (2, 3)], 1, 3), {"algorithm": "bfs"}),
    ],
)
def test_other_problems_and_algorithms_can_be_shown(arguments, options):
    viewer = catalytic.view(*arguments, engine="reference", seed=1, **options)
    for step in (30, 1500, 4000):
        assert viewer.stepper.seek(step).steps == json.loads(json.dumps(viewer._moment))["step"] > 0


def test_a_square_of_a_long_tape_shows_any_of_its_bits():
    tape = Tape(100_000)

    @driver
    def main():
        tape[12, 2] ^= 3
        tape[99_999] ^= 1

    viewer = catalytic.view(main)
    viewer.stepper.seek(None)
    squares = int.from_bytes(base64.b64decode(viewer._moment["difference"]), "little")
    assert squares == 0b11 | 1 << 99_999 // 13 and viewer._moment["meters"]["dirty"] == 3


def test_the_formula_shows_its_current_node():
    viewer = catalytic.view("formula", "(x + 2) * x", {"x": 3})
    picture = viewer._scene["picture"]
    assert (picture["texts"], picture["parents"]) == (
        ["×", "+", "x = 3", "2", "x = 3"],
        [-1, 0, 1, 1, 0],
    )
    assert viewer._moment["overlay"] == {}
    viewer.stepper.break_at("multiply_into", "node == 3")
    viewer.stepper.resume()
    assert viewer._moment["overlay"] == {"node": 3}
