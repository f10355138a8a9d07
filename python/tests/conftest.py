import signal

import pytest


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    # A shell starts background jobs with SIGINT ignored, and Python then installs no handler.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
