"""Spreads points over a Dask cluster."""

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any

from ...machine import CatalyticError, InputError
from .parcel import Parcel
from .points import Point, Row, blank_row
from .worker import Worker

CONNECT_SECONDS = 10


def _distributed() -> Any:
    try:
        return import_module("distributed")
    except ImportError:
        raise InputError(
            'a scheduler needs Dask, which is an extra: pip install "catalytic-machine[cluster]"'
        ) from None


@contextmanager
def connected(scheduler: object) -> Iterator[Any]:
    """A client for an address. A client that the caller made is used as it is, and left open."""
    distributed = _distributed()
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    # Dask would take an empty address as a wish for a new cluster.
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"the scheduler must be an address or a Dask client, not {scheduler!r}")
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler!r}: {error}") from None
    with client:
        yield client


def _measure(parcel: Parcel, point: Point) -> Row:
    # In a process of its own: Dask blames a crash on every task that shared the worker.
    with closing(Worker()) as worker:
        return worker.measure(parcel, point)


def cluster_rows(
    parcel: Parcel, points: Sequence[Point], client: Any
) -> Generator[Row, None, None]:
    """The rows, as they finish. Closing the generator withdraws the points not yet started."""
    distributed = _distributed()
    futures = {client.submit(_measure, parcel, point, pure=False): point for point in points}
    try:
        for future in distributed.as_completed(list(futures), loop=client.loop):
            try:
                row = future.result()
            except distributed.KilledWorker:
                row = blank_row(futures[future], "crashed", "its Dask workers kept dying")
            except (CancelledError, Exception) as error:
                raise CatalyticError(
                    f"the cluster could not go on ({type(error).__name__}: {error}). The scheduler"
                    " must stay up, and it and its workers need this release of catalytic"
                ) from None
            yield row
    finally:
        for future in futures:
            future.release()
