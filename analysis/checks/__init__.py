"""Measured resources, held against explicit bounds."""
