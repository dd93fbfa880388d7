"""A picture of a stepper's page, for the stored lessons, in which no widget runs."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from . import Flaw

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--hide-scrollbars"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--window-size=1000,800", "--virtual-time-budget=3000", "--disable-lcd-text"),
)


def still(address: str) -> bytes:
    """The page at this file address, as a PNG."""
    if not (browser := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        raise Flaw("the picture of a stepper is taken with `chromium`, which is not on the path")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        picture = Path(scratch, "still.png")
        files = [f"--user-data-dir={scratch}", f"--screenshot={picture}"]
        done = subprocess.run([browser, *_FLAGS, *as_root, *files, address], capture_output=True)
        if not picture.exists():
            raise Flaw(f"{browser} took no picture: {done.stderr.decode(errors='replace')[-500:]}")
        return picture.read_bytes()
