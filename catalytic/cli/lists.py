"""Lists of values on the command line, such as `4,8,16`, `2..64x2` and `classes=1,2`."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import typer

from .options import large_number

_LONGEST = 100_000


def _items(text: str) -> list[str]:
    # Commas inside brackets belong to one value.
    items = [item.strip() for item in re.split(r",(?![^\[]*\])", text)]
    if "" in items:
        raise typer.BadParameter(f"{text!r} has an empty item")
    return items


def names(texts: Sequence[str] | None) -> list[str] | None:
    return [item for text in texts for item in _items(text)] if texts else None


def _run(item: str) -> Iterator[int]:
    if not (match := re.fullmatch(r"(.+?)\.\.(.+?)(?:([x+])(\d{1,18}))?", item)):
        yield large_number(item)
        return
    value, last, stride = large_number(match[1]), large_number(match[2]), int(match[4] or 1)
    times = match[3] == "x"
    if value > last or (value * stride if times else value + stride) <= value:
        raise typer.BadParameter(f"{item!r} must go up, as 2..8, 2..20+3 and 2..64x2 do")
    while value <= last:
        yield value
        value = value * stride if times else value + stride


def numbers(texts: Sequence[str]) -> list[int]:
    """Whole numbers and runs of them. A list too long to sweep is cut just past that length."""
    return [number for item in names(texts) or () for number in islice(_run(item), _LONGEST + 1)]


def values(text: str) -> list[Any]:
    """Numbers, runs, true, false, null, `[1,1,2]` for a tuple, and otherwise text."""
    found: list[Any] = []
    for item in _items(text):
        if re.match(r"\d+(\.\.|\^)", item):
            found += numbers([item])
            continue
        try:
            value = json.loads(item.lower() if item in ("True", "False") else item)
        except ValueError:
            value = float(item) if re.fullmatch(r"\.\d+", item) else item
        found.append(tuple(value) if isinstance(value, list) else value)
    return found


def settings(texts: Sequence[str]) -> dict[str, list[Any]]:
    """Each `NAME=LIST`. A name given twice gets both lists."""
    found: dict[str, list[Any]] = {}
    for text in texts:
        name, equals, rest = text.partition("=")
        if not (equals and name.strip()):
            raise typer.BadParameter(f"{text!r} must be NAME=LIST, such as prune=true,false")
        found.setdefault(name.strip().replace("-", "_"), []).extend(values(rest))
    return found


def single_settings(texts: Sequence[str]) -> dict[str, Any]:
    """Each `NAME=VALUE`."""
    found = settings(texts)
    if several := [name for name, given in found.items() if len(given) > 1]:
        raise typer.BadParameter(f"give {several[0]} one value")
    return {name: value for name, (value,) in found.items()}
