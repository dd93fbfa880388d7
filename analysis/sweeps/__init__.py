"""Measurements over many sizes, parameters and inputs. docs/sweeps.md is the manual."""
