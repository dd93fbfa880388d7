"""The paper's algorithms, written for the machine, and the encodings of their inputs."""

from .shared.crr_bit_program import crr_bit
from .shared.propagation_program import propagation
from .shared.registers_program import allocate

__all__ = ["allocate", "crr_bit", "propagation"]
