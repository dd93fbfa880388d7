"""Tables are read back by independent parsers: text must still be text, and numbers exact."""

import csv
import io
import json
import pickle
import re
import subprocess
import sys
from decimal import Decimal
from html.parser import HTMLParser
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from pylatexenc.latexencode import get_builtin_uni2latex_dict
from tools import need_tex

import catalytic
from catalytic.analysis import Estimate, check, predict, read_sweep, verify
from catalytic.analysis.sweeps.table import sweep_table
from catalytic.analysis.tables import tex
from catalytic.analysis.tables.formats import as_csv, as_html, as_latex, as_markdown
from catalytic.analysis.tables.table import Formula, Table, alike
from catalytic.cli import main
from catalytic.programs.catalog import problem_named

SWEPT = Path(__file__).parents[1] / "samples" / "1bb0534" / "lcs.jsonl"
NASTY = r"""[=a|b] <i>&amp; *c* _d_ `e` ~~f~~ $g$ \h{#%^2} "--" ⌈ε√n₁⌉ ≤ 𝒪(ℓ²) Łęcki 中"""
OWN = f"""
from catalytic import driver, output

print("noise")
sizes, families = (2, 3), ("=1+1", "a|b")

def steps(n):
    {NASTY!r}
    return 1

bounds = {{"steps": steps}}

def program(n):
    print("noise")

    @driver
    def main():
        output(n)

    return main
"""


class Cells(HTMLParser):
    """The text of each cell of a page, and the tags that it uses."""

    def __init__(self, page):
        super().__init__()
        self.rows, self.tags, self.inside = [], set(), False
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.rows += [[]] * (tag == "tr")
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self.inside = True

    def handle_endtag(self, tag):
        self.inside &= tag not in ("td", "th")

    def handle_data(self, text):
        if self.inside:
            self.rows[-1][-1] += text


def from_markdown(text):
    return Cells(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))


def from_csv(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("@own_1.py").write_text(OWN, encoding="utf-8")

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["catalytic", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        assert stop.value.code == status
        return capsys.readouterr()

    return run


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*NASTY, *NASTY.split(), "\n", "\r\n", "![x](y)", "\\|"])))
def test_text_stays_text_on_a_page(pieces):
    table = Table("<b>", [NASTY, "n"], [[text := "a" + "".join(pieces) + "z", 1]])
    expected = [[NASTY, "n"], [" ".join(text.splitlines()), "1"]]
    page, notebook = from_markdown(as_markdown(table)), Cells(as_html(table))
    assert page.rows == notebook.rows == expected
    assert page.tags == {"table", "thead", "tbody", "tr", "th", "td"}
    assert notebook.tags - page.tags == {"p", "b", "span"}


def test_a_spreadsheet_gets_no_formula_and_every_digit():
    texts = ["=1+1", "+a", "-a", "@a", " =a", "\n=a", "007", "1e5", "1/2"]
    numbers = [-3, 0.1 + 0.2, 10**5000 + 1]
    cells = [*texts, 'a,"b"\nc', "2n", "\x1b[0m", None, *numbers]
    header, row = csv.reader(io.StringIO(as_csv(Table("", ["=h"] * len(cells), [cells]))))
    assert set(header) == {"'=h"}
    assert row[:-3] == [*("'" + text for text in texts), 'a,"b"\nc', "2n", "\\x1b[0m", ""]
    assert (int(row[-3]), float(row[-2]), Decimal(row[-1])) == tuple(numbers)


def test_latex_interprets_only_our_own_formulas():
    rows = [["[1] 50% of n^2_a & $b$", Formula("n/2^(√(log n)/8)"), 2**4096, 10**20 + 1]]
    lines = as_latex(Table("", "abcd", rows)).split("\n")
    assert lines[lines.index(r"\midrule") + 1].split(" & ") == [
        r"{}[1] 50\% of n\textasciicircum{}2\_a \& \$b\$",
        r"n/2\textsuperscript{\ensuremath{\surd}(log n)/8}",
        r"2\textsuperscript{4096}",
        r"100,000,000,000,000,000,001 \\",
    ]
    assert tex.escaped("ε--中") == r"\ensuremath{\varepsilon}-{}-[U+4E2D]"
    assert tex.escaped(NASTY).isascii()


def test_pdflatex_sets_every_character(tmp_path):
    need_tex()
    letters = "".join(map(chr, [*range(32, 127), *get_builtin_uni2latex_dict()]))
    rows = [[letters[k : k + 20], NASTY, k] for k in range(0, len(letters), 20)]
    tables = [as_latex(Table("", ["*", "[", "n"], some)) for some in (rows, rows[:2])]
    preamble = r"\documentclass{article}" + tables[0].split("\n")[0].removeprefix("% Needs")
    body = "\n\n".join([preamble, r"\begin{document}", *tables, r"\end{document}"])
    (tmp_path / "a.tex").write_text(body, encoding="ascii")
    arguments = ["pdflatex", "-halt-on-error", "-draftmode", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-500:]


