"""Type checkers accept the docs' examples."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CHECKERS = {
    "mypy": ["mypy", "--check-untyped-defs", "--ignore-missing-imports", "--follow-imports=silent"],
    "pyright": ["pyright", "--pythonpath", sys.executable],
}
# As in a notebook, a later block may mend a routine of an earlier one.
MAY_REDEFINE = "# mypy: disable-error-code=no-redef\n# pyright: reportRedeclaration=false"


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """Each page's Python as one file, and the example programs, beside the package."""
    folder = tmp_path_factory.mktemp("examples")
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        if blocks := re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S):
            text = "\n".join([MAY_REDEFINE, *blocks])
            (folder / f"page_{page.stem.replace('-', '_')}.py").write_text(text, "utf-8")
    for file in ROOT.glob("examples/*.py"):
        (folder / file.name).write_bytes(file.read_bytes())
    (folder / "wrong.py").write_text("from catalytic import Array\n\nArray('many', range(2))\n")
    files = sorted(path.name for path in folder.iterdir())
    (folder / "catalytic").symlink_to(ROOT / "catalytic")
    return folder, files


@pytest.mark.parametrize("checker", CHECKERS)
def test_only_the_wrong_example_is_rejected(checker, examples):
    folder, files = examples
    command = [sys.executable, "-m", *CHECKERS[checker], *files]
    report = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    assert set(re.findall(r"(\w+\.py):[\d:]+ (?:- )?error", report)) == {"wrong.py"}, report
