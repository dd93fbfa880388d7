"""Each built-in algorithm has a page, and the paper is cited as its readers see it."""

import inspect
import re
from functools import partial
from pathlib import Path

import pytest

from catalytic.analysis.checks.check import _PAPER
from catalytic.analysis.checks.citations import citation
from catalytic.analysis.checks.library import library
from catalytic.programs.catalog import NAMES, folder_of, problem_named
from manual import ROOT, Flaw, algorithms

PAGES = sorted(ROOT.glob("docs/algorithms/*.md"))
LABEL = re.compile(r"\b(?:thm|lem|prop|def|rmk)[:-][a-zA-Z]\w*")
READ_BY_USERS = "docs notebooks examples machine programs analysis catalytic manual playground"


def listed_files(pages):
    links = (re.findall(r'\((\S+) "listing ', page.read_text(encoding="utf-8")) for page in pages)
    return {(ROOT / "docs/algorithms" / link).resolve() for found in links for link in found}


def unlisted(pages):
    """An algorithm's program is in the file that plans it, or else in its problem's folder."""
    listed, missing = listed_files(pages), set()
    for problem in map(problem_named, NAMES):
        folder = ROOT / "programs" / folder_of(problem.name)
        for name in problem.algorithms or [""]:
            planned = name and problem.algorithm(name).planned
            if isinstance(planned, partial):  # another problem's algorithm, adapted
                planned = planned.args[0].planned
            file = Path(inspect.getfile(planned)).resolve() if planned else None
            if file and file.name.endswith("_program.py"):
                found = file in listed
            else:
                found = any(each.parent == folder for each in listed)
            if not found:
                missing.add(f"{problem.name} {name}".strip())
    return missing


def test_every_algorithm_has_its_listing_on_a_page():
    assert unlisted(PAGES) == set()


@pytest.mark.parametrize(
    ("page", "lost"),
    [("savitch", {"stconn savitch", "stconn bfs"}), ("formula", {"formula"})],
)
def test_a_missing_page_is_noticed(page, lost):
    assert unlisted([each for each in PAGES if each.stem != page]) == lost


def test_a_table_of_symbols_gains_their_formulas_and_must_be_whole():
    rows = "".join(f"| {symbol} | some {symbol} |\n" for symbol in "hℓkmF")
    page = f'| symbol | meaning |\n|---|---|\n{rows}\n[b](b.py "bounds tree-evaluation")'
    assert "| m | some m | 2<sup>k</sup> − 1 |" in algorithms.explained(page)
    with pytest.raises(Flaw, match="need a row for ℓ"):
        algorithms.explained(page.replace("| ℓ | some ℓ |\n", ""))


def test_a_symbol_comes_from_the_glossary_unless_the_page_explains_it():
    page = algorithms.explained((ROOT / "docs/algorithms/edenhofer.md").read_text("utf-8"))
    assert "| E | edges |" in page and "| C |" not in page
    page = algorithms.explained((ROOT / "docs/algorithms/random-walks.md").read_text("utf-8"))
    assert "| w | bits of a rotor |" in page and "bits of the modulus" not in page


def test_an_exponent_with_brackets_inside_is_raised_whole():
    page = algorithms.explained((ROOT / "docs/algorithms/long-and-short.md").read_text("utf-8"))
    assert "2<sup>log(h·(K·m + 2) + (1 − h)·n)</sup>" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_no_bound_reads_like_python(page):
    rows = re.findall(r"(?m)^\|.*", algorithms.explained(page.read_text("utf-8")))
    assert [row for row in rows if " else " in row] == []


def test_a_listing_leaves_out_the_hints_and_says_so(tmp_path):
    source = "def f():\n    expect(\n        depth=1\n    )\n    expected()  # noqa: B007\n"
    (file := tmp_path / "program.py").write_text(source)
    assert algorithms.listing(file, ["f"]).endswith("`predict`\n\ndef f():\n    expected()\n```")


def test_no_latex_label_is_shown():
    assert LABEL.findall("by `lem:long` and thm-edit, not a def: or prop-") == [
        "lem:long",
        "thm-edit",
    ]
    files = [ROOT / "README.md"]
    for folder in READ_BY_USERS.split():
        inside = (ROOT / folder).glob("*" if folder == "playground" else "**/*")
        files += [f for f in inside if f.suffix in (".md", ".ipynb", ".py", ".js", ".html")]
    assert {f: found for f in files if (found := LABEL.findall(f.read_text("utf-8")))} == {}


def test_check_cites_the_papers_claims_and_no_others():
    listed = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    for claim in (claim for experiment in _PAPER for claim in experiment.claims):
        place, _, name = citation(claim.statement).partition(" (")
        assert name and place in listed, claim.statement
    assert not any(citation(claim.statement) for each in library() for claim in each.claims)
    assert citation("LCS, crr") == "Theorem 6.1 (LCS, crr)"
