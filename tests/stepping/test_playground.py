"""The playground: its runner in this Python, and the built files in headless Chromium."""

import importlib
import json
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from built_site import built_site, need_npm, serving, stock_nginx
from command_line import catalytic

from catalytic.exercises.sheets import COURSE, sheet_of

HOME = Path(__file__).parents[2] / "playground"
EXAMPLES = {
    file.stem.split("-", 1)[1]: file.read_text(encoding="utf-8")
    for file in sorted((HOME / "examples").glob("*.py"))
}
JUDGES = {name: sheet_of(file).judge for name, file in COURSE.items()}
EXAMPLES |= {name: sheet_of(file).program for name, file in COURSE.items()}
PATIENCE = 180_000  # ms
DIRTY = "    times_five(out, scratch)\n"
# For each exercise, a part of its text and what mends it.
SOLUTIONS = {
    "dirty-scratch": (DIRTY, DIRTY + "    inverse(times_three)(scratch, x)\n"),
    "noise": ("    times_three(s", "    inverse(times_five)(out, scratch)\n    times_three(s"),
    "square": (
        "    inverse(add_square)(out, scratch)\n    with add_x(scratch):\n",
        "    add_square(out, scratch)\n    with add_x(scratch):\n"
        + "        inverse(add_square)(out, scratch)\n" * 2
        + "    with add_x(scratch), add_x(scratch):\n",
    ),
}
ENDLESS = "from catalytic import driver\n@driver\ndef main():\n    while True:\n        pass\n"


@pytest.fixture
def runner(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(HOME)
    return importlib.import_module("runner")


@pytest.fixture
def run(runner):
    return lambda text, name="": json.loads(runner.run(text, JUDGES.get(name, ""), lambda *_: None))


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in COURSE])
def test_the_examples_run(run, name):
    assert list(run(EXAMPLES[name], name)) == ["recording"]


@pytest.mark.parametrize("name", SOLUTIONS)
def test_an_exercise_fails_until_it_is_mended(run, name):
    reply = run(EXAMPLES[name], name)
    assert "should leave τ" in reply["said"]["text"] and "not restored" in reply["problem"]
    reply = run(EXAMPLES[name].replace(*SOLUTIONS[name]), name)
    assert reply["said"]["verdict"] == "proved" and "problem" not in reply


def test_an_exercise_without_a_driver_shows_the_judges_run(run):
    assert list(run(EXAMPLES["rotate"], "rotate")) == ["said"]
    reply = run(EXAMPLES["rotate"].replace("pass", "v[0], v[5] = v[5], v[0]"), "rotate")
    assert list(reply) == ["said", "recording"] and "(v = [" in reply["said"]["counterexample"]


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("dirty-scratch", DIRTY, DIRTY + "    scratch -= 3 * x\n", "but multiply_into does"),
        ("dirty-scratch", "multiply_into", "other", "keep the subroutine"),
        ("dirty-scratch", "        r[0] -= 15 * r[1]\n", "", "not restored"),
        ("square", "scratch += given.x", "scratch += 4", "with x = 1"),
    ],
)
def test_a_way_round_an_exercise_is_noticed(run, name, old, new, complaint):
    text = EXAMPLES[name] if old == DIRTY else EXAMPLES[name].replace(*SOLUTIONS[name])
    reply = run(text.replace(old, new), name)
    assert complaint in reply["said"]["text"] + reply.get("problem", "")


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        ("x = (\n", 1, "SyntaxError"),
        ("\n1 / 0", 2, "ZeroDivisionError"),
        ("import catalytic\n\ncatalytic.debug('nothing')", 3, "the problem must be"),
        (EXAMPLES["noise"].replace("out += 3 * x", "out = x"), 8, "loses its old value"),
        (EXAMPLES["edit-distance"].replace('"at", "a"', '"a" * 12, "b" * 12'), None, "needs about"),
        (EXAMPLES["noise"].replace("allocate(3,", "allocate(30_000,"), None, "lends at most"),
        (ENDLESS, 4, "still running here"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_refusal_names_its_line(run, runner, monkeypatch, text, line, problem):
    monkeypatch.setattr(runner, "MOST_STEPS", 5000)
    reply = run(text)
    assert problem in reply["problem"] and reply["line"] == line and "recording" not in reply


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    need_npm("the playground")
    (tmp_path / "thesis.tex").touch()
    command = [sys.executable, HOME / "build.py", tmp_path]
    assert "holds other files" in subprocess.run(command, capture_output=True, text=True).stderr


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    need_npm("the playground")
    with serving(built_site(tmp_path_factory)) as home:
        yield f"{home}playground/"


def wait_for(page, text):
    page.locator("#message", has_text=text).wait_for()


def paste(page, text):
    page.get_by_label("The program's text").click()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)
    page.keyboard.press("Control+Enter")


