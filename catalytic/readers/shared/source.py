"""The one place where a user's file is opened, held to the size limit and decoded."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import attrs

from catalytic.machine.errors import InputError
from catalytic.readers.shared.notes import note
from catalytic.text import printable

FilePath = str | os.PathLike[str]

MAX_BYTES = 32 * 2**20
MAX_ITEMS = 2_000_000
MAX_ACCENTS = 100

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"PK\x03\x04": "a workbook, document or zip archive; save its content as CSV or plain text",
    b"\xd0\xcf\x11\xe0": "an Office file; save its content as CSV or plain text",
    b"%PDF-": "a PDF file; save its content as plain text",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"(\xb5/\xfd": "a Zstandard archive; unpack it first",
    **{b"BZh%d1AY" % level: "a bzip2 archive; unpack it first" for level in range(1, 10)},
    b"PAR1\x15": "a Parquet file; save its content as CSV",
    b"\x89HDF": "an HDF5 file; save its content as CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file; save its content as CSV",
    b"SQLite format 3\0": "an SQLite database; save its content as CSV",
    **{bytes([0x80, n]): "a Python pickle; save its content as CSV" for n in range(2, 6)},
    b"{\\rtf": "rich text; save it as plain text",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]+)""")
_LINE_END = re.compile(r"\r\n?")
_BINARY = re.compile(r"[\x00-\x06]")
# Python knows these as codecs, but no editor saves a file in them.
_NOT_ENCODINGS = {"idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7"}
# From the stand-in for a byte that is not UTF-8 to its letter in Windows-1252.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)
}


def shown(value: object) -> str:
    """A user's value, quoted and cut to fit in a message."""
    text = printable(repr(value)[:61])
    return text if len(text) <= 60 else text[:57] + "..."


def listed(items: Iterable[Any], what: str) -> list[Any]:
    """The items of a Python input, which may be endless."""
    found = list(islice(items, MAX_ITEMS + 1))
    if len(found) > MAX_ITEMS:
        raise InputError(f"{what} has more than the limit of {MAX_ITEMS:,} items")
    return found


@attrs.frozen
class Source:
    """A file's bytes, with the name that messages call it by."""

    name: str
    data: bytes

    @classmethod
    def read(cls, path: FilePath) -> "Source":
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {shown(path)}")
        name = printable(os.fsdecode(path))
        try:
            with open(os.path.expanduser(path), "rb") as file:
                source = cls(name, file.read(MAX_BYTES + 1))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "not a file name"
            raise InputError(f"cannot read {name or shown(name)}: {cause}") from None
        if len(source.data) > MAX_BYTES:
            raise source.error(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB")
        return source

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name)[1].lower()

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self._placed(cause, line))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Puts the file's name on an error from code that knows only its content."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None

    def note(self, doubt: str, line: int | None = None) -> None:
        note(self._placed(doubt, line))

    def _placed(self, text: str, line: int | None) -> str:
        return f"{self.name}, line {line}: {text}" if line else f"{self.name}: {text}"

    def needs_guess(self, encoding: str | None) -> bool:
        """Whether the file is not UTF-8, and neither it nor the user says what it is."""
        return not self._stated(encoding) and not self._is_utf8()

    def text(self, encoding: str | None, *, guess: bool = False) -> str:
        """The decoded file, in Unicode form NFC, with LF line ends and no byte-order mark.

        With `guess`, bytes that are not UTF-8 are read as Windows-1252. That is for callers
        whose answer a wrong guess cannot change.
        """
        for magic, kind in _NOT_TEXT.items():
            if self.data.startswith(magic):
                raise self.error(f"this is {kind}")
        if guess and self.needs_guess(encoding):
            text = self.data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        else:
            text = self._decode(self._stated(encoding) or "utf-8")
        text = _LINE_END.sub("\n", text.lstrip("\ufeff").removesuffix("\x1a"))
        if binary := _BINARY.search(text):
            raise self.error(
                f"{shown(binary[0])} is not text; the file is binary, or needs an --encoding "
                "such as utf-16-le",
                text.count("\n", 0, binary.start()) + 1,
            )
        return self._normalise(text)

    def _normalise(self, text: str) -> str:
        # Normalising takes time quadratic in the length of a run of accents.
        accents = [
            c for c in set(text) if unicodedata.combining(unicodedata.normalize("NFD", c)[0])
        ]
        if accents and (run := re.search(f"[{''.join(accents)}]{{{MAX_ACCENTS + 1}}}", text)):
            line = text.count("\n", 0, run.start()) + 1
            raise self.error(f"more than {MAX_ACCENTS} accents on one letter", line)
        return unicodedata.normalize("NFC", text)

    def _is_utf8(self) -> bool:
        return self.data.decode("utf-8", "ignore").encode() == self.data

    def _stated(self, encoding: str | None) -> str | None:
        # One option serves all the files of a command, so what a file shows of itself outranks it.
        for mark, name in _MARKS.items():
            if self.data.startswith(mark):
                return name
        head = self.data[:4096]
        if encoding:
            one_byte = len(self._decode(encoding, "replace")) == len(self.data)
            return "utf-8" if one_byte and self._is_utf8() else encoding
        # UTF-16 without a mark: every other byte of mostly Latin text is zero.
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) * 4 > len(head) and min(even, odd) * 8 < max(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be"
        declared = _DECLARED.match(head)
        # A declaration that could be read as ASCII is wrong if it says UTF-16.
        if declared and not declared[1].lower().startswith(b"utf"):
            return declared[1].decode()
        return None

    def _decode(self, encoding: str, errors: str = "strict") -> str:
        try:
            if codecs.lookup(encoding).name in _NOT_ENCODINGS:
                raise LookupError
            return self.data.decode(encoding, errors)
        except UnicodeDecodeError as error:
            before = self.data[: error.start].decode(encoding, "replace")
            raise self.error(
                f"byte 0x{self.data[error.start]:02X} is not {printable(encoding)} text; name the "
                "file's encoding with --encoding, such as cp1252 for Western European Windows",
                _LINE_END.sub("\n", before).count("\n") + 1,
            ) from None
        except (LookupError, ValueError):
            raise self.error(
                f"unknown encoding {shown(encoding)}; --encoding takes a name such as cp1252"
            ) from None
