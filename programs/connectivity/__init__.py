"""Directed connectivity: the paper's algorithm, and those that it is compared with."""

from .problem import STCONN

__all__ = ["STCONN"]
