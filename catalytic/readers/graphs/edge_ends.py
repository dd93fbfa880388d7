"""Which two columns of an edge list hold the ends of its edges."""

import re
from collections.abc import Sequence

from catalytic.machine.errors import InputError
from catalytic.readers.graphs.parsed import Parsed, names_chances, weight_among
from catalytic.readers.shared.decimals import is_number, is_weight
from catalytic.readers.shared.source import Source, shown
from catalytic.readers.shared.titles import (
    COUNTERS,
    TIMES,
    column_name,
    counts_up,
    is_row_label,
    option_for,
    positions,
    words,
)

Ends = tuple[int, int]
Cells = Sequence[Sequence[str]]

_SOURCE = {"source", "src", "from", "origin", "von", "quelle"}
_TARGET = {"target", "tgt", "dst", "dest", "destination", "to", "sink", "nach", "ziel"}
_VERTEX = {"node", "vertex", "id", "name"}
COLUMN_WORDS = _SOURCE | _TARGET | _VERTEX | {"start", "end", "parent", "child", "head", "tail"}
# From the surest down: `start,end` beside `source,target` are times.
_ROLES = [
    (_SOURCE | {"sender"}, _TARGET | {"receiver", "recipient"}),
    ({"parent"}, {"child"}),
    ({"subject"}, {"object"}),
    ({"caller"}, {"callee"}),
    ({"citing"}, {"cited"}),
    ({"follower"}, {"followee", "followed"}),
    ({"predecessor"}, {"successor"}),
]
_LAST_ROLES = [(_SOURCE | {"start", "parent"}, _TARGET | {"end", "child"})]
_NEVER_ENDS = {
    "weight",
    "cost",
    "time",
    "timestamp",
    "date",
    "relation",
    "predicate",
    "probability",
}
_ATTRIBUTES = (
    _NEVER_ENDS
    | TIMES
    | {"distance", "length", "km", "minutes", "score", "count", "value", "capacity", "rating"}
    | {"type", "lat", "latitude", "lon", "lng", "longitude", "valid", "bytes"}
)


def _by_role(titles: Sequence[str], roles: list[tuple[set[str], set[str]]]) -> list[Ends]:
    """The pairs like from_city and to_city, in the first role that has any, best first."""
    parts = [words(title) for title in titles[:100]]
    usable = [at for at, part in enumerate(parts) if len(titles) == 2 or not part & _ATTRIBUTES]
    for starts, stops in roles:
        pairs = [(u, v) for u in usable if parts[u] & starts for v in usable if parts[v] & stops]
        pairs = [(u, v) for u, v in pairs if u != v]
        matched = [(u, v) for u, v in pairs if parts[u] - starts == parts[v] - stops]
        if pairs:
            return sorted(matched or pairs, key=lambda pair: not _is_plain(titles[pair[0]]))
    return []


def _by_symmetry(titles: Sequence[str]) -> list[Ends]:
    """The pairs like u and v, or node1 and node2."""
    place = {re.sub(r"[\W_]", "", title.lower()): at for at, title in enumerate(titles)}
    stems = ("node", "vertex", "id", "name", "gene", "protein", "user", "v")
    names = [("u", "v"), ("i", "j"), *((s + a, s + b) for s in stems for a, b in ("12", "ab"))]
    pairs = [(place[u], place[v]) for u, v in names if u in place and v in place]
    if pairs or not {"head", "tail"} <= place.keys():
        return pairs
    # Graph theory goes from tail to head, and a knowledge graph's relation the other way.
    head, tail = place["head"], place["tail"]
    return [(head, tail) if head < tail or "relation" in place else (tail, head)]


def _is_plain(title: str) -> bool:
    return words(title) <= COLUMN_WORDS


def names_roles(titles: Sequence[str]) -> bool:
    """Whether two titles say in words which end is which."""
    return bool(_by_role(titles, _ROLES))


def named_ends(titles: Sequence[str]) -> list[Ends]:
    return _by_role(titles, _ROLES) or _by_symmetry(titles) or _by_role(titles, _LAST_ROLES)


def titles_edges(titles: Sequence[str]) -> bool:
    """Whether the titles are those of an edge list, and so no names of vertices."""
    known = (COLUMN_WORDS - {"node", "vertex"}) | _ATTRIBUTES
    return bool(named_ends(titles)) or any(words(title) & known for title in titles)


