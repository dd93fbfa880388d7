"""The exported page in headless Chromium."""

import re
from xml.etree import ElementTree

import pytest

import catalytic
from catalytic import Tape, driver
from catalytic.machine.forward import policy as gear
from catalytic.program_file import load_names
from catalytic.viewer import outline

ARROWS = {"→": "ArrowRight", "←": "ArrowLeft", "↓": "ArrowDown", "↑": "ArrowUp"}
MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.fixture
def show(browser, tmp_path):
    """Opens a viewer's page. A script error, a dialog or a request for a file fails the test."""
    page, troubles = browser.new_page(viewport={"width": 1280, "height": 720}), []
    path = tmp_path / "run.html"
    page.on("pageerror", troubles.append)
    page.on("dialog", troubles.append)
    page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
    page.on(
        "request",
        lambda r: r.url.startswith((path.as_uri(), "blob:")) or troubles.append(r.url),
    )

    def opened(viewer, view="panels", **window):
        viewer.save(path, **window)
        page.goto("about:blank")
        page.goto(path.as_uri())
        page.locator(".counter b").wait_for()
        if view == "panels":
            page.keyboard.press("v")
        return page

    yield opened
    page.close()
    assert not troubles


def step_of(page):
    return int(page.locator(".counter b").inner_text().replace(",", ""))


def test_the_page_moves_as_the_stepper_does(show, own):
    page = show(catalytic.view(own))
    assert "the whole run" in page.locator(".statement").inner_text()
    moves = {
        "ArrowRight": own.step,
        "ArrowLeft": own.back,
        "ArrowDown": own.next,
        "ArrowUp": lambda: own.next(backward=True),
        "o": own.out,
        "O": lambda: own.out(backward=True),
        "End": lambda: own.seek(None),
        "Home": lambda: own.seek(0),
    }
    script = (
        "Down Down Right Right Left Right o Down Up Up Right Right O End Left Up Home Right Down"
    )
    for name in script.split():
        key = name if name in moves else f"Arrow{name}"
        page.keyboard.press(key)
        assert step_of(page) == moves[key]().steps, key
        if own.line:
            assert own.line.text.strip() in page.locator(".source .current").inner_text()
            direction = page.locator(".direction").inner_text()
            assert ("backwards" in direction) == own.stack[-1].backward
    page.get_by_label("Step by").select_option("instruction")
    page.get_by_label("Step back").click()
    assert step_of(page) == own.back("instruction").steps


def test_breakpoints_registers_the_tape_and_the_timeline(show, own):
    page = show(catalytic.view(own))
    picture = "canvas => canvas.toDataURL()"
    clean = page.locator("canvas").evaluate(picture)
    page.get_by_title("break position_program.py:28").click()
    page.keyboard.press("c")
    own.break_at("position_program.py:28")
    assert step_of(page) == own.resume().steps
    assert str(own.symbols["r[0]"]) in page.locator(".register").first.text_content()
    assert f"{own.tapes.dirty_bits} of 224 bits differ" in page.locator(".tape").inner_text()
    assert page.locator("canvas").evaluate(picture) != clean

    page.locator(".register").first.click()
    page.keyboard.press("C")
    own.watch("r[0]")
    assert step_of(page) == own.resume(backward=True).steps
    page.keyboard.press("End")
    assert "restored" in page.get_by_role("status").inner_text()
    assert page.locator("canvas").evaluate(picture) == clean

    end = step_of(page)
    page.get_by_role("slider").click()
    assert abs(step_of(page) - end / 2) <= 1
    page.get_by_label("Go to step").fill("1e2")
    page.keyboard.press("Enter")
    assert step_of(page) == 100
    page.keyboard.press("ArrowRight")
    assert step_of(page) == own.seek(100).step().steps


def test_playing_and_themes(show, own):
    page = show(catalytic.view(own), stop=60)
    page.get_by_label("Speed").select_option("60")
    page.get_by_label("Play", exact=True).click()
    page.locator(".counter b", has_text="60").wait_for()
    page.get_by_label("Play", exact=True).wait_for()
    page.get_by_label("Speed").select_option("4")
    page.get_by_label("Go to the start").click()
    page.keyboard.press(" ")
    page.get_by_label("Pause").click()
    paused = step_of(page)
    page.wait_for_timeout(400)
    assert step_of(page) == paused > 0

    def background():
        return page.locator(".stepper").evaluate("e => getComputedStyle(e).backgroundColor")

    light = background()
    page.emulate_media(color_scheme="dark")
    page.locator("[data-theme=dark]").wait_for()
    assert background() != light
    page.keyboard.press("t")
    assert background() == light


