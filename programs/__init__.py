"""The paper's algorithms, written for the machine, and the encodings of their inputs."""

from .crr_bits import crr_bit
from .registers import allocate

__all__ = ["allocate", "crr_bit"]
