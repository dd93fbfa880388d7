"""The rows of `check` as text for people."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from shutil import get_terminal_size

from ..analysis.checks.formulas import written
from ..analysis.checks.headline import SUBLINEAR
from ..analysis.checks.limits import THEOREMS
from ..analysis.checks.table import AS_STATED
from ..analysis.checks.verdicts import Check
from ..analysis.number_text import figure, size
from ..programs.catalog import NAMES, problem_named
from ..text import printable, table

_FINDINGS = {
    "slip": "Slips in the paper, none of which harms a theorem:",
    "asymptotic": "True for large n, but not yet at the sizes checked:",
    "less frugal": "Where our program is less frugal than the paper:",
}
_EXPONENTS = (
    "An exponent is the slope of the measurements against n on logarithmic axes, with its standard"
    " error, and the bound's slope in brackets. It decides no verdict: at sizes that run, a"
    " logarithm looks like a small power."
)
_OURS = "* The bound is ours: the paper says only that the time is polynomial."
# The lemmas whose rows call for a problem's symbols, and what those start from.
_LEMMAS = {
    "SHORT": ("stconn", "n vertices, E edges, C classes, and K hash functions on m points"),
    "INNER": ("grid", "N layers (2n for strings and curves) and C classes"),
}
_FRUGAL = (
    "Such runs take more classes than the paper's formula, and the modulus 2. For strings, curves"
    " and graphs, the crossing is only predicted."
)


def paper_report(rows: Sequence[Check], full: bool) -> str:
    parts = [*_findings(rows)]
    if full:
        parts += [*_tables(rows), _filled(_OURS), "\n".join(_symbols(rows))]
        parts.append(_filled(_EXPONENTS))
    else:
        parts.append("\n".join(_theorems(rows)))
        if failed := [row for row in rows if not row.passed]:
            parts += _tables(failed)
    parts += [*_headline(rows), verdict(rows, "" if full else " --full shows them.")]
    return "\n\n".join(parts)


def own_report(rows: Sequence[Check], doubts: Sequence[str]) -> str:
    parts = list(_tables(rows))
    if any(row.exponent is not None for row in rows):
        parts.append(_filled(_EXPONENTS))
    return "\n\n".join([*parts, *(_filled(f"Warning: {d}") for d in doubts), verdict(rows)])


def _filled(text: str, bullet: str = "") -> str:
    width = min(100, get_terminal_size().columns)
    return textwrap.fill(printable(bullet + text), width, subsequent_indent=" " * len(bullet))


def _findings(rows: Sequence[Check]) -> Iterator[str]:
    for kind, heading in _FINDINGS.items():
        if found := [_filled(f"{r.citation}: {r.why}", "- ") for r in rows if r.finding == kind]:
            yield "\n".join([_filled(heading), *found])


def _headline(rows: Sequence[Check]) -> Iterator[str]:
    under = (r for r in rows if r.statement == SUBLINEAR and r.passed and not r.exact)
    if found := [f"{r.value:,} {r.quantity} for n = {r.n:,} layers" for r in under]:
        yield _filled(f"Measured on a grid, under n: {', and '.join(found)}. {_FRUGAL}")


def _theorems(rows: Sequence[Check]) -> Iterator[str]:
    predicted = {(row.citation, row.quantity): row for row in rows if row.basis == "predicted"}
    columns = ("steps", "work bits", "catalytic bits")
    lines = [
        [name, *(_marked(predicted[name, column]) for column in columns)]
        for name in dict.fromkeys(name for name, _ in predicted)
    ]
    yield _filled("Bounds on the predicted meters at n = 2^4096 and 2^8192, with ε = 1:")
    yield table(["theorem", *columns], lines)
    if any(row.ours for row in predicted.values()):
        yield _filled(_OURS)


def _marked(row: Check) -> str:
    return row.bound + (" *" if row.ours else "")


def verdict(rows: Sequence[Check], more: str = "") -> str:
    if failed := [row for row in rows if not row.passed]:
        reasons = [f"At n = {size(r.n)}, {r.why}." for r in failed if r.why and not r.as_stated]
        return "\n".join(map(_filled, [*reasons, f"FAILED: {'; '.join(r.name for r in failed)}"]))
    bases = ", ".join(f"{k} {basis}" for basis, k in Counter(row.basis for row in rows).items())
    changed = sum(bool(row.as_stated) for row in rows)
    amended = f", {changed} as amended above" if changed else ""
    return _filled(f"Every row holds ({bases}){amended}.{more}")


def _tables(rows: Sequence[Check]) -> Iterator[str]:
    for heading, bases in (
        ("Each row shows its case with the least margin.", ("measured", "computed")),
        ("Predicted from the instructions, at ε = 1. Nothing was run.", ("predicted",)),
    ):
        if chosen := [row for row in rows if row.basis in bases]:
            header = ["statement", "bound", "n", bases[0], "allowed", "margin", "verdict"]
            lines = [line for row in chosen for line in _lines(row)]
            yield _filled(heading)
            yield _fitted([*header, ("exponent" if bases[0] == "measured" else "")], lines)


def _fitted(header: list[str], lines: list[list[str]]) -> str:
    """On a narrow terminal, each statement and bound get a line of their own."""
    wide = table(header, lines, right=range(2, 6))
    if max(map(len, wide.split("\n"))) <= get_terminal_size((1 << 16, 0)).columns:
        return wide
    top, *figures = table(header[2:], [line[2:] for line in lines], right=range(4)).split("\n")
    pairs = zip(lines, figures, strict=True)
    return "\n".join([top, *(f"{_filled(' '.join(line[:2]))}\n{below}" for line, below in pairs)])


def _lines(row: Check) -> Iterator[list[str]]:
    name = f"{row.citation or row.statement}: {row.quantity}"
    yield [name, *_cells(row), "holds" if row.passed else "FAILS", _exponent(row)]
    if stated := row.as_stated:
        said = "holds" if stated.passed else AS_STATED[row.finding]
        what = "" if stated.quantity == row.quantity else f": {stated.quantity}"
        yield [f"  as the paper has it{what}", *_cells(stated), said, ""]


def _cells(row: Check) -> list[str]:
    margin = "vast" if row.margin is None else f"{figure(row.margin)}×"
    bound = f"{'=' if row.exact else '≤'} {_marked(row)}"
    value, allowed = figure(row.value), figure(row.allowed)
    return [bound, size(row.n), value, allowed, "exact" if row.exact and row.passed else margin]


def _exponent(row: Check) -> str:
    if row.exponent is None:
        return "(computed, not run)" if row.basis == "computed" else ""
    own = f"{row.exponent:.2f} ± {row.exponent_error:.2f}"
    return own if row.bound_exponent is None else f"{own} ({row.bound_exponent:.2f})"


def _symbols(rows: Sequence[Check]) -> Iterator[str]:
    statements = {row.statement for row in rows}
    yield _filled("Each algorithm's page in the manual says what its symbols mean.")
    yield _filled("log rounds up, w is the width of a cell, and tape(m, w) = 8w·⌈m/bits m⌉·bits m.")
    for statement, (problem_name, given) in _LEMMAS.items():
        if statement in statements:
            yield f"For {given}:"
            yield from _defined(THEOREMS[problem_name].symbols)
    for problem in map(problem_named, NAMES):
        for theorem in filter(None, map(problem.theorem_of, problem.algorithms or [None])):
            printed = theorem.symbols in (THEOREMS["stconn"].symbols, THEOREMS["grid"].symbols)
            if theorem.title in statements and theorem.symbols and not printed:
                yield f"For {theorem.title}:"
                yield from _defined(theorem.symbols)


def _defined(symbols: Mapping[str, str]) -> Iterator[str]:
    return (f"    {name} = {written(text)}" for name, text in symbols.items())
