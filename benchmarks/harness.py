"""Ways to time whole commands and C yardsticks."""

import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

Row = tuple[str, str, str, bool | None]  # what, measured, target, and whether that was met

_BUILD = tempfile.TemporaryDirectory(prefix="catalytic-benchmark-")
# A child's peak memory starts at its parent's size, so a small process starts the command.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
seconds = time.perf_counter() - start
used = resource.getrusage(resource.RUSAGE_CHILDREN)
cpu = used.ru_utime + used.ru_stime
print(json.dumps([seconds, cpu, used.ru_maxrss, done.returncode, done.stdout, done.stderr]))
"""


def whole_process(*arguments: object, status: int = 0) -> tuple[float, float, str]:
    """Run `catalytic` with these arguments."""
    catalytic = str(Path(sys.executable).with_name("catalytic"))
    return timed_process([catalytic, *map(str, arguments)], status)


def timed_process(
    command: list[str], status: int = 0, *, cpu: bool = False, cwd: str | None = None
) -> tuple[float, float, str]:
    """Gives seconds, or with `cpu` the processor's seconds; peak megabytes; and standard output."""
    report = subprocess.check_output([sys.executable, "-S", "-c", _LAUNCHER, *command], cwd=cwd)
    seconds, used, peak, exit_status, out, err = json.loads(report)
    if exit_status != status:
        raise RuntimeError(f"{' '.join(command)} exited with {exit_status}: {err}")
    return used if cpu else seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), out


@cache
def _compiled(source: str) -> Path:
    binary = Path(_BUILD.name, Path(source).stem)
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, "-O2", Path(__file__).with_name(source), "-o", binary], check=True)
    return binary


def c_yardstick(source: str, *arguments: object) -> dict[str, Any]:
    """Build a C file of this folder with -O2, run it, and give the JSON that it prints."""
    return dict(json.loads(subprocess.check_output([_compiled(source), *map(str, arguments)])))