def end_columns(source: Source, titles: Sequence[str], rows: Cells, asked: list[str]) -> Ends:
    """The columns asked for, those that the header names, or the first two that may be ends."""
    if asked:
        if len(asked) not in (2, 3):
            raise InputError(
                "--columns takes two columns for a graph, the source and the target, and perhaps"
                " a third with the weights"
            )
        first, second, *_ = positions(source, asked, titles, max(map(len, [titles, *rows])))
        return first, second
    free = [at for at, t in enumerate(titles) if at or not is_row_label(t)]
    free = [at for at in free if not (part := words(titles[at])) or part - _NEVER_ENDS]
    ends = usual = (free[0], free[1]) if len(free) > 1 else (0, 1)
    if named := named_ends(titles):
        ends = named[0]
        other = named[1] if named[1:] and not _is_plain(titles[ends[0]]) else None
        if not {*usual} & {*ends} and _joins(titles, rows, usual):
            other = usual
        if [title.lower() for title in titles[:2]] == ["head", "tail"] and ends == (0, 1):
            other = 1, 0
    else:
        other = _likelier_ends(titles, rows, ends)
        lone = [t for t in titles[:100] if _is_plain(t) and words(t) & (_SOURCE | _TARGET)]
        if lone and not other:
            has_source = words(lone[0]) & _SOURCE
            lacking = "target, such as `to`" if has_source else "source, such as `from`"
            source.note(
                f"the header has {shown(lone[0])} and no {lacking}; the edges were read "
                f"{described(titles, ends)}; give {option_for(titles, ends)} to confirm"
            )
    if other:
        source.note(
            f"the edges were read {described(titles, ends)}; "
            f"give {option_for(titles, other)} if they go {described(titles, other)}, "
            f"or {option_for(titles, ends)} to confirm"
        )
    return ends


def with_weight_column(
    source: Source, parsed: Parsed, titles: Sequence[str], rows: Cells, asked: list[str], ends: Ends
) -> Parsed:
    """The column asked for, one with a weight's title, or the first of numbers after the ends."""
    width = max(map(len, [titles, *rows]))
    at = weight_among(["" if at in ends else title for at, title in enumerate(titles)])
    if asked[2:]:
        at = positions(source, asked, titles, width)[2]
    elif at is None:
        unfit = {at for at, title in enumerate(titles) if words(title) & (COUNTERS | TIMES)}
        later = (at for at in range(max(ends) + 1, min(width, 100)) if at not in unfit)
        at = next((at for at in later if any(map(is_weight, _column(rows[:100], at)))), None)
    if at is None:
        return parsed
    return parsed._replace(
        weights=[cells[at] if at < len(cells) else None for cells in rows],
        weights_origin=column_name(titles, at),
        weights_are_meant=bool(asked[2:]) or any(map(names_chances, titles[at : at + 1])),
    )


def described(titles: Sequence[str], ends: Ends) -> str:
    return f"from {column_name(titles, ends[0])} to {column_name(titles, ends[1])}"


def is_two_way(titles: Sequence[str], cells: Sequence[str], ends: Ends) -> bool:
    """Whether the row says `Undirected`, as Gephi writes, or false under the title `directed`."""
    return any(
        cell.lower() in ("false", "no", "0")
        if at < len(titles) and titles[at].lower() == "directed"
        else cell.lower() == "undirected"
        for at, cell in enumerate(cells)
        if at not in ends
    )


def _column(rows: Cells, at: int) -> list[str]:
    return [cells[at] for cells in rows if at < len(cells) and cells[at]]


def _joins(titles: Sequence[str], rows: Cells, ends: Ends) -> bool:
    """Whether these columns share names, as the two ends of the edges mostly do."""
    if any(words(titles[at]) & (_ATTRIBUTES | COUNTERS) for at in ends):
        return False
    starts, stops = (_column(rows, at) for at in ends)
    return not counts_up(starts) and bool({*starts} & {*stops})


def _kind(cells: list[str]) -> str:
    if all(re.fullmatch(r"\d+(\.0+(e\+00)?|\.\d+e\+(?!00)\d\d)?", cell) for cell in cells):
        return "whole"
    return "measure" if all(map(is_number, cells)) else "word"


def _likelier_ends(titles: Sequence[str], rows: Cells, ends: Ends) -> Ends | None:
    """Another pair, if the first column seems to number the rows or the second to label them."""
    a, b = ends
    c = b + 1
    while c < len(titles) and words(titles[c]) & _ATTRIBUTES:
        c += 1
    rows = [cells for cells in rows if any(cells[1:])]
    first, second, third = (_column(rows, at) for at in (a, b, c))
    if not third or len(third) < len(rows):
        return None
    kinds = _kind(first), _kind(second), _kind(third)
    linked, later = {*first} & {*second}, {*second} & {*third}
    if kinds[1] == kinds[2] != "measure":
        titled = a < len(titles) and words(titles[a]) & (COUNTERS | TIMES)
        numbered = counts_up(first) and len(rows) > 2 and first[1:] != second[:-1]
        apart = not linked and len({*first}) >= len({*second}) > 2
        if titled or kinds[0] == "measure" or (kinds[0], kinds[1]) == ("whole", "word"):
            return b, c
        if (numbered or apart) and (later or len(titles) == c):
            return b, c
    repeats = kinds[2] == "word" and len({*second}) < min(len({*first}), len({*third}))
    joins = {*first} & {*third} or repeats
    return (a, c) if kinds[1] == "word" and not linked and joins else None
