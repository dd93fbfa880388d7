"""Is the tape restored for every τ? Proves, exhausts or samples, and says which."""

import math
from collections.abc import Callable
from typing import Any, Unpack

from ...machine import InputError, Routine
from ...machine.tapes import TapeSource
from ...programs.problem import Job, own_job, whole_number
from .. import hooks
from ..measure import RunOptions, start, start_within_budget
from ..user_problem import Acceptable, Judges, Solver, Valid
from .clock import Clock
from .report import Verification
from .runs import Runs
from .verifier import Verifier

SECONDS = 30


def verify(
    problem: str | Routine,
    /,
    *instance: Any,
    seconds: float | None = None,
    all_inputs: bool = False,
    samples: int | None = None,
    after: int = 0,
    tape: TapeSource = "random",
    seed: int | None = None,
    engine: str = "native",
    fast_forward: bool = True,
    max_steps: int | float | None = None,
    acceptable: Acceptable | None = None,
    solve: Solver | None = None,
    valid: Valid | None = None,
    **options: Any,
) -> Verification:
    """Verify a driver on its inputs, or a named problem on an instance.

    `verify(main, {"x": [1, 2]})` or `verify("edit-distance", "ab", "ba", classes=2)`. It takes at
    most `seconds`, by default 30. With `all_inputs` it covers all inputs of that size. `samples` is
    the most tapes to run, and the claims about subroutines are for their first calls after step
    `after`, in the run on `tape`.

    For a driver, `solve(n, inputs)` gives the right output, `acceptable(n, inputs, answer)` says
    which answers are right if there are several, and `valid(n, inputs)` which inputs count. Each
    gets None for n.
    """
    judges = Judges(None, {}, solve, acceptable, valid)
    if isinstance(problem, str):
        if given := [name for name in ("acceptable", "solve", "valid") if getattr(judges, name)]:
            raise InputError(f"{given[0]} goes with a program of your own")
        job = hooks.job_of(problem, *instance, **options)
    elif options or instance[1:]:
        raise InputError("a driver takes its dictionary of inputs, and no options of its own")
    else:
        job = judges.over(own_job(problem, *instance))
    how = RunOptions(
        tape=tape, seed=seed, engine=engine, fast_forward=fast_forward, max_steps=max_steps
    )
    (verifier := verifier_for(job, seconds, all_inputs, samples, after, None, **how)).run()
    return verifier.report()


def verifier_for(
    job: Job,
    seconds: float | None,
    all_inputs: bool,
    samples: int | None,
    after: int,
    phases: Callable[[str], object] | None,
    **options: Unpack[RunOptions],
) -> Verifier:
    whole_number(after, "the step to start from", 0)
    if samples is not None:
        whole_number(samples, "the number of samples")
    if seconds is not None and not (type(seconds) in (int, float) and 0 < seconds < math.inf):
        raise InputError(f"the seconds must be a number above 0, not {seconds!r}")
    if all_inputs and not job.all_inputs:
        raise InputError(f"{job.problem} does not say what its inputs of one size are")
    clock = Clock(seconds or SECONDS, phases)
    # All runs share one seed. A job that is known to take long is refused, unless time is given.
    options["seed"] = (start if seconds else start_within_budget)(job, **options).setup.seed
    space = job.all_inputs() if all_inputs and job.all_inputs else None
    return Verifier(Runs(job, options, clock), samples, after, space)
