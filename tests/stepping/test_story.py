"""The story that a page tells. test_browser.py looks at its screens."""

import json
import random
import re
from contextlib import suppress

import pytest
from generated_programs import FUZZ, INPUTS, Generator, load
from pages import recorded, screens

import catalytic
from catalytic import Register, Tape, Vector, allocate, driver, function, inverse, subroutine
from catalytic.programs.catalog import NAMES, problem_named
from catalytic.viewer import outline, recording

DATA = "examples/data/"
TRAINS = f"stconn {DATA}trains.csv Lugano Genève --seed 1"
JOBS = {
    "stconn": TRAINS,
    "edit-distance": "edit-distance cat cut",
    "lcs": "lcs cat cut",
    "frechet": f"frechet {DATA}p.csv {DATA}q.csv",
    "grid": f"grid {DATA}grid.csv 0,1 3,1 --modulus 101",
    "formula": "formula (a+2)*b a=3 b=5",
    "random-walk": f"random-walk {DATA}board.txt start goal --length 4 --error 0.1",
    "tree-evaluation": f"tree-evaluation {DATA}tree.json",
}
ALGORITHMS = [(name, each) for name in NAMES for each in problem_named(name).algorithms or [""]]


@pytest.fixture
def story(cli, samples, tmp_path, monkeypatch):
    """The screens of a job. Little is recorded beside them, which is quicker."""
    monkeypatch.chdir(samples.parents[1])
    monkeypatch.setattr(recording, "MOST_MOMENTS", 700)
    monkeypatch.setitem(outline.MOST_EVENTS, "native", 60)

    def told(job, *inputs):
        if isinstance(job, str):
            assert cli("view", *job.split(), "-o", tmp_path / "run.html")[0] == 0
        else:
            catalytic.view(job, *inputs, engine="reference").save(tmp_path / "run.html")
        return screens(tmp_path / "run.html")

    return told


def texts(story):
    return [screen["text"] for screen in story]


@pytest.mark.parametrize(("problem", "algorithm"), ALGORITHMS)
def test_every_algorithm_has_a_story_of_12_to_25_screens(story, problem, algorithm):
    told = story(JOBS[problem] + (algorithm and f" --algorithm {algorithm}"))
    steps = [screen["moment"]["step"] for screen in told]
    assert 12 <= len(told) <= 25 and steps == sorted(steps) and steps[0] == 0
    assert "?" in told[0]["text"] and told[-1]["moment"]["stop"]["reason"] == "halted"
    assert not re.search(r"[{}]|\(e?s\)|Undone|Again", " ".join(texts(told)))
    assert len(set(texts(told))) > len(told) / 2
    assert not re.search("W[₀-₉]{2}", json.dumps(told, ensure_ascii=False))


def test_the_edit_distance_is_told_from_the_top_down(story):
    told = story("edit-distance cat cut")
    assert [screen["effect"] for screen in told if "=" in screen["effect"]] == [
        "r_in += e₃",
        "r_out −= r_mid·W[layers 3 to 6]",
        "r_mid += r_in·W[layers 0 to 3]",
        "r_out += r_mid·W[layers 3 to 6]",
        "r_mid −= r_in·W[layers 0 to 3]",
        "r_out −= r_in·W[layers 0 to 6]",
        "r_in −= e₃",
    ]
    # With all weights 1, the signal at the last vertex counts the alignments: Delannoy's 63.
    cancelled = next(screen["moment"] for screen in told if "cancel there" in screen["text"])
    _, _, signal, noise, name, _ = next(v for v in cancelled["values"] if v[:2] == ["out", [6, 3]])
    row = next(row for row in cancelled["symbols"]["rows"] if row[1] == name == "r_out")
    assert [term for _, term in row[2]] == ["+ τ[7:14]", "+ τ[0:7]·W[layers 0 to 6]", "+ 63·e₃"]
    whole = " ".join(texts(told))
    assert signal == "63" and f"weigh {(int(noise) + 63) % 1051} − {noise} = 63, mod 1051" in whole
    assert "6 more evaluations like this" in whole and told[-1]["moment"]["stop"]["answer"] == "1"