def test_a_visit(browser, site, samples, tmp_path):
    """One visit does it all, as each start of Python takes seconds."""
    page, troubles = browser.new_page(viewport={"width": 1366, "height": 800}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", troubles.append)
    page.on(
        "request",
        lambda r: r.url.startswith((site, "blob:")) or troubles.append(r.url),
    )

    says, write = partial(wait_for, page), partial(paste, page)
    link = (samples / "playground_link_v1.txt").read_text().strip()
    page.goto(site + link[:-9])
    says("damaged")
    page.goto(site + link.replace("program=1.", "program=2."))
    says("version 2")
    page.goto(site + link)
    says("has not been run")
    assert 'print("τ was run")' in page.inner_text("#editor") and page.workers == []
    page.get_by_role("button", name="Run").click()
    says("Step through")
    page.keyboard.press("End")
    assert "Answer: [42]" in page.inner_text(".narration")
    assert page.inner_text("#printed").strip() == "τ was run"

    page.get_by_label("Example").select_option("formula")
    page.locator(".drawing .vertex").first.wait_for()
    page.keyboard.press("End")
    assert "Answer: 20" in page.inner_text(".narration")

    page.get_by_label("Example").select_option("dirty-scratch")
    says("leaves τ₂ + 3·τ₁ in r[2]")
    write(EXAMPLES["dirty-scratch"].replace("out += 3 * x", "out = x  # <img src=x>"))
    says("Line 8:")
    assert "out = x" in "".join(page.locator(".cm-lintRange-error").all_text_contents())
    write(solved := EXAMPLES["dirty-scratch"].replace(*SOLUTIONS["dirty-scratch"]))
    says("Solved")
    page.set_viewport_size({"width": 380, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 380
    page.set_viewport_size({"width": 1366, "height": 1200})
    page.get_by_role("button", name="Copy link").click()
    page.get_by_role("button", name="Copy link").wait_for(state="hidden")
    shared = page.url

    assert not troubles
    with serving(tmp_path) as elsewhere:
        write(f"from pyodide.http import open_url\nopen_url('{site}')\nopen_url('{elsewhere}')")
        says("Line 3:")
    troubles[:] = [trouble for trouble in troubles if trouble != elsewhere]

    write("print('begun')\nwhile True: pass")
    page.locator("#printed", has_text="begun").wait_for()
    page.get_by_role("button", name="Stop").click()
    says("Stopped")
    page.goto("about:blank")
    page.goto(shared)
    says("has not been run")
    assert page.locator(".cm-line").all_text_contents() == solved.split("\n")
    page.close()
    assert not troubles


def programs_of(page):
    text = (HOME.parent / page).read_text(encoding="utf-8")
    return re.findall(r"(?ms)^```python\n(.*?)^```", text)


def test_a_class_on_a_stock_nginx(browser, samples, tmp_path, tmp_path_factory):
    need_npm("the playground")
    page, troubles = browser.new_page(viewport={"width": 1366, "height": 800}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", troubles.append)
    page.on("response", lambda r: r.status < 400 or troubles.append(r.url))
    says, write = partial(wait_for, page), partial(paste, page)
    exercises = HOME.parent / "examples/exercises"
    right = (exercises / "handed-in/right.py").read_text(encoding="utf-8")
    with stock_nginx(built_site(tmp_path_factory), tmp_path) as home:
        site = f"{home}playground/"
        link = catalytic("hand-out", exercises / "product.py", "--link", site).stdout.strip()
        page.goto(link[:-9])
        says("damaged")
        page.goto(site + (samples / "playground_exercise_v1.txt").read_text().strip())
        says("has not been run")
        assert "A product of two inputs" in page.inner_text("#task") and page.workers == []
        page.goto(link)
        page.get_by_role("button", name="Run").click()
        says("Write your answer")
        write(right.replace("    inverse(add_times_b)(out, scratch)\n", ""))
        says("For example, with a = 0, b = 1")
        write(right)
        says("proved for all contents of 2 registers mod 101, for 100 inputs")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download").click()
        assert Path(download.value.path()).read_text(encoding="utf-8") == right

        page.get_by_label("Example").select_option("theorem-1-1")
        says("Step through")
        page.keyboard.press("End")
        page.get_by_text(re.compile("Answer: (yes|true)", re.IGNORECASE)).first.wait_for()

        tutorial = programs_of("docs/tutorial.md")
        for program in *programs_of("README.md"), tutorial[0], "\n".join(tutorial):
            write(program)
            page.locator("#report:not([data-kind=busy])").wait_for()
            assert page.get_attribute("#report", "data-kind") == "", page.inner_text("#message")
        assert page.inner_text("#printed").startswith("1 True")
        page.keyboard.press("End")
        page.get_by_text("Answer: [42]").first.wait_for()

        # Edits outlast the page, for a teacher's exercise and for one of our examples.
        page.goto("about:blank")
        page.goto(link)
        says("has not been run")
        assert "inverse(add_times_b)" in page.inner_text("#editor")
        page.get_by_label("Example").select_option("theorem-1-1")
        says("Your edits have been kept")
        assert '"cat", "cut"' in page.inner_text("#editor")

        for name, words in ("Manual", ["catalytic"]), ("Licences", ["Mozilla", "Haverbeke", "PSF"]):
            address = page.get_by_role("link", name=name).evaluate("link => link.href")
            assert all(word in page.request.get(address).text() for word in words)
        assert "mathjax" in page.request.get(f"{home}licences.html").text()
    page.close()
    assert not troubles


def test_a_question_is_judged_without_a_run(runner):
    question = "from catalytic.exercises import Question\n"
    question += "exercise = Question(lambda bits: '' if bits == 7 else 'count again')"
    for answer, verdict in ("...", "blank"), ("6", "failed"), ("7", "accepted"):
        reply = json.loads(runner.run(f"bits = {answer}", question, print))
        assert list(reply) == ["said"] and reply["said"]["verdict"] == verdict
