"""The built site: its files, and a visit in headless Chromium."""

import html
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from built_site import ROOT, built_site, need_npm, serving

import catalytic

PATIENCE = 120_000  # ms


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return built_site(tmp_path_factory)


def pages_of(site):
    """Sphinx's pages. The steppers' pages and the playground have policies that forbid hosts."""
    texts = {file: file.read_text(encoding="utf-8") for file in sorted(site.rglob("*.html"))}
    return {file: text for file, text in texts.items() if "Content-Security-Policy" not in text}


def broken_references(pages):
    @cache
    def anchors(file):
        return set(re.findall(r' id="([^"]*)"', pages[file]))

    for file, text in pages.items():
        for tag, address in re.findall(r'<(\w+)\s[^>]*?(?:href|src)="([^"]*)"', text):
            link = urlsplit(html.unescape(address))
            if link.scheme == "data":
                continue
            if link.netloc:
                if tag != "a":
                    yield address
                continue
            target = (file.parent / unquote(link.path)).resolve() if link.path else file
            lost = (
                target in pages and link.fragment and unquote(link.fragment) not in anchors(target)
            )
            if lost or not target.is_file():
                yield address


def test_every_reference_stays_within_the_site_and_leads_somewhere(site):
    broken = set(broken_references(pages_of(site)))
    if not (site / "playground").exists():
        broken = {link for link in broken if not re.search("playground/|tex-svg", link)}
    assert broken == set()


def test_a_broken_reference_is_noticed(tmp_path):
    (file := tmp_path / "a.html").touch()
    text = '<p id="x"><a href="#x"><a href="a.html#y"><img src="b.png"><script src="//localhost/s">'
    assert list(broken_references({file: text})) == ["a.html#y", "b.png", "//localhost/s"]


def test_every_page_is_in_the_sidebar(site):
    front = (site / "index.html").read_text(encoding="utf-8")
    for source in [*ROOT.glob("docs/**/*.md"), *ROOT.glob("notebooks/*.ipynb")]:
        page = source.relative_to(ROOT).with_suffix(".html").as_posix()
        assert re.search(f'toctree-l1"><a [^>]*href="{page}"', front), page


@pytest.mark.parametrize("lesson", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_a_lesson_has_run_and_shows_its_pictures_and_steppers(site, lesson):
    text = (site / "notebooks" / f"{lesson.stem}.html").read_text(encoding="utf-8")
    assert 'src="../_images/' in text and "Not answered yet" in text
    assert ("<iframe" in text) == ("catalytic.view(" in lesson.read_text(encoding="utf-8"))
    assert all(page.stat().st_size < 400_000 for page in site.glob(f"notebooks/{lesson.stem}*"))


def test_the_references_hold_every_public_name_and_command(site):
    api, cli = ((site / f"docs/{page}.html").read_text(encoding="utf-8") for page in ("api", "cli"))
    for module in (catalytic, catalytic.analysis, catalytic.programs):
        assert [n for n in module.__all__ if f'id="{module.__name__}.{n}"' not in api] == []
    assert 'id="catalytic.debugger.session.Session.break_at"' in api
    assert all(word in cli for word in ("catalytic plot scaling", "--max-steps", "--weights"))


class Visitor:
    """Notes each error and each request for another origin, which it also keeps from leaving."""

    def __init__(self, browser, home):
        self.home, self.troubles = home, []
        self.page = page = browser.new_page(viewport={"width": 1366, "height": 900})
        page.set_default_timeout(PATIENCE)
        page.route(lambda url: not url.startswith(home), self._refuse)
        page.on("pageerror", lambda error: self.troubles.append(str(error)))
        page.on("console", lambda m: m.type == "error" and self.troubles.append(m.text))

    def _refuse(self, route):
        self.troubles.append(route.request.url)
        route.abort()

    def open(self, address):
        self.page.goto(self.home + address)
        self.troubles += self.page.evaluate(_UNTYPESET)
        return self.page


_UNTYPESET = """async () => {
  await window.MathJax?.startup?.promise;
  const bad = "[data-mjx-error], [data-mml-node=mtext][fill=red]";
  const formulas = [...document.querySelectorAll(".math")]
    .filter((math) => !math.querySelector("svg") || math.querySelector(bad));
  const prose = document.querySelector("article").cloneNode(true);
  prose.querySelectorAll("pre, code, .math").forEach((part) => part.remove());
  const dollars = prose.textContent.match(/\\$.{0,20}/g) ?? [];
  return [...formulas.map(() => "an untypeset formula"), ...dollars];
}"""


def test_a_visit(browser, site):
    need_npm("the site")
    with serving(site) as home:
        visitor = Visitor(browser, home)
        page = visitor.open("")
        page.get_by_role("textbox", name="Search").fill("unhealthy")
        page.keyboard.press("Enter")
        page.locator("#search-results a", has_text="Glossary").first.wait_for()

        # Each page with a formula. The others load nothing that these do not.
        for file, text in pages_of(site).items():
            if 'class="math' in text or "$" in re.sub(r"(?s)<(pre|code)\b.*?</\1>", "", text):
                visitor.open(file.relative_to(site).as_posix())

        for file in sorted(site.glob("docs/algorithms/*.html")):
            (story,) = re.findall(r'<iframe [^>]*src="([^"]+)"', file.read_text("utf-8"))
            assert (file.parent / story).is_file()
        visitor.open("docs/algorithms/edit-distance.html")
        page.locator("iframe").scroll_into_view_if_needed()
        page.frame_locator("iframe").get_by_label("Next").click()
        assert page.frame_locator("iframe").locator("output").inner_text().startswith("2 of 2")

        visitor.open("notebooks/1-borrowing-full-memory.html")
        page.locator("iframe").first.scroll_into_view_if_needed()
        narration = page.frame_locator("iframe").first.locator(".narration")
        narration.click()
        assert "Answer" not in narration.inner_text()
        page.keyboard.press("End")
        assert "Answer: [42]" in narration.inner_text()
        assert not page.locator("details pre").first.is_visible()
        page.set_viewport_size({"width": 380, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == 380
        page.close()
    assert visitor.troubles == []


def test_a_troubled_page_is_noticed(browser, site, tmp_path):
    need_npm("the site")
    (tmp_path / "mathjax.js").write_bytes((site / "_static/tex-svg-full.js").read_bytes())
    with serving(tmp_path) as home, serving(tmp_path) as elsewhere:
        (tmp_path / "index.html").write_text(
            f'<script src="mathjax.js"></script><script>console.error("oh")</script><article>'
            f'<img src="{elsewhere}"><p class="math">\\(\\unknown\\)</p>'
            '<p class="math">\\(x\\)</p>$y$'
        )
        visitor = Visitor(browser, home)
        visitor.open("").close()
    assert {elsewhere, "oh", "$y$"} <= set(visitor.troubles)
    assert visitor.troubles.count("an untypeset formula") == 1
