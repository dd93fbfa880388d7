"""An algorithm's story on its page: a link whose title is a `view` command stands for the page."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from . import ROOT, Flaw
from .lessons import FRAME

_STORY = re.compile(r'^\[.*\]\(\S+ "view ([^"]+)"\)\.?$', re.MULTILINE)


def _file(words: list[str]) -> str:
    plain = re.findall(r"[a-z0-9]+", " ".join(words).replace("examples/data/", "").lower())
    return f"stories/{'-'.join(plain)}.html"


def story(_: Path, words: list[str]) -> str:
    command = " ".join(["catalytic view", *words]).replace("'", '"')
    return f"{FRAME.format(_file(words))}\n\nMade by `{command}`."


def publish(site: Path) -> None:
    for page in sorted(ROOT.glob("docs/algorithms/*.md")):
        for command in _STORY.findall(page.read_text(encoding="utf-8")):
            file = site / page.parent.relative_to(ROOT) / _file(command.split())
            file.parent.mkdir(parents=True, exist_ok=True)
            view = [
                sys.executable,
                "-m",
                "catalytic",
                "view",
                *shlex.split(command),
                "-o",
                str(file),
            ]
            done = subprocess.run(view, cwd=ROOT, capture_output=True, errors="replace")
            if done.returncode:
                raise Flaw(f"{page.name}: its story could not be recorded: {done.stderr[-500:]}")
