"""Routines as nested blocks: what they read and change, and their inverses."""
