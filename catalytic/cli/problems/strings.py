import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .. import options

if TYPE_CHECKING:
    from ...programs.problem import Job, Problem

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
Method = Annotated[
    str,
    typer.Option(
        metavar="interpolation|crr",
        help="How the answer is read from the total path weight. crr is the paper's route.",
    ),
]
Counts = Annotated[
    bool, typer.Option("--counts", help="Also count the alignments of each cost, mod a prime.")
]
Algorithm = Annotated[
    str,
    typer.Option(
        metavar="frontier|two-row|kiyomi",
        help="The paper's algorithm, or a yardstick that borrows nothing.",
    ),
]


def parse_weights(text: str) -> list[int]:
    from ...machine import InputError

    if not re.fullmatch(r"\s*\d{1,18}\s*(,\s*\d{1,18}\s*){2}", text):
        raise InputError(
            f"--weights takes three whole numbers from 0 up, as in 1,1,2, not {text!r}."
            " For fractions, scale all three: 1,1,0.5 becomes 2,2,1"
        )
    return [int(part) for part in text.split(",")]


def edit_distance(
    a: First,
    b: Second,
    weights: Annotated[
        str, typer.Option(metavar="INS,DEL,SUB", help="The costs of the three edits.")
    ] = "1,1,1",
    files: Files = False,
    encoding: options.Encoding = None,
    layout: Layout = None,
    algorithm: Algorithm = "frontier",
    method: Method = "interpolation",
    counts: Counts = False,
    classes: options.Classes = None,
    epsilon: options.Epsilon = 1.0,
    paper: options.Paper = False,
    prune: options.Prune = False,
    fewer_primes: options.FewerPrimes = False,
) -> "Job":
    """The edit distance from A to B."""
    from ...programs.strings import EDIT_DISTANCE

    return _job(
        EDIT_DISTANCE,
        a,
        b,
        files,
        encoding,
        layout,
        weights=parse_weights(weights),
        algorithm=algorithm,
        method=method,
        counts=counts,
        classes=classes,
        epsilon=epsilon,
        paper=paper,
        prune=prune,
        fewer_primes=fewer_primes,
    )


def lcs(
    a: First,
    b: Second,
    files: Files = False,
    encoding: options.Encoding = None,
    layout: Layout = None,
    algorithm: Algorithm = "frontier",
    method: Method = "interpolation",
    counts: Counts = False,
    classes: options.Classes = None,
    epsilon: options.Epsilon = 1.0,
    paper: options.Paper = False,
    prune: options.Prune = False,
    fewer_primes: options.FewerPrimes = False,
) -> "Job":
    """The length of a longest common subsequence of A and B."""
    from ...programs.strings import LCS

    reading = {"algorithm": algorithm, "method": method, "counts": counts}
    grid = {"classes": classes, "epsilon": epsilon, "paper": paper, "prune": prune}
    return _job(LCS, a, b, files, encoding, layout, **reading, **grid, fewer_primes=fewer_primes)


def _job(
    problem: "Problem",
    a: str,
    b: str,
    files: bool,
    encoding: str | None,
    layout: str | None,
    **choices: Any,
) -> "Job":
    import os
    import unicodedata

    from ...analysis.measure import with_reading
    from ...machine import InputError
    from ...readers.notes import note
    from ...readers.text import read_strings

    if files:
        a, b, reading = read_strings(a, b, encoding, layout)
        return with_reading(problem.job(a, b, **choices), reading)
    if encoding is not None or layout is not None:
        raise InputError("--encoding and --layout are for files: give --files too")
    if os.path.isfile(a) and os.path.isfile(b):
        note("comparing the two names; give --files to compare the files")
    return problem.job(*(unicodedata.normalize("NFC", text) for text in (a, b)), **choices)


LOADERS = {"edit-distance": edit_distance, "lcs": lcs}
