"""The paper's algorithms, written for the machine, and the encodings of their inputs."""

from .registers import allocate

__all__ = ["allocate"]