def test_a_failed_restoration_leads_to_its_last_write(show):
    tape = Tape(8)

    @driver
    def leaky():
        tape[5] ^= 1  # <b>here</b>
        tape[1] ^= 1
        tape[1] ^= 1

    page = show(catalytic.view(leaky))
    page.keyboard.press("End")
    assert "not restored" in page.get_by_role("status").inner_text()
    page.get_by_text("Go to the last write").click()
    assert "# <b>here</b>" in page.locator(".source .current").inner_text()


def test_names_and_strings_stay_text(show):
    graph = [(MARKUP, "<i>&amp;"), ("<i>&amp;", "\ud800\x1b")]
    page = show(catalytic.view("stconn", graph, MARKUP, "<i>&amp;", seed=1), stop=3)
    assert "<i>&amp; (t)" in page.locator(".drawing text").all_text_contents()
    assert MARKUP[:20] in page.title() and MARKUP[:20] in page.locator("h1").inner_text()
    assert page.locator("img").count() == 0 and page.locator(".vertex").count() == 3

    page = show(catalytic.view("edit-distance", "<b>", "$x", engine="reference"), call="push")
    assert "".join(page.locator(".letter").all_text_contents()) == "<b>$x"
    assert page.locator(".window").count() == 1
    assert "x = “<b>” 3×3 bits" in page.locator(".words").inner_text()


def test_panels_enlarge_and_a_line_hides_the_search_for_a_cell(show):
    viewer = catalytic.view("formula", "x * 2", {"x": 3}, modulus=101)
    viewer.stepper.break_at("locate")
    inside = viewer.stepper.resume().steps
    page = show(viewer, start=inside - 1, stop=inside + 3)
    page.get_by_label("Go to step").fill(str(inside + 1))
    page.keyboard.press("Enter")
    assert "multiply_into" in page.locator(".call.current").inner_text()
    page.get_by_label("Step by").select_option("instruction")
    assert "locate" in page.locator(".call.current").inner_text()

    drawing = page.locator(".drawing")
    assert drawing.locator(".vertex").count() == 3 and drawing.locator(".here").count() == 1
    width = drawing.bounding_box()["width"]
    drawing.locator("button.zoom").click()
    page.keyboard.press("?")
    assert drawing.bounding_box()["width"] > 2 * width and page.locator(".help").is_visible()
    page.keyboard.press("Escape")
    assert drawing.bounding_box()["width"] == width and not page.locator(".help").is_visible()


def forms(page):
    """Each register's terms, with their marks."""
    terms = (
        "row => [...row.querySelectorAll('.term')].map(t => t.textContent + (t.dataset.mark ?? ''))"
    )
    return [" ".join(row.evaluate(terms)) for row in page.locator(".form").all()]


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(ARROWS.get(key, key))
    return page.locator(".narration").inner_text()


def test_the_story_goes_screen_by_screen_and_opens_calls(show, own):
    page = show(catalytic.view(own), "story")
    assert "borrows 224 bits" in press(page, "") and page.inner_text("output") == "1 of 15"
    assert "arranged as registers" in press(page, "→") and forms(page) == ["τ₀", "τ₁", "τ₂"]
    assert "whatever scratch holds" in press(page, "→")
    assert "out −= 5·scratch" in press(page, "→") and forms(page)[0] == "τ₀ − 5·τ₂new"
    press(page, "→ →")
    assert forms(page) == ["τ₀ + 15·τ₁new − 5·τ₂cancelled", "τ₁", "τ₂ + 3·τ₁", "τ₀"]
    assert f"{own.seek(step_of(page)).tapes.work_bits} bits" in page.inner_text(".badge.work")
    assert own.stack[-1].routine in page.inner_text(".work .body")

    assert "r[0] += k * 5 * r[1], whatever r[2] holds" in press(page, "↑")
    assert page.inner_text("output") == "3 of 11" and page.get_by_label("Close").is_disabled()
    page.get_by_label("Open", exact=True).click()
    assert press(page, "→ ↓").split("\n")[2] == "out -= k * x"

    # A link leads into a part that is closed at first.
    page.wait_for_url(f"**#step={step_of(page)}")
    here = press(page, ""), forms(page)
    page.reload()
    page.locator(".form").first.wait_for()
    assert (press(page, ""), forms(page)) == here
    page.get_by_label("Screen").fill("14")
    assert "Answer: [0]. All 224 borrowed bits are as they were." in press(page, "→")
    assert "handed back" in press(page, "←") and "Press →" in press(page, "Home")


def test_the_set_up_is_told_when_it_is_asked_for(show, multiply):
    viewer = catalytic.view(multiply["main"], multiply["inputs"], tape="ones")
    assert "heal" not in press(show(viewer, "story"), "→")
    assert "tape[top_bit(cell)] ^= 1" in press(show(viewer, "story", call="prepare"), "→ →")


