"""`verify` as whole processes: each row is to end in "proved" or "exhausted" within its time."""

import json
from collections.abc import Iterator

from .harness import Row, whole_process

JOBS = (
    ("edit-distance cat cut", 30),
    ("lcs cat cut", 30),
    ("edit-distance cat cut --method crr", 30),
    ("frechet --n 3", 30),
    ("grid --n 4", 30),
    ("stconn --n 3", 30),
    ("stconn --n 4 --deterministic", 30),
    ("tree-evaluation --n 4", 30),
    ("edit-distance kitten sitting", 120),
    ("stconn examples/data/trains.csv Lugano Genève --deterministic", 120),
    ("stconn examples/data/trains.csv Lugano Genève", 120),
    ("edit-distance --n 2 --all-inputs", 120),
    ("stconn --n 3 --deterministic --all-inputs", 120),
    ("stconn --n 3 --all-inputs", 120),
)


def rows() -> Iterator[Row]:
    for job, limit in JOBS:
        seconds, megabytes, out = whole_process(
            "verify", *job.split(), "--seconds", limit, "--json"
        )
        verdict = json.loads(out)["verdict"]
        measured = f"{verdict} in {seconds:.0f} s, {megabytes:.0f} MB"
        yield f"`verify {job}`", measured, f"{limit} s", verdict in ("proved", "exhausted")
