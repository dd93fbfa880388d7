"""Whole processes, from start to exit."""

from collections.abc import Iterator

from .harness import Row, whole_process


def rows() -> Iterator[Row]:
    for command, target in (("--help", 0.3), ("run edit-distance kitten sitting", 1.5)):
        seconds, megabytes, _ = sorted(whole_process(*command.split()) for _ in range(5))[2]
        measured = f"{seconds:.2f} s, {megabytes:.0f} MB"
        met = seconds <= target and megabytes < 300
        yield f"`catalytic {command}`", measured, f"{target} s, 300 MB", met
