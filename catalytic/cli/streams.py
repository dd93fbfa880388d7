"""Standard output and standard error: notes, a narrow code page, and a full disk."""

import codecs
import errno
import os
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..readers.shared.notes import InputWarning

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SYMBOLS = dict(
    zip(
        "−–·×²±…’√≤≥≡←→∞ℓλ⌊⌋⌈⌉≈✓",
        [*"--*x", "^2", "+/-", "...", "'", "sqrt ", "<=", ">=", "==", "<-", "->", "infinity", "l",
         "lambda", "floor(", ")", "ceil(", ")", "~", "OK"],
        strict=True,
    )
)  # fmt: skip


def _spelled(letter: str) -> str:
    match unicodedata.name(letter, "").split():
        case _ if letter in _SYMBOLS:
            return _SYMBOLS[letter]
        case ["GREEK", case, "LETTER", name]:
            return name.lower() if case == "SMALL" else name.title()
        case ["SUPERSCRIPT", _]:
            return "^" + unicodedata.normalize("NFKC", letter)
        case words if "SUBSCRIPT" in words:
            return unicodedata.normalize("NFKC", letter)
    return ascii(letter)[1:-1]


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


@contextmanager
def notes_on_standard_error() -> Iterator[None]:
    """Prints our warnings as notes; each InputWarning, whatever Python's filters say."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if category in (InputWarning, UserWarning):
            print(f"note: {message}", file=sys.stderr)
        else:
            usual(message, category, *place, **more)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Spells out the symbols that the code page lacks, and makes a full disk an InputError."""
    codecs.register_error("catalytic", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="catalytic")
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except OSError as error:
        if error.errno not in (*_FULL, errno.EPIPE):
            raise
        from ..machine.errors import InputError

        # Python would try the lost text again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.EPIPE:  # as after `| head`, which needs no message
            sys.exit(1)
        raise InputError(f"the output cannot be written: {error.strerror}") from None
