"""The weights of a graph's edges, and whether a random walk is to follow them."""

from contextlib import suppress
from fractions import Fraction

from catalytic.machine.errors import InputError
from catalytic.readers.graphs.parsed import sum_to_one
from catalytic.readers.graphs.reader import Graph
from catalytic.readers.shared.decimals import parse_weight
from catalytic.readers.shared.notes import note
from catalytic.readers.shared.source import shown

Weights = dict[tuple[int, int], Fraction]  # by the positions of an edge's ends

_TRANSPOSED = (
    "the columns sum to 1 and the rows do not: these are the chances of coming into a vertex, but"
    " a walk goes from row to column. Transpose the matrix, or exchange the ends of the edges"
)


def followed_weights(graph: Graph, weighted: bool | None) -> Weights | None:
    """None where all edges are to be equally likely. `weighted` is the user's choice, if any."""
    parsed = graph.parsed
    if weighted is False:
        return None
    if all(weight is None or not str(weight) for weight in parsed.weights):
        if weighted:
            raise InputError(f"--weighted needs weights, and there are none in {graph.reading}")
        return None
    asked, fault = weighted or parsed.weights_are_meant, ""
    try:
        weights = _summed(graph, _numbers(graph))
    except InputError as error:
        weights, fault = {}, str(error)
    rows, columns = _totals(weights, 0), _totals(weights, 1)
    chances = sum_to_one(rows.values())
    if negative := next((edge for edge, weight in weights.items() if weight < 0), None):
        u, v = (shown(graph.names[end]) for end in negative)
        fault = f"the weight from {u} to {v} is negative, and a chance cannot be"
    if fault and (asked or chances):
        raise InputError(fault)
    if not chances and sum_to_one(columns.values()) and not {*weights.values()} <= {0, 1}:
        if not weighted:
            raise InputError(f"{_TRANSPOSED}, or give --weighted or --no-weighted")
        note(_TRANSPOSED)
    elif asked and not weighted and not chances:
        worst = max(rows, key=lambda u: abs(rows[u] - 1) if rows[u] else 0)
        total = float(min(rows[worst], Fraction(1e300)))
        note(
            f"the weights out of {shown(graph.names[worst])} sum to {total:.6g}, and were"
            " followed in proportion; give --weighted to confirm"
        )
    if asked or chances:
        return weights
    if fault or len({*weights.values()}) > 1:
        note(
            f"the walk ignores the weights, which come from {parsed.weights_origin}; "
            f"{fault or 'give --weighted to follow them'}. --no-weighted ends this note"
        )
    return None


def _numbers(graph: Graph) -> list[Fraction]:
    """An edge without a weight weighs 1, as in networkx."""
    parsed, numbers = graph.parsed, []
    cells = ["1" if weight is None else str(weight) for weight in parsed.weights]
    mark, commas = ".", [cell for cell in cells if "," in cell]
    for cell in commas:
        with suppress(InputError):
            parse_weight(cell, ".")
            continue
        mark = ","
    if commas and mark == ".":
        note(f"the comma in the weight {shown(commas[0])} was read as grouping thousands")
    for (u, v, _), cell in zip(parsed.edges, cells, strict=True):
        try:
            numbers.append(parse_weight(cell, mark))
        except InputError as error:
            raise InputError(f"the weight from {shown(u)} to {shown(v)}: {error}") from None
    return numbers


def _summed(graph: Graph, numbers: list[Fraction]) -> Weights:
    """Repeats add up. An undirected edge counts both ways, unless all are listed both ways."""
    listed: Weights = {}
    mirrored: Weights = {}
    for (start, end, both), number in zip(graph.parsed.edges, numbers, strict=True):
        u, v = graph.index(start), graph.index(end)
        listed[u, v] = listed.get((u, v), 0) + number
        if both and u != v:
            mirrored[v, u] = mirrored.get((v, u), 0) + number
    if mirrored.items() <= listed.items():
        return listed
    return listed | {edge: listed.get(edge, 0) + number for edge, number in mirrored.items()}


def _totals(weights: Weights, end: int) -> dict[int, Fraction]:
    totals: dict[int, Fraction] = {}
    for edge, weight in weights.items():
        totals[edge[end]] = totals.get(edge[end], 0) + weight
    return totals
