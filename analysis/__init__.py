"""Measured resources, held against the paper's bounds."""
