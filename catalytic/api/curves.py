"""Distances between curves."""

from typing import Any, Unpack

from attrs import evolve

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..machine import InputError
from ..programs.curves import FRECHET
from ..programs.problem import Job, Problem
from ..readers.curves.reader import read_curves, read_numbers
from ..readers.shared.notes import counted
from ..readers.shared.titles import Columns


def frechet(
    p: object = None,
    q: object = None,
    *,
    distances: object = None,
    metric: str = "euclidean",
    algorithm: str = "frontier",
    search: str = "ranks",
    classes: int | None = None,
    epsilon: float = 1.0,
    paper: bool = False,
    prune: bool = False,
    fewer_primes: bool = False,
    packing: str = "standard",
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    columns: Columns = None,
    **options: Unpack[RunOptions],
) -> Result:
    """The discrete Fréchet distance of two curves: arrays, lists of points, or paths of files.

    `metric` is "euclidean", "manhattan" or "chebyshev". For any other, give `distances` in place
    of the curves: a row for each point of p, and a column for each of q. `details["pair"]` has
    the indices of the two points that attain the distance. `columns` picks the coordinates, by
    title or by number from 1.

    `algorithm` is "frontier" (the paper's), "two-row", "kiyomi" or "chakraborty-tewari". The last
    cuts each block of pairs into `classes` × `classes` smaller ones.
    """
    reading = {"encoding": encoding, "header": header, "decimal": decimal, "columns": columns}
    job = job_of(FRECHET, p, q, distances, **reading, **FRECHET.chosen(locals()))
    return measure(job, **options)


def job_of(
    problem: Problem, p: object = None, q: object = None, distances: object = None, **options: Any
) -> Job:
    reading = {key: options.pop(key, None) for key in ("encoding", "header", "decimal", "columns")}
    missing = (p is None, q is None, distances is None)
    if missing == (False, False, True):
        found, unit = read_curves(p, q, **reading), "point"
    elif missing == (True, True, False):
        found, unit = [read_numbers(distances, "matrix", **reading)], "row"
    else:
        raise InputError("give either two curves, or a matrix with --distances (`distances=`)")
    tables = [table.rows for table in found]
    # As text, an exact number survives being saved as JSON.
    instance = tuple([[str(x) for x in row] for row in table] for table in tables)
    job = evolve(problem.job(*tables, **options), instance=instance)
    sizes = (f"{counted(len(table.rows), unit)} from {table.origin}" for table in found)
    return job.read_as("; ".join(sizes))
