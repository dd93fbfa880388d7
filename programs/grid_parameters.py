"""The parameters that a run on the grid reports."""

from .grid_shape import GridShape


def grid_parameters(
    shape: GridShape, prime_bits: int, primes: int, fewer_primes: bool = False
) -> dict[str, object]:
    """The savings are named only when they are in use."""
    savings = {"prune": shape.prune, "fewer_primes": fewer_primes}
    return {
        "classes": shape.classes,
        "layers": shape.layers,
        "registers": shape.registers,
        "prime_bits": prime_bits,
        "primes": primes,
        **{name: True for name, used in savings.items() if used},
    }
