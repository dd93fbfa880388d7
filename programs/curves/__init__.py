"""The discrete Fréchet distance."""

from .problem import FRECHET

__all__ = ["FRECHET"]
