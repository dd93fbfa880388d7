"""Keeps a widget's work off the machine while a notebook cell may be using it."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future


def between_cells(work: Callable[[], None]) -> None:
    """Do `work` on the thread that runs the cells, once that is free, and wait for it.

    JupyterLab can deliver widgets' messages on a second thread. Waiting keeps that one still too,
    as another widget's callback may move the same stepper.
    """
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython and ipython.get_ipython(), "kernel", None)
    loop = getattr(kernel, "io_loop", None)
    if loop is None or threading.current_thread() is threading.main_thread():
        return work()
    done: Future[None] = Future()

    def run() -> None:
        try:
            work()
            done.set_result(None)
        except BaseException as error:
            done.set_exception(error)

    loop.add_callback(run)
    done.result()
