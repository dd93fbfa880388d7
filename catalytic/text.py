"""Values as text for people, and counts as people write them."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from .analysis.number_text import padded
from .analysis.number_text import printable as printable
from .analysis.number_text import shown as shown


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], right: Iterable[int] = ()) -> str:
    """Columns of text, with whole numbers grouped in thousands and set to the right."""
    cells = [list(header)]
    numeric = set(right)
    for row in rows:
        counts = {k for k, cell in enumerate(row) if type(cell) is int}
        numeric |= counts
        cells.append([f"{cell:,}" if k in counts else shown(cell) for k, cell in enumerate(row)])
    lines = padded(cells, [k in numeric for k in range(len(header))])
    return "\n".join("  ".join(line).rstrip() for line in lines)


def parse_count(text: str | int) -> int:
    """A whole number, which may be written 1e12, 2^40 or 1,000,000."""
    plain = re.sub(r"[,_](?=\d{3})", "", str(text).strip())
    if power := re.fullmatch(r"(\d{1,4})(?:\^|\*\*)(\d{1,5})", plain):
        return int(int(power[1]) ** int(power[2]))
    if re.fullmatch(r"\d{1,4000}(\.\d{1,30})?([eE]\+?\d{1,4})?", plain):
        numerator, denominator = Decimal(plain).as_integer_ratio()
        if denominator == 1:
            return numerator
    raise ValueError(f"{text!r} is not a whole number such as 5000, 1e12 or 2^40")
