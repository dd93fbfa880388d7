"""The paper's algorithms, written for the machine, and the encodings of their inputs."""

from .crr_bits import crr_bit
from .propagation import propagation
from .registers import allocate

__all__ = ["allocate", "crr_bit", "propagation"]
