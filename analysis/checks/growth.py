"""The sizes at which checks and plots measure with the paper's own parameters."""

from .verdicts import Setting, at

# The first sizes take seconds together, and the further ones minutes. Grids have 2^k rows, so that
# their classes are of equal height, as the lemmas assume.
_SIZES = {
    "stconn": ((4, 8, 16), (32, 64, 128)),
    "grid": ((7, 15, 31, 63, 127, 255), (511, 1023)),
    "edit-distance": ((4, 8, 12), (16, 24, 32, 40)),
    "lcs": ((4, 8, 12), (16, 24, 32, 40)),
    "frechet": ((4, 8, 16), (32, 64, 100)),
}


def paper_sizes(problem: str, long: bool = False) -> tuple[int, ...]:
    """There are none for a problem that is not the paper's."""
    first, further = _SIZES.get(problem, ((), ()))
    return first + further * long


def with_paper_parameters(problem: str, long: bool = False) -> list[Setting]:
    return at(*paper_sizes(problem, long), paper=True)
