"""Results as text for people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..analysis.number_text import spoken
from ..text import printable, shown, table

if TYPE_CHECKING:
    from ..analysis.result import Result


def labelled(rows: Sequence[tuple[str, str]]) -> str:
    width = max(len(name) for name, _ in rows)
    return "\n".join(f"{spoken(name):<{width}}  {text}" for name, text in rows)


def program_size(instructions: int, widest_word: int) -> str:
    return f"{instructions:,} instructions, on words of at most {widest_word:,} bits"


def report(result: Result) -> str:
    r = result
    rows = [("answer", shown(r.answer))]
    rows += [(key, shown(value)) for key, value in r.details.items()]
    if r.reading:
        rows.append(("input", printable(r.reading)))
    borrowed = f"{r.catalytic_bits:,} bits borrowed, and restored: every bit came back unchanged"
    rows.append(("catalytic tape", borrowed if r.catalytic_bits else "none borrowed"))
    rows.append(("work tape", f"{r.work_bits:,} bits at the peak"))
    if r.catalytic_bits:
        rows.append(("total space", f"{r.total_bits:,} bits on those two tapes"))
    rows += [
        ("address tape", f"{r.address_bits} bits, {r.jumps:,} jumps"),
        ("time", f"{r.steps:,} steps ({r.bit_cost:,} bit operations)"),
        ("program", program_size(r.instructions, r.widest_word)),
        ("seconds", f"{r.seconds:.3f} on the {r.engine} engine"),
    ]
    if calls := r.passed_over.get("calls"):
        stepped = r.steps - r.passed_over["steps"]
        share = 10_000 * r.passed_over["steps"] // r.steps / 100
        passed = f"{share:g}% of the steps, in {calls:,} calls; {stepped:,} steps were run"
        rows.append(("passed over", passed))
    if r.random_bits:
        rows.append(("random bits", f"{r.random_bits:,} (repeat with --seed {r.seed})"))
    rows += [(name, f"{count:,}") for name, count in r.counters.items()]
    if r.parameters:
        rows.append(("parameters", shown(r.parameters)))
    return labelled(rows)


def routine_table(result: Result) -> str:
    ranked = sorted(result.routines.items(), key=lambda item: -item[1].steps)
    return table(
        ("routine", "calls", "steps", "jumps", "frame bits", "work bits"),
        ((n, m.calls, m.steps, m.jumps, m.frame_bits, m.work_bits) for n, m in ranked if m.calls),
    )
