"""Strings from plain text and FASTA files."""

import re

from catalytic.readers.source import FilePath, Source, shown

_FASTA_SUFFIXES = {".fa", ".faa", ".fas", ".fasta", ".ffn", ".fna", ".frn", ".fsa"}
# Tells a sequence, perhaps in numbered blocks, from prose under a quoted line.
_SEQUENCE = re.compile(r"[A-Za-z*.-]+|[A-Z\d\s*-]+|[acgtun\d\s]+")

Lines = list[tuple[int, str]]


def read_string(path: FilePath, *, encoding: str | None = None) -> str:
    """The text of a file, or the sequence in it if it is FASTA.

    Text gets LF line ends and Unicode form NFC, and loses one final newline. A sequence is
    joined into one line of capitals.
    """
    source = Source.read(path)
    stripped = map(str.strip, source.text(encoding, guess=True).split("\n"))
    lines = [(at, line) for at, line in enumerate(stripped, 1) if line and line[0] != ";"]
    if source.suffix in _FASTA_SUFFIXES or _looks_like_fasta(lines):
        return _sequence(source, lines)
    # Here every character counts towards the answer, so the code page is not guessed.
    return source.text(encoding).removesuffix("\n")


def _looks_like_fasta(lines: Lines) -> bool:
    body = [line for _, line in lines if line[0] != ">"]
    has_letters = any(map(str.isalpha, "".join(body)))
    return has_letters and lines[0][1][0] == ">" and all(map(_SEQUENCE.fullmatch, body))


def _sequence(source: Source, lines: Lines) -> str:
    parts = []
    for at, line in lines[1:] if lines and lines[0][1][0] == ">" else lines:
        if line.lstrip("\ufeff").startswith(">"):
            raise source.error(
                f"a second FASTA record, {shown(line)}; save each sequence in a file of its own", at
            )
        if stray := re.search(r"[^A-Za-z*.\d\s-]", line):
            raise source.error(f"{shown(stray[0])} cannot be part of a FASTA sequence", at)
        parts.append(re.sub(r"[\d\s]", "", line).upper())
    if not any(parts):
        raise source.error("the FASTA file holds no sequence")
    return "".join(parts)
