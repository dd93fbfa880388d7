"""Results as text for people."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..analysis.result import Result


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={shown(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(shown, value))}]"
    return printable(str(value))


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], right: Iterable[int] = ()) -> str:
    """Columns of text, with whole numbers grouped in thousands and set to the right."""
    cells = [list(header)]
    numeric = set(right)
    for row in rows:
        counts = {k for k, cell in enumerate(row) if type(cell) is int}
        numeric |= counts
        cells.append([f"{cell:,}" if k in counts else shown(cell) for k, cell in enumerate(row)])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if k in numeric else cell.ljust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def report(result: Result) -> str:
    r = result
    rows = [("answer", shown(r.answer))]
    rows += [(key, shown(value)) for key, value in r.details.items()]
    if r.reading:
        rows.append(("input", printable(r.reading)))
    borrowed = f"{r.catalytic_bits:,} bits borrowed, and restored: every bit came back unchanged"
    rows += [
        ("catalytic tape", borrowed if r.catalytic_bits else "none borrowed"),
        ("work tape", f"{r.work_bits:,} bits at the peak"),
        ("address tape", f"{r.address_bits} bits, {r.jumps:,} jumps"),
        ("time", f"{r.steps:,} steps ({r.bit_cost:,} bit operations)"),
        ("seconds", f"{r.seconds:.3f} on the {r.engine} engine"),
    ]
    if calls := r.passed_over.get("calls"):
        stepped = r.steps - r.passed_over["steps"]
        share = 10_000 * r.passed_over["steps"] // r.steps / 100
        rows.append(
            ("passed over", f"{share:g}% of the steps, in {calls:,} calls; {stepped:,} were run")
        )
    if r.random_bits:
        rows.append(("random bits", f"{r.random_bits:,} (repeat with --seed {r.seed})"))
    rows += [(name, f"{count:,}") for name, count in r.counters.items()]
    if r.parameters:
        rows.append(("parameters", shown(r.parameters)))
    width = max(len(name) for name, _ in rows)
    return "\n".join(f"{name.replace('_', ' '):<{width}}  {text}" for name, text in rows)


def routine_table(result: Result) -> str:
    ranked = sorted(result.routines.items(), key=lambda item: -item[1].steps)
    return table(
        ("routine", "calls", "steps", "jumps", "frame bits", "work bits"),
        ((n, m.calls, m.steps, m.jumps, m.frame_bits, m.work_bits) for n, m in ranked if m.calls),
    )
