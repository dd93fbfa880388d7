"""The Sphinx extension. It turns the Markdown that a Git host shows into the site's."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util import logging

from catalytic import CatalyticError

from . import Flaw, algorithms, figures, references, stories

# A link on a line of its own, whose title begins with one of these words, stands for what the
# function returns. That is given the link's target and the title's other words.
EMBEDS: dict[str, Callable[[Path, list[str]], str]] = {
    "listing": algorithms.listing,
    "bounds": algorithms.bounds,
    "view": stories.story,
    "python": references.python,
    "commands": references.commands,
}
_EMBED = re.compile(r'^\[.*\]\((\S+) "([^"]+)"\)\.?$', re.MULTILINE)
_LINK = re.compile(r"(?<!!)\[([^\]]*)\]\(([^)\s#:]+)\)")
_FENCED = re.compile(r"(^```.*?^```$)", re.MULTILINE | re.DOTALL)
_INDEX_ROW = re.compile(r"^\| ([^|\[]+) \| (\[.*) \|$", re.MULTILINE)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("executed", "", "env")  # the folder of the executed lessons
    app.connect("source-read", _read)
    app.connect("autodoc-process-docstring", references.as_plain_text)
    app.connect("autodoc-process-signature", references.signature)
    return {"parallel_read_safe": True}


def _read(app: Sphinx, name: str, source: list[str]) -> None:
    file = Path(app.env.doc2path(name))
    if file.suffix == ".ipynb":
        if (executed := Path(app.config.executed, file.name)).exists():
            source[0] = executed.read_text(encoding="utf-8")
        return
    parts = _FENCED.split(source[0])
    try:
        parts[::2] = [_expanded(prose, file.parent) for prose in parts[::2]]
    except (Flaw, CatalyticError) as flaw:
        logging.getLogger(__name__).warning(str(flaw), location=name)
    source[0] = "".join(parts)
    if name == app.config.root_doc:
        source[0] += _contents(source[0], app.env.found_docs - {name})


def _expanded(prose: str, folder: Path) -> str:
    def embedded(link: re.Match[str]) -> str:
        kind, *words = link[2].split()
        if kind not in EMBEDS:
            raise Flaw(f"a link's title must begin with one of {', '.join(EMBEDS)}, not {kind}")
        if not (target := folder / link[1]).exists():
            raise Flaw(f"{link[1]} does not exist")
        return EMBEDS[kind](target.resolve(), words)

    # A Git host can list a folder, but the site cannot.
    prose = _LINK.sub(lambda link: link[1] if (folder / link[2]).is_dir() else link[0], prose)
    return _EMBED.sub(embedded, algorithms.explained(figures.captioned(prose)))


def _contents(readme: str, pages: set[str]) -> str:
    """The sidebar has the groups of the README's index, and then all other pages."""
    groups = {
        caption: re.findall(r"\]\((\S+)\.(?:md|ipynb)\)", links)
        for caption, links in _INDEX_ROW.findall(readme.partition("## Documentation")[2])
    }
    groups["More"] = sorted(pages.difference(*groups.values()))
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *members, "```\n"])
        for caption, members in groups.items()
        if members
    )
