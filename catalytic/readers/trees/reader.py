"""Trees with tables, from JSON files and from dicts."""

import json
import os
import re
from collections import Counter
from typing import Any

from catalytic.machine.errors import InputError
from catalytic.programs.trees.tree import TreeSize, checked
from catalytic.readers.shared.source import MAX_ITEMS, Source, shown

FORMAT, VERSION = "catalytic tree", 1


def as_tree(tree: object) -> tuple[TreeSize, dict[str, Any]]:
    """A dict needs no `format` and `version`."""
    if not isinstance(tree, str | os.PathLike):
        return checked(tree)
    source = Source.read(tree)
    text = source.text(None, guess=True)  # a wrong guess could only misspell a remark
    if (lists := text.count("[") + text.count("{")) > MAX_ITEMS + _lists_needed(text):
        raise source.error(
            f"the file has {lists:,} lists, more than its leaves and value_bits need"
        )
    try:
        with source.blamed():
            content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"a tree's file is JSON, and this is not: {error.msg} at column {error.colno}"
        raise source.error(cause, error.lineno) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise source.error("a number is too long, or the lists are nested too deeply") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        found = isinstance(content, dict) and content.get("format")
        instead = f", not {shown(found)}" if found else ""
        raise source.error(f'a tree\'s file is an object with "format": "{FORMAT}"{instead}')
    if "version" not in content:
        raise source.error(f'the tree has no `version`: add "version": {VERSION}')
    if content["version"] != VERSION:
        raise source.error(
            f"the tree has format version {shown(content['version'])}, and this release reads"
            f" version {VERSION}"
        )
    with source.blamed():
        return checked(content)


def _lists_needed(text: str) -> int:
    """Found without parsing, since a list takes thirty times its space in the file."""
    leaves = re.findall(r'"leaves"\s*:\s*\[([^]"]*)', text)
    widths = re.findall(r'"value_bits"\s*:\s*([0-9]{1,2})', text)
    tables = max((found.count(",") for found in leaves), default=0)
    rows = 1 << max(map(int, widths), default=0)
    return tables * (1 + rows) if tables * rows * rows < len(text) else 0


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise InputError(f"the key {shown(key)} is given more than once")
    return dict(pairs)
