"""The total path weight of a grid whose weights come from a table, or from a user's oracle."""

from ...machine import Array, Input, Routine, Shared, bits, driver, function, output
from .flow_program import grid_algorithm
from .shape import GridShape


def program(shape: GridShape, moduli: range, weights: Routine | int) -> Routine:
    """`weights` is an oracle, or the width of the weights on the input tape."""
    layer_numbers, row_numbers = range(shape.layers + 1), range(shape.rows)
    query = Input(
        grid_modulus=moduli, grid_layers=Array(2, layer_numbers), grid_rows=Array(2, row_numbers)
    )
    work = Shared(p=moduli)
    oracle = weights if isinstance(weights, Routine) else _look_up(shape, weights)

    # Meters go by name, and a user's oracle is likely to be called `weight` itself.
    @function(name=counters_of(weights)["oracle_queries"])
    def reduced(layer: int, row: int, slope: int) -> int:
        return int(oracle(layer, row, slope) % work.p)

    grid = grid_algorithm(shape, reduced, work.p)

    @driver
    def total_path_weight() -> None:
        """What do all paths from the source to the target weigh together, mod p?"""
        work.p = query.grid_modulus
        layers, rows = query.grid_layers, query.grid_rows
        with grid.registers.prepared():
            #: That weight, {result}, is written out.
            output(grid.total_weight(layers[0], rows[0], layers[1], rows[1]))

    return total_path_weight


def _look_up(shape: GridShape, weight_bits: int) -> Routine:
    given = Input(weights=Array(3 * shape.layers * shape.rows, bits(weight_bits)))

    @function
    def look_up(layer: int, row: int, slope: int) -> int:
        return int(given.weights[3 * (layer * shape.rows + row) + slope + 1])

    return look_up


def counters_of(weights: Routine | int) -> dict[str, str]:
    name = "weight_mod_p" if isinstance(weights, Routine) else "weight"
    return {"grid_evaluations": "total_weight", "oracle_queries": name, "base_cases": "push"}
