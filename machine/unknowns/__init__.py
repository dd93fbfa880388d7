"""Runs a machine with unknowns in place of what its tapes hold."""
