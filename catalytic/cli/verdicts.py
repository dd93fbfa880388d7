"""A verification as text for people."""

from collections.abc import Iterator
from textwrap import indent

from ..analysis.verification.report import Claim, Counterexample, Verification
from ..machine.tapes import differing_bits
from ..machine.unknowns.maps import Update
from ..text import printable, shown, table

_SMALL = 6  # rows and columns of a matrix that is printed unasked
_MOST_BITS = 24


def verification_report(found: Verification, matrices: bool) -> str:
    width = max(len(claim.name) for claim in found.claims)
    rows = []
    for claim in found.claims:
        if claim is not found.claims[-1] and claim.verdict == "failed" and not claim.call:
            continue  # the whole run's claim has the same counterexample
        rows.append(f"{claim.verdict:<9}  {printable(claim.name):<{width}}  {claim.statement}")
        rows += [indent(text, " " * (width + 13)) for text in _details(claim, matrices)]
    parts = ["\n".join(rows)]
    if found.unproved:
        lines = (printable(f"  {name}: {reason}") for name, reason in found.unproved.items())
        parts.append("\n".join(["no proof for:", *lines]))
    if found.unreached:
        parts.append("\n  ".join(["no sample reached:", *map(printable, found.unreached)]))
    chance = found.chance_of_error
    told = "" if chance is None else f"the chance of a wrong answer is exactly {chance}\n"
    settings = shown({**found.parameters, "seed": found.seed})
    parts.append(f"with {settings}\n{told}verdict: {found.verdict}, for {found.covers}")
    return "\n\n".join(parts)


def _details(claim: Claim, matrices: bool) -> Iterator[str]:
    yield f"{'not ' if claim.verdict == 'failed' else ''}for {claim.scope}"
    if call := claim.call:
        words = {name: v if isinstance(v, int) else "[…]" for name, v in call.shared.items()}
        given = [
            f"{label} {shown(values)}"
            for label, values in (("arguments", call.arguments), ("shared", words))
            if values
        ]
        yield "; ".join([f"as called at step {call.step:,}", *given])
        if claim.map and not (update := Update(claim.map, call.inverse)).spelled_out:
            rows, columns = len(update.targets), len(update.sources)
            size = f"M is {rows} × {columns}: --matrices prints it"
            yield _matrix(update) if matrices or max(rows, columns) <= _SMALL else size
    if claim.counterexample:
        yield from _counterexample(claim.counterexample, from_start=claim.call is None)


def _matrix(update: Update) -> str:
    constant = any(update.offset)
    rows = zip(update.targets, update.matrix, update.offset, strict=True)
    return table(
        ["M", *update.sources, *(["b"] if constant else [])],
        ([target, *row, *([b] if constant else [])] for target, row, b in rows),
    )


def _counterexample(example: Counterexample, from_start: bool) -> Iterator[str]:
    if from_start:
        ones = differing_bits(example.tape, bytes(len(example.tape)))
        listed = ", ".join(map(str, ones[:_MOST_BITS])) + (", …" if len(ones) > _MOST_BITS else "")
        where = f"zeros but for {len(ones):,} bit{'s' if len(ones) > 1 else ''}: {listed}"
        yield f"tape: {where if ones else 'all zeros'}"
    if example.random_string:
        yield f"random string: {example.random_string}"
    if example.input is not None:
        yield f"input: {shown(example.input)}"
    yield from map(printable, example.error.split("\n"))
