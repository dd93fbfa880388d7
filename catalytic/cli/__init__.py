"""The command line. Its modules import the machine only once a command runs."""

from .app import main

__all__ = ["main"]
