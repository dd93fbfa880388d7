"""Weighted layered grids, from tables of their edges."""

from catalytic.machine.errors import InputError
from catalytic.readers.curves import read_curve
from catalytic.readers.source import FilePath, printable

MAX_VERTICES = 1_000_000


def read_grid(
    path: FilePath,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> list[list[list[int]]]:
    """The weights at [layer][row][slope + 1], from rows of: layer, row, next row, weight.

    An edge that is not listed weighs 0.
    """
    name = printable(str(path))
    edges: dict[tuple[int, int, int], int] = {}
    try:
        table = read_curve(path, encoding=encoding, header=header, decimal=decimal)
    except InputError as error:
        raise InputError(str(error).replace("the curve is", "the grid is")) from None
    if len(table[0]) != 4:
        raise InputError(
            f"{name}: an edge has 4 columns (layer, row, next row, weight), not {len(table[0])}"
        )
    for number, cells in enumerate(table, 1):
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
    return weights
