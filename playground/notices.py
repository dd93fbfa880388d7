"""A page with the licences of what the playground, or the site, passes on."""

import html
import json
from collections.abc import Iterable
from importlib.metadata import distribution
from pathlib import Path

HERE = Path(__file__).resolve().parent
Notice = tuple[str, str]  # a name, and the text of its licence

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Licences</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
<body style="max-width: 50em; margin: 2em auto; padding: 0 1em; font-family: sans-serif">
<h1>Licences</h1><p>These pages include the following software by others.{more}</p>
{sections}</body></html>
"""


def page(notices: Iterable[Notice], more: str = "") -> str:
    sections = (
        f'<h2>{html.escape(name)}</h2><pre style="white-space: pre-wrap">{html.escape(text)}</pre>'
        for name, text in notices
    )
    return _PAGE.format(more=more, sections="\n".join(sections))


def of_pyodide() -> list[Notice]:
    """Its package has no such files, so we keep them."""
    files = sorted((HERE / "licences").glob("*.txt"))
    return [(file.stem.split("-", 1)[1], file.read_text(encoding="utf-8")) for file in files]


def from_npm(name: str) -> Notice:
    folder = HERE / "node_modules" / name
    version = json.loads((folder / "package.json").read_bytes())["version"]
    return f"{name} {version}", (folder / "LICENSE").read_text(encoding="utf-8")


def from_pip(name: str) -> Notice:
    package = distribution(name)
    files = [file for file in package.files or () if "LICENSE" in file.name]
    if not files:
        raise SystemExit(f"the installed package {name} has no licence file")
    return f"{name} {package.version}", "\n\n".join(file.read_text("utf-8") for file in files)
