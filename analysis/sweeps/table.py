"""The rows of a sweep as a table."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...programs.catalog import resources_of, title_of
from ..number_text import printable, shown, spoken
from ..tables.table import Shown, Table, rounded
from .points import METERS, Row, is_built_in

_MOST_ERRORS = 10
_POINT = ("problem", "n", "family", "seed", "tape", "engine")


def outcome(row: Row) -> str:
    return "wrong answer" if row.get("correct") is False else str(row["status"])


def tally(rows: Sequence[Row]) -> str:
    return ", ".join(f"{k:,} {name}" for name, k in Counter(map(outcome, rows)).items())


def sweep_table(rows: Sequence[Row], titles: bool = True) -> Table:
    """People see what varies and the main resources. The notes say why points went wrong.

    Without `titles`, an algorithm has the name that commands take.
    """
    resources = max((resources_of(row["problem"]) for row in rows), key=len)
    for_programs = (*(m for m in METERS if m not in (*resources, "seconds")), "answer", "error")
    taken = {*_POINT, *METERS, *for_programs, "status"}
    options = {
        key: f"option {key}" if key in taken else key for row in rows for key in row["options"]
    }
    points = [
        {key: row[key] for key in _POINT[:2]}
        | {name: row["options"].get(key) for key, name in options.items()}
        | {key: row[key] for key in _POINT[2:]}
        for row in rows
    ]
    fixed = [k for k in points[0] if k != "n" and all(p[k] == points[0][k] for p in points)]
    lines = [
        _line(row, point, titles, resources, for_programs)
        for row, point in zip(rows, points, strict=True)
    ]
    places = [shown({k: v for k, v in point.items() if k not in fixed}) for point in points]
    shared = shown({k: points[0][k] for k in fixed})
    return Table(
        f"A sweep{f' with {shared}' if shared else ''}: {tally(rows)}",
        [spoken(key) for key in lines[0]],
        [list(line.values()) for line in lines],
        _errors(rows, places),
        [spoken(key) for key in (*fixed, *for_programs)],
    )


def _line(
    row: Row, point: dict[str, Any], titles: bool, first: Sequence[str], last: Sequence[str]
) -> dict[str, Any]:
    line = point | {key: row.get(key) for key in first}
    line |= {"seconds": rounded(row.get("seconds"), 3), "status": outcome(row)}
    line |= {key: row.get(key) for key in last}
    if titles and (name := point.get("algorithm")) and is_built_in(row):
        line["algorithm"] = Shown(name, title_of(row["problem"], name))
    return {key: _restored(value) for key, value in line.items()}


def _restored(value: Any) -> Any:
    """A sweep stores whole numbers from 2^63 on as text."""
    digits = isinstance(value, str) and re.fullmatch(r"-?[1-9][0-9]{18,4000}", value)
    return int(value) if digits and abs(int(value)) >= 2**63 else value


def _errors(rows: Sequence[Row], places: Sequence[str]) -> list[str]:
    found: dict[str, list[str]] = {}
    for row, place in zip(rows, places, strict=True):
        if outcome(row) != "ok":
            expected = row.get("expected")
            right = ", which is not acceptable" if expected is None else f" for {expected}"
            reason = row.get("error") or f"gave {row.get('answer')}{right}"
            found.setdefault(printable(reason.splitlines()[0]), []).append(place)
    errors = [
        f"{first}{f' and {len(others):,} more' if others else ''}: {reason}"
        for reason, (first, *others) in found.items()
    ]
    if errors[_MOST_ERRORS:]:
        errors[_MOST_ERRORS:] = [f"and {len(errors) - _MOST_ERRORS:,} more"]
    return errors