def test_a_range_has_one_notation():
    assert repr(Estimate(5, 20_000, 10**11)) == "5 to 100,000,000,000 (usually about 20,000)"
    assert repr(Estimate(5000, 10**6, 10**13)) == "5.00e3 to 1.00e13 (usually about 1.00e6)"
    assert repr(Estimate(5, 10**13, None)) == "5.00e0 to no known limit (usually about 1.00e13)"
    table = Table("", "ab", [alike(5000, 10**30), alike(1 / 3, 0.5)])
    assert table.for_people()[1] == [["≈ 5.00×10^3", "≈ 1.00×10^30"], ["≈ 0.3333", "0.5"]]
    assert as_csv(table).split("\n")[1:] == [f"5000,{10**30}", f"{1 / 3},0.5"]


def test_compare_has_a_row_for_each_algorithm_that_ran_or_not(command):
    arguments = ("compare", "lcs", "--n", 2, "--max-steps", 3000, "--engine", "reference")
    found = json.loads(command(*arguments, "--json").out)
    printed = command(*arguments, "--format", "csv")
    rows = {row["algorithm"]: row for row in from_csv(printed.out)}
    assert rows.keys() == set(problem_named("lcs").algorithms) and "input: " in printed.err
    assert int(rows["two-row"]["steps"]) == found["results"]["two-row"]["steps"]
    assert rows["frontier"]["steps"] == ""
    assert rows["frontier"]["note"] == "skipped: " + found["skipped"]["frontier"]["reason"]
    out = command(
        "compare", "lcs", "a", "b", "--max-steps", 0, "--format", "markdown", status=3
    ).out
    assert problem_named("lcs").algorithm("kiyomi").title in dict(from_markdown(out).rows)


def test_a_failed_check_is_a_table_with_status_1(command):
    printed = command("check", "@own_1.py", "--format", "markdown", status=1)
    row = dict(zip(*from_markdown(printed.out).rows, strict=True))
    assert (row["bound"], row["allowed"], row["verdict"]) == (NASTY, "1", "FAILS")
    assert all(line.startswith("|") for line in printed.out.splitlines())
    assert "FAILED" in printed.err and "noise" in printed.err


def test_the_full_report_spells_out_each_algorithms_abbreviations(command):
    told = command("check", "random-walk", "--full").out.partition("For Cook–Pyne walks:\n")[2]
    assert told.startswith("    u = ") and "\n    K = " in told


def test_predictions_are_exact_and_labelled(command):
    steps = predict("formula", 2**80).steps
    first = from_csv(command("predict", "formula", "--n", "2^80", "--format", "CSV").out)[0]
    assert first == {
        "meter": "steps",
        "n": str(2**80),
        "predicted least": str(steps.low),
        "predicted usual": str(steps.expected),
        "predicted most": str(steps.high),
    }
    for arguments in (("@own_1.py", "--n", 2), ("formula", "x", "x=1")):
        out = command("predict", *arguments, "--format", "latex").out
        assert re.fullmatch(r"% Needs.*predicted most.*\\end\{tabular\}\}\n", out, re.DOTALL)


def test_a_sweep_prints_its_rows(command):
    arguments = ("sweep", "@own_1.py", "--family", "all", "--engine", "reference", "--workers", 1)
    printed = command(*arguments, "--format", "csv", "-o", "rows.jsonl")
    assert [(r["problem"], r["n"], r["family"], r["steps"]) for r in from_csv(printed.out)] == [
        ("'@own_1", str(r["n"]), r["family"].replace("=", "'="), str(r["steps"]))
        for r in read_sweep("rows.jsonl")
    ]
    assert "4 ok; rows in rows.jsonl" in printed.err


def test_a_sweeps_table_keeps_stored_counts_and_options_named_like_columns():
    row = read_sweep(SWEPT)[0] | {"steps": str(2**70 + 1), "options": {"steps": 7}}
    (found,) = from_csv(as_csv(sweep_table([row])))
    assert (found["steps"], found["option steps"]) == (str(2**70 + 1), "7")


@pytest.mark.parametrize(
    "arguments", ["compare lcs a b", "check", "predict lcs --n 2", "sweep lcs --n 2"]
)
def test_a_clash_is_refused_before_any_work(command, arguments):
    printed = command(*arguments.split(), "--json", "--format", "csv", status=2)
    assert "--format or --json" in printed.err and not printed.out
    assert not list(Path().glob("*.jsonl"))
    assert "none of latex" in command(*arguments.split(), "--format", "xls", status=2).err


def test_results_show_as_tables_and_are_still_what_they_were():
    how = {"engine": "reference"}
    run, rows = catalytic.evaluate_formula("x", {"x": 2}, **how), read_sweep(SWEPT)
    comparison = catalytic.compare("lcs", "a", "a", max_steps=3000, **how)
    checks = check("formula", [1], bounds={"steps": lambda n: 10**9})
    prediction = predict("formula", 4)
    for result, cell in (
        (run, f"{run.steps:,}"),
        (comparison, f"{comparison.results['two-row'].steps:,}"),
        (checks, "1,000,000,000"),
        (prediction, f"{prediction.steps.high:,}"),
        (rows, f"{rows[-1]['steps']:,}"),
        (verify("formula", "2", {}, samples=1, **how), "proved"),
    ):
        assert any(cell in row for row in Cells(result._repr_html_()).rows), cell
    assert isinstance(checks, list) and pickle.loads(pickle.dumps(checks)) == list(checks)
    assert json.loads(json.dumps(rows)) == rows
    rows *= 40
    assert "40 more rows" in rows._repr_html_()
    rows[0] = "changed"
    assert rows._repr_html_() is None
