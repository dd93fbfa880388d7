"""Spreads points over this computer's cores."""

import os
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

from .parcel import Parcel
from .points import Point, Row
from .worker import Worker


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Backlog:
    """Hands out points so that each program is compiled by as few workers as may be."""

    def __init__(self, points: Sequence[Point]) -> None:
        self._groups: dict[str, deque[Point]] = {}
        for point in points:
            self._groups.setdefault(point.program_key, deque()).append(point)
        self._fresh = deque(self._groups)
        self._lock = threading.Lock()

    def after(self, previous: Point | None) -> Point | None:
        with self._lock:
            if previous and previous.program_key in self._groups:
                key = previous.program_key
            elif self._fresh:
                key = self._fresh.popleft()
            elif self._groups:
                key = max(self._groups, key=lambda key: len(self._groups[key]))
            else:
                return None
            point = self._groups[key].popleft()
            if not self._groups[key]:
                del self._groups[key]
            return point


def _awaited(finished: SimpleQueue[Row | Exception]) -> Row | Exception:
    # On Windows, Ctrl-C does not end a wait, and is noticed only between two.
    while True:
        with suppress(Empty):
            return finished.get(timeout=0.2)


def local_rows(parcel: Parcel, points: Sequence[Point], count: int) -> Generator[Row, None, None]:
    """The rows, as they finish. Closing the generator stops the workers."""
    backlog = Backlog(points)
    finished: SimpleQueue[Row | Exception] = SimpleQueue()

    def feed(worker: Worker) -> None:
        point = None
        try:
            while point := backlog.after(point):
                finished.put(worker.measure(parcel, point))
        except Exception as error:
            finished.put(error)

    workers = [Worker() for _ in range(min(count, len(points)))]
    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        for _ in points:
            if isinstance(row := _awaited(finished), Exception):
                raise row
            yield row
    finally:
        for worker in workers:
            worker.close()