@pytest.mark.parametrize("algorithm", ["frontier", "cook-pyne"])
def test_the_signal_on_a_graph_is_where_the_walks_lead(story, algorithm, tmp_path):
    (graph := tmp_path / "edges.txt").write_text("a b\nc a\n")
    told = story(f"stconn {graph} a b --algorithm {algorithm} --seed 1")
    values = (value for screen in told for value in screen["moment"]["values"])
    assert {v for role, v, signal, *_ in values if role == "out" and signal != "0"} == {0, 1}
    assert told[-1]["moment"]["stop"]["answer"] == "true" and "from `a` to `b`" in told[0]["text"]


def test_the_random_walk_counts_its_arrivals_and_unwinds(story):
    told = story(JOBS["random-walk"])
    result = catalytic.random_walk(f"{DATA}board.txt", "start", "goal", length=4, error=0.1)
    walks = result.parameters["walks"]
    there, back = (
        screen for screen in told if screen["kind"] == "more" and screen["parent"] is None
    )
    arrivals = round(result.answer * walks)
    assert f"{walks - 1} more walks" in there["text"] and f"{arrivals} of all" in there["text"]
    assert there["moment"]["overlay"]["count"] == f"arrivals: {arrivals}"
    assert there["moment"]["meters"]["dirty"] > back["moment"]["meters"]["dirty"] == 0
    assert any("unwinding" in screen["moment"]["overlay"].get("levels", "") for screen in told)


def test_a_users_sentences_make_the_story(story, monkeypatch):
    monkeypatch.setattr("catalytic.viewer.parts.ENOUGH_SCREENS", 0)
    r, stride = allocate(12, modulus=101), 2
    a, b, _ = r.vectors(3, 4)

    @subroutine
    def shift(out: Vector, x: Vector, by: int):
        """out += x · W[{by} place(s) on], as a {set} would work out."""
        for k in range(4 - by):
            out[k + by] += x[k]

    @subroutine
    def add(x: Register):
        x += 42

    @driver
    def once(turn: int) -> int:
        """Turn {turn} begins."""
        seen = catalytic.variable(range(101))
        #: Undone: That is taken back.
        with shift(b, a, stride):
            seen = b[3]
        #: It saw {seen - seen} more than {result},
        #: with stride {stride}.
        return seen

    @driver
    def main():
        with r.prepared(), add(a[0]):
            #: Again: {more} more turn(s).
            for turn in range(3):
                once(turn)

    told = story(main)[2:-2]
    seen = catalytic.debug(main).seek(told[0]["moment"]["step"]).registers
    assert texts(told)[1:-1] == [
        "Turn 0 begins.",
        "b += a · W[2 places on], as a {set} would work out.",
        "That is taken back.",
        f"It saw 0 more than {(seen[7].value + seen[1].value) % 101}, with stride 2.",
        "2 more turns.",
    ]
    effects = [screen["effect"] for screen in told if screen["effect"]]
    assert effects == ["a += 42·e₀", "b += a·W[2 places on]", "b −= a·W[2 places on]", "a −= 42·e₀"]


def test_a_program_without_sentences_is_opened_until_it_has_a_story(story):
    r = allocate(2, modulus=101)

    @subroutine
    def mix(out: Register, x: Register):
        x += 42
        out += x * 3
        x *= 2
        out -= x

    @driver
    def main():
        with r.prepared():
            mix(r[0], r[1])
            inverse(mix)(r[0], r[1])

    assert [text for text in texts(story(main)) if "=" in text] == [
        *("`x += 42`", "`out += x * 3`", "`x *= 2`", "`out -= x`"),
        *("`out += x`", "`x //= 2`", "`out -= x * 3`", "`x -= 42`"),
    ]


