"""A process that measures one point at a time, so that a crash takes only that point with it.

multiprocessing would run an unguarded script again in each worker, and its pools can neither
tell which task killed one nor notice that their parent was killed.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue

from .parcel import Parcel, unpack
from .points import Point, Row, blank_row, measured_row


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def measure(self, parcel: Parcel, point: Point) -> Row:
        process = self._started()
        assert process.stdin and process.stdout
        try:
            pickle.dump((parcel, point), process.stdin)
            process.stdin.flush()
            row: Row = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._process = None
            return blank_row(point, "crashed", f"the worker process {_ending(_reaped(process))}")
        return row

    def close(self) -> None:
        """Stop at once. Another thread may be waiting in `measure`."""
        with self._lock:
            self._closed = True
            if process := self._process:
                process.kill()
                _reaped(process)

    def _started(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise RuntimeError("the worker is closed")
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                # Ctrl-C is for the parent, which then stops its workers. Windows needs the flag.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            return self._process


def _reaped(process: "subprocess.Popen[bytes]") -> int:
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            assert pipe
            pipe.close()
    return process.wait()


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def serve() -> None:
    """The worker's side. It ends as soon as its input does, however the parent went."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What the user's code reads or prints must not mix with the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    waiting: SimpleQueue[tuple[Parcel, Point]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                waiting.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        parcel, point = waiting.get()
        try:
            row = measured_row(unpack(parcel), point)
        except (Exception, SystemExit) as error:
            row = blank_row(point, "failed", f"{type(error).__name__}: {error}")
        sys.stdout.flush()
        with suppress(BrokenPipeError):
            pickle.dump(row, replies)
            replies.flush()
