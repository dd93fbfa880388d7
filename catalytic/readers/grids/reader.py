"""Weighted layered grids, from tables of their edges."""

from typing import Any

from catalytic.machine.errors import InputError
from catalytic.readers.curves.reader import Numbers, read_numbers
from catalytic.readers.shared.notes import counted
from catalytic.readers.shared.source import FilePath
from catalytic.readers.shared.titles import option_for, words

MAX_VERTICES = 1_000_000

_LAYER, _ROW, _NEXT_ROW, _WEIGHT = range(4)
# The first that fits a title decides, so that `next row` is no row.
_ROLES = [
    (_WEIGHT, {"weight", "w", "value", "cost"}),
    (_LAYER, {"layer", "level"}),
    (_NEXT_ROW, {"next", "to", "target", "dst", "end", "slope"}),
    (_ROW, {"row", "from", "source", "src", "start"}),
]


def _by_titles(table: Numbers) -> Numbers:
    """The columns in the order layer, row, next row, weight, if the header shows it."""
    roles = [next((r for r, keys in _ROLES if words(name) & keys), None) for name in table.names]
    lacking = [role for role in range(4) if role not in roles]
    if len(roles) == 4 and len(lacking) == roles.count(None) == 1:
        roles[roles.index(None)] = lacking[0]
    if all(roles.count(role) == 1 for role in range(4)):
        return table.picked([roles.index(role) for role in range(4)])
    # `row1,row2` are both rows, and are in order.
    if len(roles) == 4 and any(
        r not in (None, at) and (at, r) != (_NEXT_ROW, _ROW) for at, r in enumerate(roles)
    ):
        table.source.note(
            "the columns were read as layer, row, next row and weight; give --columns with "
            f"another order, or {option_for(table.titles, table.columns)} to confirm"
        )
    return table


def read_grid(path: FilePath, **options: Any) -> tuple[list[list[list[int]]], str]:
    """The weights at [layer][row][slope + 1], and a line on how they were read.

    A row of the table is: layer, row, next row or slope, weight. Any other edge weighs 0.
    """
    table = read_numbers(path, "grid", **options)
    if options.get("columns") is None:
        table = _by_titles(table)
    name = table.source.name
    if len(table.columns) != 4:
        raise InputError(
            f"{name}: an edge has 4 columns (layer, row, next row, weight), not "
            f"{len(table.columns)}; --columns picks four"
        )
    sloped = bool(table.names) and "slope" in words(table.names[_NEXT_ROW])
    edges: dict[tuple[int, int, int], int] = {}
    for number, cells in enumerate(table.rows, 1):
        if sloped:
            cells = (*cells[:_NEXT_ROW], cells[_ROW] + cells[_NEXT_ROW], cells[_WEIGHT])
        layer, row, next_row, weight = map(int, cells)
        if any(cell < 0 or cell.denominator != 1 for cell in cells):
            raise InputError(f"{name}, edge {number}: all four must be whole numbers from 0 up")
        if abs(next_row - row) > 1:
            raise InputError(f"{name}, edge {number}: row {next_row} is not next to row {row}")
        if (layer, row, next_row) in edges:
            raise InputError(f"{name}, edge {number}: this edge is listed twice")
        edges[layer, row, next_row] = weight
    layers = 1 + max(layer for layer, _, _ in edges)
    rows = 1 + max(max(ends) for _, *ends in edges)
    if layers * rows > MAX_VERTICES:
        raise InputError(f"{name}: the grid has more than the limit of {MAX_VERTICES:,} vertices")
    weights = [[[0, 0, 0] for _ in range(rows)] for _ in range(layers)]
    for (layer, row, next_row), weight in edges.items():
        weights[layer][row][next_row - row + 1] = weight
    size = ", ".join(map(counted, (layers, rows, len(edges)), ("layer", "row", "directed edge")))
    return weights, f"{size}; {table.origin}"