def test_a_matrix_without_a_call_of_its_own_is_named_as_a_product(story):
    r = allocate(12, modulus=101)
    a, b, c = r.vectors(3, 4)

    @subroutine
    def shift(out: Vector, x: Vector):
        """out += x · W[shift]"""
        for k in range(3):
            out[k + 1] += x[k]

    @subroutine
    def scale(out: Vector, x: Vector):
        """out += x · W[scale]"""
        for k in range(4):
            out[k] += x[k] * (k + 2)

    @driver
    def main():
        with r.prepared(), shift(b, a), scale(c, b):
            pass

    rows = (row for screen in story(main) for row in screen["moment"]["symbols"]["rows"])
    terms = {term for row in rows for _, term in row[2]}
    assert "+ τ[0:4]·W[shift]·W[scale]" in terms and "+ τ[0:4]·W[scale]·W[shift]" not in terms


@pytest.mark.parametrize("head", ["for", "while"])
def test_a_long_loop_is_skipped_and_its_turns_are_counted(story, head):
    tape, counted = Tape(8), head == "for"

    @driver
    def main():
        if counted:
            for k in range(3001):
                tape[k % 2] ^= 1
        else:
            left = catalytic.variable(range(3002), 3001)
            while True:
                tape[left % 2] ^= 1
                left -= 1
                if left == 0:
                    break
        tape[7] ^= 1

    told = story(main)
    more = next(screen for screen in told if screen["kind"] == "more")
    shown = told.index(more) - 1
    assert more["text"].startswith(f"{3001 - shown:,} more turns of `{head} ")
    assert (
        told[-2]["text"] == "`tape[7] ^= 1`"
        and "not restored" in told[-1]["moment"]["stop"]["text"]
    )


@pytest.mark.parametrize("last", [3, 300])
def test_the_way_to_a_fault_is_opened(story, last):
    tape = Tape(8)

    @function
    def idle():
        for _ in range(400):
            pass

    @driver
    def turn(k: int):
        idle()
        tape[0] ^= 1
        assert k < last, "too far"

    @driver
    def main():
        for k in range(400):
            turn(k)

    told = story(main)
    assert "too far" in told[-1]["moment"]["stop"]["text"]
    assert texts(told)[-3:-1] == [f"Runs `turn`(k={last}).", "`tape[0] ^= 1`"]
    assert [screen["at"] for screen in told] == sorted(screen["at"] for screen in told)
    turns = [re.match(r"Runs `turn`|(\d+) more", text) for text in texts(told)]
    assert sum(int(found[1] or 1) for found in turns if found) == last + 1


def test_a_deep_formula_has_a_story(story):
    told = story("formula " + "1+(" * 150 + "1" + ")" * 150)
    assert 12 <= len(told) <= 25 and told[-1]["moment"]["stop"]["answer"] == "151"


def commented(text, rng):
    """The program with sentences above some of its statements."""
    said = ["{steps} {k} {", "Again: {more} more", "Undone: back", "W[{x}] += `a`"]
    lines = []
    for line in text.splitlines():
        if (indent := re.match(" +(?!el)(?=\\S)", line)) and rng.random() < 0.15:
            lines.append(f"{indent[0]}#: {rng.choice(said)}")
        lines.append(line)
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(6 * FUZZ))
def test_any_part_of_any_program_is_told_in_order(seed, monkeypatch, tmp_path):
    rng, viewer = random.Random(seed), None
    monkeypatch.setattr(recording, "MOST_MOMENTS", rng.choice([60, 200, 600]))
    while viewer is None:
        with suppress(catalytic.DefinitionError):
            text = commented(Generator(rng, wild=seed % 2).program(), rng)
            main = load(text)["main"]
            viewer = catalytic.view(main, INPUTS, engine="reference", max_steps=9000)
    start = rng.randrange(viewer.stepper.seek(None).steps + 1)
    for window in ({}, {"start": start, "stop": start + rng.choice([0, 40, 3000])}):
        viewer.save(path := tmp_path / "run.html", **window)
        scene, moments, _ = recorded(path)
        parents = {part["parent"] for part in scene["parts"]}
        opened = [part["at"] for k, part in enumerate(scene["parts"]) if k not in parents]
        for shown in (opened, [screen["at"] for screen in screens(path)]):
            assert shown == sorted(shown) and (shown[0], shown[-1]) == (0, len(moments) - 1), text