@pytest.mark.parametrize("problem", ["edit-distance", "stconn"])
def test_every_screen_fits_a_projector_and_a_phone(show, samples, problem, monkeypatch):
    monkeypatch.setitem(outline.MOST_EVENTS, "native", 0)  # only the story is recorded
    trains = samples.parents[1] / "examples/data/trains.csv"
    job = ("cat", "cut") if problem == "edit-distance" else (trains, "Lugano", "Genève")
    page = show(catalytic.view(problem, *job, seed=1), "story")
    flaws = (samples.parent / "stepping/flaws.js").read_text("utf-8")
    for width, height in ((1280, 720), (390, 760)):
        page.set_viewport_size({"width": width, "height": height})
        press(page, "Home")
        while "Answer" not in press(page, "→"):
            assert page.locator(".stepper").evaluate(flaws) == [], page.inner_text("output")
    registers = page.locator(".symbols").bounding_box()
    assert (
        registers["y"] + registers["height"] < page.get_by_label("Next").bounding_box()["y"] + 500
    )
    page.locator(".sentence").evaluate("sentence => sentence.append('more '.repeat(400))")
    assert page.locator(".stepper").evaluate(flaws) != []


def test_a_story_prints_as_a_handout(show, own):
    page = show(catalytic.view(own), "story")
    told = [press(page, "→") for _ in range(14)]
    here = press(page, "← ←")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".handout .sentence").all_inner_texts()[1:] == [
        text.split("\n")[2].replace("  ", " ") for text in told
    ]
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert press(page, "") == here
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 8


def clipped(page):
    """The texts of the drawing that pass its edges."""
    return page.locator(".drawing svg[role=img]").evaluate("""sheet => {
        const frame = sheet.getBoundingClientRect();
        return [...sheet.querySelectorAll("text")].filter((text) => {
            const box = text.getBoundingClientRect();
            return box.left < frame.left - 2 || box.right > frame.right + 2;
        }).map((text) => text.textContent);
    }""")


def test_a_graph_fits_a_phone_and_can_be_saved(show, samples):
    trains = samples.parents[1] / "examples/data/trains.csv"
    viewer = catalytic.view("stconn", trains, "Lugano", "Genève", seed=1, engine="reference")
    viewer.stepper.break_at("push_edges", "c_in == 0 and c_out == 0")
    page = show(viewer, "story", start=viewer.stepper.resume().steps - 1, call="push_edges")
    for width in (1280, 380):
        page.set_viewport_size({"width": width, "height": 720})
        for _ in ("story", "panels"):
            page.keyboard.press("v")
            assert page.evaluate("document.documentElement.scrollWidth") == width
            assert "class 0: in, out" in page.locator(".drawing text").all_text_contents()
            assert clipped(page) == []
    with page.expect_download() as saved:
        page.get_by_title("Save the drawing as SVG").click()
    texts = ElementTree.parse(saved.value.path()).findall("{*}text")
    assert "Genève (t)" in [text.text for text in texts]
    assert all(re.match(r"rgb\(", text.get("fill")) for text in texts)


def test_frechet_ends_with_the_leash_between_the_curves(show):
    page = show(catalytic.view("frechet", [(0, 0), (4, 0)], [(0, 3)]), "story")
    assert "Answer: 5" in press(page, "End")
    point = page.locator(".point.p").last
    assert page.locator(".leash").get_attribute("d").startswith(f"M{point.get_attribute('cx')},")
    assert "the shortest leash: p1 to q0" in page.locator(".drawing text").all_text_contents()


def test_a_run_beyond_2_to_the_53_is_told_to_its_end_and_linked_exactly(
    show, samples, tmp_path, monkeypatch
):
    monkeypatch.setattr(gear, "PATIENCE", 10**15)  # as if stepping took no time
    text = (samples.parents[1] / "examples/own_base_case.py").read_text(encoding="utf-8")
    (file := tmp_path / "long.py").write_text(text.replace("= 12, 3, 4,", "= 4, 1, 26,"), "utf-8")
    stepper = catalytic.debug(load_names(file)["main"])
    page = show(catalytic.view(stepper), "story")
    assert f"Answer: [{pow(2, 2**26 - 1, 65_521)}]" in press(page, "End")
    assert step_of(page) == stepper.seek(None).steps > 2**53
    told, step = press(page, "← ← ←"), step_of(page)
    page.wait_for_url(f"**#step={step}")
    page.reload()
    assert page.locator(".narration").inner_text() == told and step_of(page) == step
