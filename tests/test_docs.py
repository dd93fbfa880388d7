"""The manual's examples run, and the files that it names exist."""

import linecache
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import command_line
import matplotlib
import pytest

matplotlib.use("agg")

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
FOLDERS = (
    "machine|programs|analysis|catalytic|tests|examples|benchmarks|notebooks|manual|playground"
)


def blocks(text):
    return re.findall(r"^```(python|sh)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def run_command(line, in_a_shell):
    """A line that asks nothing of a shell may run in this process, which is quicker."""
    unquoted = re.sub(r'"[^"$`]*"| #.*', "", line)
    if not in_a_shell and re.fullmatch(r"catalytic [\w ./,:=^+-]*", unquoted):
        status, _, errors = command_line.run(*shlex.split(line, comments=True)[1:])
        return status, errors
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    how = {"input": "", "capture_output": True, "text": True, "env": os.environ | {"PATH": path}}
    done = subprocess.run(line, shell=True, **how)
    return done.returncode, done.stderr


def run_examples(text, name):
    """Python blocks share their names. A command exits with 0, unless a comment says otherwise."""
    names = {"__name__": "example"}
    for number, (language, code) in enumerate(blocks(text)):
        if language == "python":
            file = f"<{name}, block {number + 1}>"
            linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
            exec(compile(code, file, "exec"), names)
            continue
        for line in code.replace("\\\n", "").splitlines():
            if re.search(r"(^|\| )catalytic ", line):
                status = re.search(r"# exits with (\d)", line)
                ended, errors = run_command(line, in_a_shell=name == "README.md")
                assert ended == (int(status[1]) if status else 0), f"{line}\n{errors}"
                assert "Traceback" not in errors


def missing_targets(text, page):
    prose = re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)
    missing = [
        p for p in re.findall(rf"`((?:{FOLDERS})/[\w./-]*)`", prose) if not (ROOT / p).exists()
    ]
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)[^)]*\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            missing.append(link)
    return missing


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    run_examples(page.read_text("utf-8"), page.name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    assert missing_targets(page.read_text("utf-8"), page) == []


@pytest.mark.parametrize(
    "block", ["python\nassert 1 == 2", "sh\ncatalytic run nothing", "sh\necho | catalytic nothing"]
)
def test_a_broken_example_is_noticed(block):
    with pytest.raises(AssertionError):
        run_examples(f"```{block}\n```", "broken")


def test_the_readme_shows_real_output():
    pattern = r"^catalytic (.*)\n```\n\n```text\n((?s:.*?))^```"
    shown = re.findall(pattern, (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert shown
    for command, output in shown:
        lines = ("(?:.*\n)+" if x == "…" else re.escape(x) + "\n" for x in output.splitlines())
        assert re.fullmatch("".join(lines), command_line.catalytic(*shlex.split(command)).stdout)


def unportable(text):
    """Lines that zsh (a comment) or cmd.exe (a bare caret, single quotes) would change."""
    lines = (line for kind, code in blocks(text) if kind == "sh" for line in code.splitlines())
    return [line for line in lines if re.search(r"[#^']", re.sub(r'"[^"]*"', "", line))]


def test_the_readmes_commands_survive_zsh_and_cmd():
    assert unportable((ROOT / "README.md").read_text("utf-8")) == []
    assert unportable('```sh\nmake  # all\nf 2^9\nf "2^9"\n```') == ["make  # all", "f 2^9"]


def test_a_broken_link_is_noticed():
    text = '[a](gone.md "x"), [b](machine.md#gone), [c](machine.md#tapes) and `machine/gone.py`'
    found = missing_targets(text, ROOT / "docs" / "page.md")
    assert found == ["machine/gone.py", "gone.md", "machine.md#gone"]
