"""Edit distance and LCS."""

from .problem import EDIT_DISTANCE, LCS, Symbols

__all__ = ["EDIT_DISTANCE", "LCS", "Symbols"]
