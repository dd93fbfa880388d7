"""Strings from plain text, FASTA and FASTQ files."""

import re
from typing import NamedTuple

from catalytic.programs.problem import one_of
from catalytic.readers.shared.formats import refuse_other_formats
from catalytic.readers.shared.notes import counted
from catalytic.readers.shared.source import FilePath, Source, shown

LAYOUTS = ("text", "trimmed", "sequence")
_FASTA_SUFFIXES = {".fa", ".faa", ".fas", ".fasta", ".ffn", ".fna", ".frn", ".fsa"}
# Tells a sequence, perhaps in numbered blocks, from prose under a quoted line.
_SURE_SEQUENCE = re.compile(r"[A-Z\d\s*.-]+|[ACGTUNacgtun\d\s-]+")
_SEQUENCE = re.compile(r"[A-Za-z*.-]+|[A-Z\d\s*-]+|[acgtun\d\s]+")
_BASES = re.compile(r"[ACGTUNacgtun]{4,}(\s+[ACGTUNacgtun]+)*")

Lines = list[tuple[int, str]]


class Text(NamedTuple):
    source: Source
    string: str
    origin: str


def read_strings(
    first: FilePath, second: FilePath, encoding: str | None, layout: str | None
) -> tuple[str, str, str]:
    """Two strings to compare, and a line on how they were read."""
    a, b = texts = [read_text(path, encoding, layout) for path in (first, second)]
    for text, other in (a, b), (b, a):
        mixed = text.origin == "text" and other.origin.startswith("FAST")
        if mixed and not layout and text.string != text.string.upper():
            text.source.note(
                "its small letters were kept, but the other file's sequence is in capitals; give "
                "--layout sequence to read both as sequences"
            )
    sizes = (f"{counted(len(text.string), 'character')} of {text.origin}" for text in texts)
    return a.string, b.string, ", and ".join(sizes)


def read_text(path: FilePath, encoding: str | None = None, layout: str | None = None) -> Text:
    """The text of a file, or the sequence in it if it is FASTA or FASTQ.

    Text gets LF line ends and Unicode form NFC, and loses one final newline. A sequence is
    joined into one line of capitals.
    """
    source = Source.read(path)
    if layout is None or one_of(layout, "the layout", LAYOUTS) == "sequence":
        text = source.text(encoding, guess=True)
        refuse_other_formats(source, text, "string")
        lines = [(at, line) for at, raw in enumerate(text.split("\n"), 1) if (line := raw.strip())]
        if _is_fastq(source, lines, sure=bool(layout)):
            return Text(source, _fastq(source, lines), "FASTQ")
        if (record := _fasta_record(source, lines, sure=bool(layout))) is not None:
            return Text(source, _sequence(source, record, "FASTA"), "FASTA")
    # Here every character counts towards the answer, so the code page is not guessed.
    text = source.text(encoding).removesuffix("\n")
    if layout == "trimmed":
        return Text(source, text.strip(), "trimmed text")
    if not layout and text != text.strip():
        source.note(
            f"the white space at the {'end' if text != text.rstrip() else 'start'} counted; give "
            "--layout trimmed to drop it, or --layout text to confirm"
        )
    elif not layout and _BASES.fullmatch(text) and not text.isalpha():
        source.note(
            "the white space between the bases counted; give --layout sequence to drop it, or "
            "--layout text to confirm"
        )
    return Text(source, text, "text")


def _is_fastq(source: Source, lines: Lines, *, sure: bool) -> bool:
    if source.suffix in (".fastq", ".fq"):
        return True
    if not lines or lines[0][1][0] != "@":
        return False
    after = [line for _, line in lines[1:] if not re.fullmatch(r"[A-Za-z*.-]+", line)]
    return sure or (0 < len(after) < len(lines) - 1 and after[0] in ("+", f"+{lines[0][1][1:]}"))


def _fastq(source: Source, lines: Lines) -> str:
    """A line of qualities may start with @ or +, so only their number shows where they end."""
    plus = next((k for k, (_, line) in enumerate(lines) if line[0] == "+"), 0)
    if not plus or lines[0][1][0] != "@":
        raise source.error("a FASTQ record is a line with @, the sequence, + and the qualities")
    sequence, qualities = _sequence(source, lines[1:plus], "FASTQ"), 0
    for at, line in lines[plus + 1 :]:
        if qualities == len(sequence) and line[0] == "@":
            raise _second_record(source, "FASTQ", at, line)
        qualities += len(line)
    if qualities != len(sequence):
        raise source.error(
            f"the FASTQ record has {len(sequence):,} letters, but {qualities:,} qualities",
            lines[plus][0],
        )
    return sequence


def _fasta_record(source: Source, lines: Lines, *, sure: bool) -> Lines | None:
    """The lines after the description, or None if the file is plain text."""
    lines = [(at, line) for at, line in lines if line[0] != ";"]
    start = next((k for k, (_, line) in enumerate(lines) if line[0] == ">"), None)
    sure = sure or source.suffix in _FASTA_SUFFIXES
    if start is None:
        return lines if sure else None
    record = lines[start + 1 :]
    if sure:
        # Letters above the first description are a record that has lost its own.
        return lines if any(_SURE_SEQUENCE.fullmatch(line) for _, line in lines[:start]) else record
    body = [line for _, line in record if line[0] != ">"]
    if not any(map(str.isalpha, "".join(body))) or not all(map(_SEQUENCE.fullmatch, body)):
        return None
    at, description = lines[start]
    quoted, typical = description.startswith("> "), all(map(_SURE_SEQUENCE.fullmatch, body))
    if start and (quoted or not typical):
        source.note(
            "the file was read as plain text; give --layout sequence if this line starts a FASTA "
            "record, or --layout text to confirm",
            at,
        )
        return None
    if start or (quoted and not typical):
        source.note(
            "only the FASTA sequence after this line was read; give --layout text to read every "
            "character, or --layout sequence to confirm",
            at,
        )
    return record


def _second_record(source: Source, kind: str, at: int, line: str) -> Exception:
    return source.error(
        f"a second {kind} record, {shown(line)}; save each sequence in a file of its own", at
    )


def _sequence(source: Source, lines: Lines, kind: str) -> str:
    parts = []
    for at, line in lines:
        if line.lstrip("\ufeff").startswith(">"):
            raise _second_record(source, kind, at, line)
        if stray := re.search(r"[^A-Za-z*.\d\s-]", line):
            raise source.error(f"{shown(stray[0])} cannot be part of a {kind} sequence", at)
        parts.append(re.sub(r"[\d\s]", "", line).upper())
    if not any(parts):
        raise source.error(f"the {kind} file holds no sequence")
    return "".join(parts)
