import warnings

import pytest

from catalytic import InputWarning


@pytest.fixture(autouse=True)
def quiet():
    """A note that a test does not expect fails it."""
    with warnings.catch_warnings(action="error", category=InputWarning):
        yield


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, exactly as given."""

    def save(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
