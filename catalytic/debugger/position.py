"""A saved position: JSON that says which run, and which step of it. It holds no code."""

import base64
import hashlib
import json
import os
import reprlib
from collections.abc import Iterable
from typing import Any

from attrs import asdict, field, fields, frozen

from ..machine import InputError, Program
from ..machine.assembly.disassembler import describe
from ..programs.problem import is_ours
from .saving import FilePath

FORMAT, VERSION = "catalytic position", 1
OPENING = f'{{\n "format": "{FORMAT}"'
LARGEST = 256 << 20
_KINDS: dict[object, str] = {
    int: "a whole number, in digits alone",
    str: "text",
    list: "a list",
    dict: "an object",
    bytes: "text in base64",
}


@frozen(kw_only=True)
class Position:
    step: int
    problem: str
    instance: list  # type: ignore[type-arg]  # for a user's program, the name of its file
    options: dict  # type: ignore[type-arg]
    inputs: dict  # type: ignore[type-arg]  # the input tape of a user's program
    fingerprint: str
    source: str  # a fingerprint of the text of the user's own routines
    seed: int
    random_string: str = ""  # where the run draws these bits, and not those of the seed
    limits: dict  # type: ignore[type-arg]
    breakpoints: list  # type: ignore[type-arg]
    lines: dict = field(factory=dict)  # type: ignore[type-arg]  # the text at each FILE:LINE
    tape: bytes  # the initial catalytic tape itself, so that no file is needed for it

    def text(self) -> str:
        content = {"format": FORMAT, "version": VERSION, **asdict(self, recurse=False)}
        content["tape"] = base64.b64encode(self.tape).decode()
        try:
            rows = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items()]
        except (TypeError, ValueError) as error:
            raise InputError(f"this run's input cannot be saved as JSON: {error}") from None
        return "{\n" + ",\n".join(rows) + "\n}\n"


def fingerprint(program: Program) -> str:
    """It changes with the instructions, but not with comments, blank lines or the file's name."""
    return _digest(map(describe, program.instructions))


def source_fingerprint(program: Program) -> str:
    """Tells a program that its author has changed from one that a new release compiles anew."""
    lines = {line for code in program.codes for line in code.procedure.source}
    return _digest(sorted(line.text.strip() for line in lines if not is_ours(line)))


def _digest(lines: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(lines).encode(errors="backslashreplace")).hexdigest()[:32]


def read_position(path: FilePath) -> Position:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a saved position, not {path!r}")
    name = repr(os.fspath(path))
    try:
        with open(os.path.expanduser(path), "rb") as file:
            data = file.read(LARGEST)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name}: {cause}") from None
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a saved position: it is not JSON ({error})") from None
    if not isinstance(content, dict) or "format" not in content:
        raise InputError(f"{name} is not a saved position: it has no `format`")
    if content["format"] != FORMAT:
        found = reprlib.repr(content["format"])
        raise InputError(f"{name} is not a saved position: its `format` is {found}, not {FORMAT!r}")
    if (version := _field(content, "version", int, name)) != VERSION:
        raise InputError(
            f"{name} has format version {version!r}, and this release reads version {VERSION}"
        )
    content = {"lines": {}, "random_string": ""} | content
    return Position(**{f.name: _field(content, f.name, f.type, name) for f in fields(Position)})


def _field(content: dict[str, Any], key: str, kind: object, name: str) -> Any:
    if key not in content:
        raise InputError(f"{name} is damaged: it has no `{key}`")
    value = content[key]
    if kind is bytes and isinstance(value, str):
        try:
            return base64.b64decode(value, validate=True)
        except ValueError:
            pass
    if type(value) is not kind:
        raise InputError(f"{name} is damaged: `{key}` must be {_KINDS[kind]}")
    return value
