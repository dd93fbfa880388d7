"""Stepping through a job: saved positions, and the terminal debugger."""
