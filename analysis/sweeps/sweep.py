"""Measures a problem at every combination of sizes, parameters, inputs and tapes."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from importlib import import_module
from typing import Any

from attrs import evolve

from ...machine import InputError
from ...machine.machine import usable
from ...programs.catalog import problem_named
from ...programs.problem import whole_number
from ..tables.notebook import Listed
from ..user_problem import Acceptable, Sampler, Solver, Template, own_problem
from .axes import chosen, points_of, values_of
from .cluster import cluster_rows, connected
from .file import File, appending
from .local import cores, local_rows
from .parcel import pack
from .points import Row, key_of
from .resuming import kept_rows
from .table import sweep_table

Names = str | Iterable[str]


def sweep(
    problem: str | Template,
    sizes: int | Iterable[int],
    *,
    parameters: Mapping[str, Any] | None = None,
    algorithms: Names | None = None,
    families: Names | None = None,
    seeds: int | Iterable[int] = 0,
    tapes: Names = "random",
    engine: str = "native",
    fast_forward: bool = True,
    max_steps: int | float | None = None,
    output: File | None = None,
    retry: bool = False,
    workers: int | None = None,
    scheduler: object = None,
    progress: Callable[[int, int], object] | None = None,
    name: str | None = None,
    sample: Sampler | None = None,
    solve: Solver | None = None,
    acceptable: Acceptable | None = None,
) -> list[Row]:
    """Runs a problem at every combination of the values given, and returns a row for each.

    `problem` is a name such as "edit-distance", or a function from n and the parameters to a
    driver. `name`, `sample`, `solve` and `acceptable` go with such a function. `parameters` maps an
    option of the problem to its values. The other keywords are those of `catalytic sweep`, and
    `scheduler` may also be a Dask client.

    The rows are dictionaries that `pandas.DataFrame` takes. If there is a file `output`, each row
    is appended to it as it finishes, and rows already there are not measured again. `progress` is
    called with the number of rows finished, and of all rows.
    """
    if not isinstance(parameters := parameters or {}, Mapping):
        raise InputError("parameters must be a dictionary, such as {'classes': [1, 2]}")
    varied = dict(parameters)
    if "algorithm" in varied and algorithms is not None:
        raise InputError("the algorithms are given twice, once among the parameters")
    algorithms = varied.pop("algorithm", algorithms)
    if isinstance(problem, str):
        if name or sample or solve or acceptable:
            raise InputError("name, sample, solve and acceptable go with a program of your own")
        parcel, described = pack(problem), problem_named(problem)
        families = chosen(families, "the family", described.families)
        if described.algorithms:
            algorithms = chosen(algorithms, "the algorithm", described.algorithms)
        elif algorithms not in (None, "all", ["all"]):
            raise InputError(f"{problem} has one algorithm only")
        else:
            algorithms = None
    else:
        families = [str(f) for f in values_of("random" if families is None else families, "family")]
        given = [*varied, *(["algorithm"] if algorithms is not None else [])]
        own = own_problem(problem, given, name, sample, solve, acceptable)
        parcel, described = pack(own), own.problem()
    if algorithms is not None:
        varied["algorithm"] = algorithms
    points = points_of(described, sizes, varied, families, seeds, tapes, engine, max_steps)
    points = [evolve(point, fast_forward=bool(fast_forward)) for point in points]
    if workers is not None and scheduler is not None:
        raise InputError("a cluster has its own workers: give workers or a scheduler, not both")
    count = cores() if workers is None else whole_number(workers, "the number of workers")

    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
        file, rows = None, {}
        if output is not None:
            file = stack.enter_context(appending(output))
            rows = kept_rows(described, points, file.rows, retry, os.fspath(output))
        left = [point for point in points if point.key not in rows]
        if left and usable(engine) == "native" and not client:
            # A broken llvmlite raises here, where the workers would record every point as failed.
            import_module("...machine.native.llvm", __package__)
        fresh = cluster_rows(parcel, left, client) if client else local_rows(parcel, left, count)
        if progress:
            progress(len(rows), len(points))
        for row in stack.enter_context(closing(fresh)):
            if file:
                file.append(row)
            rows[key_of(row)] = row
            if progress:
                progress(len(rows), len(points))
    return Listed((rows[point.key] for point in points), sweep_table)
