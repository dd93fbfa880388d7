"""What the titles of a curve's columns say about its coordinates."""

from collections.abc import Sequence

from catalytic.readers.shared.source import Source
from catalytic.readers.shared.titles import (
    COUNTERS,
    TIMES,
    column_name,
    counts_up,
    option_for,
    words,
)

_AXES = {
    "x": {"x"},
    "y": {"y"},
    "z": {"z"},
    "lat": {"lat", "latitude"},
    "lon": {"lon", "lng", "long", "longitude"},
    "height": {"alt", "altitude", "ele", "elevation", "height", "depth"},
}
_NO_COORDINATES = COUNTERS | TIMES | {"t", "seconds"}


def _axis(title: str) -> str | None:
    found = [axis for axis, names in _AXES.items() if words(title) & names]
    return found[0] if len(found) == 1 else None


def axes(titles: Sequence[str]) -> list[str]:
    """The titles in a standard spelling, so that `Latitude (deg)` matches `lat`."""
    found = [_axis(title) or title.casefold() for title in titles]
    return found if len({*found}) == len(found) else [title.casefold() for title in titles]


def names_axes(titles: Sequence[str]) -> bool:
    return len({*map(_axis, titles)} - {None}) > 1


def axis_order(titles: Sequence[str]) -> list[int]:
    """x comes before y, as it does in a curve that has no header."""
    names, order = axes(titles), list(range(len(titles)))
    cartesian = sorted(names) in (["x", "y"], ["x", "y", "z"])
    return sorted(order, key=names.__getitem__) if cartesian else order


def doubt_coordinates(
    source: Source, titles: Sequence[str], columns: Sequence[int], firsts: Sequence[str]
) -> None:
    """Note a column that seems to hold times or ids. `firsts` is a curve's first column."""
    if titles and names_axes(titles):
        odd = [at for at in columns if not _axis(titles[at]) and titles[at] != "w"]
    elif titles and not all(map(str.isdecimal, titles)):
        odd = [at for at in columns if (part := words(titles[at])) and part <= _NO_COORDINATES]
        odd = odd if len(odd) < 3 else []  # t1, t2, t3 are the coordinates themselves
    else:
        odd = [columns[0]] if len(columns) > 2 and len(firsts) > 3 and counts_up(firsts) else []
    if odd and (others := [at for at in columns if at not in odd]):
        source.note(
            f"{column_name(titles, odd[0])} counts towards the distance; give "
            f"{option_for(titles, others)} to leave it out, or {option_for(titles, columns)} to "
            "confirm"
        )


def matching_order(source: Source, first: Sequence[str], second: Sequence[str]) -> list[int] | None:
    """Where the second curve has each axis of the first, if their titles differ only in order."""
    ours, theirs = axes(first), axes(second)
    if not ours or len(ours) != len(theirs) or ours == theirs:
        return None
    if sorted(ours) == sorted(theirs) and len({*ours}) == len(ours):
        return [theirs.index(axis) for axis in ours]
    # On a map, x is the longitude.
    ours, theirs = ([{"lon": "x", "lat": "y"}.get(a, a) for a in each] for each in (ours, theirs))
    if any(axis in theirs and theirs[at] != axis for at, axis in enumerate(ours)):
        source.note(
            "the two curves title their columns differently, and these were paired in order; "
            "give both the same titles to pair them by title"
        )
    return None
