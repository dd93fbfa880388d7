"""Running a user's own program."""

from typing import Unpack

from ..analysis.measure import RunOptions, measure
from ..analysis.result import Result
from ..machine import Routine
from ..machine.tapes import Inputs
from ..programs.problem import own_job


def run(main: Routine, inputs: Inputs | None = None, **options: Unpack[RunOptions]) -> Result:
    """Runs the driver `main`. The result's answer is the list of words that it output.

    `inputs` gives a value to each word that the program declares with `Input`.
    """
    return measure(own_job(main, inputs), **options)
