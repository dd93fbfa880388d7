import os
import unicodedata
from typing import Annotated, Any

import typer

from ...machine import InputError
from ...programs.problem import Job, Problem
from ...readers.shared.notes import note
from ...readers.strings.reader import read_strings
from .. import options

First = Annotated[str, typer.Argument(help="The first string, or with --files its file.")]
Second = Annotated[str, typer.Argument(help="The second string, or with --files its file.")]
Files = Annotated[
    bool, typer.Option("--files", help="Read A and B from text, FASTA or FASTQ files.")
]
Layout = Annotated[
    str | None,
    typer.Option(
        metavar="text|trimmed|sequence",
        help="With --files, read every character, all but the white space at the ends, or the"
        " letters of a sequence.",
    ),
]


def read(
    problem: Problem,
    /,
    a: First,
    b: Second,
    files: Files = False,
    encoding: options.Encoding = None,
    layout: Layout = None,
    **choices: Any,
) -> Job:
    if files:
        a, b, reading = read_strings(a, b, encoding, layout)
        return problem.job(a, b, **choices).read_as(reading)
    if encoding is not None or layout is not None:
        raise InputError("--encoding and --layout are for files: give --files too")
    if os.path.isfile(a) and os.path.isfile(b):
        note("comparing the two names; give --files to compare the files")
    return problem.job(*(unicodedata.normalize("NFC", text) for text in (a, b)), **choices)
