import gc
import signal
import sys

import pytest
from hypothesis import settings

# These hold the longest tests. Begun last, they would leave the other cores idle.
FIRST = {"test_docs", "test_editors", "test_site", "test_playground", "test_jupyterlab"}

# By default, Python searches the test libraries' many objects for garbage again and again.
gc.set_threshold(20_000)

# Every property test is seeded, and none is timed.
settings.register_profile("seeded", derandomize=True, deadline=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in FIRST)


@pytest.fixture(autouse=True, scope="session")
def _interrupts_arrive():
    # A suite that a shell starts in the background inherits an ignored Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def without_solver(monkeypatch):
    """For tests of the other methods. It is also how `verify` runs in a browser."""
    monkeypatch.setitem(sys.modules, "z3", None)
