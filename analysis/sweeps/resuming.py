"""Decides which of a file's rows a sweep can keep."""

from collections.abc import Sequence

from ...machine import InputError
from ...programs.problem import Problem
from .points import Point, Row, key_of, provenance, storable


def kept_rows(
    problem: Problem, points: Sequence[Point], rows: Sequence[Row], retry: bool, file: str
) -> dict[str, Row]:
    """The rows that need not be measured again, by their point's key."""
    latest = {key_of(row): row for row in rows}
    kept = {}
    for point in points:
        if (row := latest.get(point.key)) is None:
            continue
        if row["status"] != "ok":
            if retry or row["max_steps"] != storable(point.max_steps):
                continue
        elif not _still_describes(row, problem, point):
            raise InputError(
                f"{file} has rows for {point.problem} at n = {point.n} from before the program or"
                " its inputs changed. Old and new rows must not mix: name another file"
            )
        kept[point.key] = row
    return kept


def _still_describes(row: Row, problem: Problem, point: Point) -> bool:
    try:
        return all(row.get(key) == value for key, value in provenance(point.job(problem)).items())
    except Exception:
        return False  # it used to assemble
