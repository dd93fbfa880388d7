import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def _interrupts_arrive():
    # A suite that a shell starts in the background inherits an ignored Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
