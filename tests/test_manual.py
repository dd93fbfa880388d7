"""The machinery of the site, on pages of its own. tests/stepping/test_site.py has the real ones."""

import pytest
import typer

from catalytic.cli.app import build_app
from manual import ROOT, Flaw, algorithms, building, figures, markdown, pages, references

PROGRAM = """
def first():
    @subroutine
    def push():
        r[0] += 1

def second():
    def push():
        r[0] += 2
"""
FLAWS = {
    "[a](gone.md)": "gone",
    "[a](new.md#lost)": "lost",
    "[a](#nowhere)": "nowhere",
    "[a](absent.py)": "absent.py",
    "![a](unseen.png)": "unseen.png",
    '[a](../program.py "listing pull")': "program.py defines no pull",
    '[a](../moved.py "listing push")': "moved.py does not exist",
    '[a](../program.py "bounds nothing")': "the problem must be one of",
    '[a](../program.py "lisitng push")': "not lisitng",
}


@pytest.mark.filterwarnings("ignore:::myst_parser")
def test_flaws_fail_the_build_and_a_new_page_needs_no_entry(tmp_path, capsys):
    (docs := tmp_path / "source/docs").mkdir(parents=True)
    (docs.parent / "README.md").write_text("# Front\n\n[A folder](docs)")
    (docs.parent / "program.py").write_text(PROGRAM)
    (docs / "new.md").write_text('# New\n\n[a](../program.py "listing second.push")')
    for number, link in enumerate(FLAWS):
        (docs / f"flawed{number}.md").write_text(f"# Flawed\n\n{link}\n")
    with pytest.raises(Flaw):
        building.write_pages(docs.parent, tmp_path / "site", tmp_path / "executed")
    warnings = capsys.readouterr().err.splitlines()
    for number, cause in enumerate(FLAWS.values()):
        assert any(f"flawed{number}.md" in line and cause in line for line in warnings), cause
    assert all("flawed" in line for line in warnings)
    assert 'href="docs/new.html"' in (tmp_path / "site/README.html").read_text(encoding="utf-8")


def test_the_sidebar_has_the_groups_of_the_index():
    index = "## Documentation\n| part | pages |\n| Two words | [b](b.md), [a, too](c/a.ipynb) |"
    sidebar = pages._contents(f"| Other | [z](z.md) |\n{index}", {"b", "c/a", "z"})
    assert ":caption: Two words\nb\nc/a\n```" in sidebar and ":caption: More\nz\n```" in sidebar


def test_the_readmes_index_has_every_page_once():
    files = [*ROOT.glob("docs/**/*.md"), *ROOT.glob("notebooks/*.ipynb"), ROOT / "CHANGELOG.md"]
    names = {file.relative_to(ROOT).with_suffix("").as_posix() for file in files}
    sidebar = pages._contents((ROOT / "README.md").read_text("utf-8"), names).splitlines()
    assert ":caption: More" not in sidebar and all(sidebar.count(name) == 1 for name in names)


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    for target in (tmp_path, tmp_path / "thesis.tex"):
        with pytest.raises(Flaw, match="holds other files"):
            building.build(target, npm=False)
    assert (tmp_path / "thesis.tex").read_text() == "mine"


def test_a_listing_goes_by_name(tmp_path):
    (file := tmp_path / "program.py").write_text(PROGRAM)
    shown = algorithms.listing(file, ["first.push"])
    assert shown.endswith("\n@subroutine\ndef push():\n    r[0] += 1\n```")
    with pytest.raises(Flaw, match=r"2 times: write OUTER\.push"):
        algorithms.listing(file, ["push"])


def test_bounds_are_those_of_the_description():
    shown = algorithms.bounds(ROOT, ["stconn"])
    assert "| `steps` | at most 8v²·T |" in shown
    assert "with `--method crr`" in algorithms.bounds(ROOT, ["lcs"])


def test_text_from_the_code_stays_text():
    cell = markdown.literal("|U| * 2 <b> in `a*b`")
    assert markdown.table(["x"], [[cell]]).splitlines()[2] == r"| \|U\| \* 2 \<b> in `a*b` |"
    references.as_plain_text(lines := ["|U| and *args, `f`s"])
    assert lines == [r"\|U\| and \*args, \ `f`\ s"]
    references.as_plain_text(lines := ["Call it:", "", "    f(*args)"])
    assert lines[2:] == ["::", "", "    f(*args)"]
    caption = figures.captioned('![a](b.png "catalytic plot frontier lcs --n 2^9")')
    assert '--n "2^9" -o b.png' in caption


def parse(arguments):
    command, context = typer.main.get_command(build_app()), None
    while hasattr(command, "commands"):
        name, *arguments = arguments
        command = command.get_command(context, name)
        assert command, name
    command.make_context(name, arguments)


def test_each_stored_figure_has_a_command_that_still_parses():
    files = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    stored = [figure for page in files for figure in figures.stored_in(page)]
    assert stored
    for file, arguments in stored:
        assert file.stat().st_size < 150_000
        parse(arguments)
    with pytest.raises(Exception, match="--gone"):
        parse([*arguments, "--gone"])
