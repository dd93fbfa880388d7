"""Writes positions, pages and pictures, and never over anything else."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from ..machine import InputError

FilePath = str | os.PathLike[str]


def check_target(path: FilePath, opening: str, kind: str, inputs: Iterable[object]) -> Path:
    """Refuse an input of this run, and any other file that does not begin with `opening`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r}")
    name = os.fspath(path)
    try:
        target = Path(os.path.expanduser(name)).resolve()
        if not target.exists():
            if not target.parent.is_dir():
                raise InputError(f"cannot write {name!r}: its folder does not exist")
            return target
        if any(_same(target, given) for given in inputs):
            raise InputError(f"{name!r} is an input of this run: choose another name")
        if not target.is_file():
            raise InputError(f"cannot write {name!r}: it is not a plain file")
        with target.open("rb") as file:
            if file.read(len(opening)) not in (opening.encode(), b""):
                raise InputError(f"{name!r} exists and is not a {kind}: choose another name")
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot write {name!r}: {_cause(error)}") from None
    return target


def write_whole(target: Path, content: str | bytes) -> None:
    """A failure leaves an earlier file as it was."""
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {str(target)!r}: {_cause(error)}") from None


def _same(target: Path, given: object) -> bool:
    try:
        return isinstance(given, str | os.PathLike) and target.samefile(os.path.expanduser(given))
    except (OSError, ValueError):
        return False


def _cause(error: Exception) -> object:
    return getattr(error, "strerror", None) or error
