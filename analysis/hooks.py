"""A hook for the front door, which has the readers of files and of Python's objects."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..programs.problem import Job

# From a problem's name, its input and its options. Importing `catalytic` sets it.
job_of: Callable[..., "Job"]
