"""Figures. Measured values are filled markers, and nothing else is."""
