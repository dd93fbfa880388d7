"""Joins the front end's files into one script. They share one scope, and need no build step."""

import json
from importlib.resources import files

_PARTS = "dom sources controls timeline tape panels symbols story drawings saving stepper"


def static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def script(*entries: str) -> str:
    style = f"const STYLE = {json.dumps(static('stepper.css'))};"
    return "\n".join([style, *(static(f"{name}.js") for name in (*_PARTS.split(), *entries))])
