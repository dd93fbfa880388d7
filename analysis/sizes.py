"""Refuses what is too large before it is built, and names the options that make it so."""

import reprlib

from ..machine import OverBudget
from ..machine.assembly.capacity import check_capacity, excess
from ..programs.catalog import NAMES, problem_named
from ..programs.problem import Job, is_ours
from .budget import model_of
from .number_text import scientific

_OTHER_FAMILIES = 10  # a plan is for the usual inputs, and a path has a third of their edges


def check_fits(job: Job) -> None:
    """A user can do nothing about a line of a built-in program."""
    reason, line = excess(job.plan.program)
    if not reason or job.problem not in NAMES or (line and not is_ours(line)):
        return check_capacity(job.plan.program)
    problem, values = problem_named(job.problem), {**job.options, **job.plan.parameters}
    causes = ["the input's size"]
    for o in (*problem.options, *problem.size_options):
        if o.metavar and "|" not in o.metavar and values.get(o.name) not in (None, o.default):
            given = job.options.get(o.name) is not None
            name = f"--{o.name.replace('_', '-')}" if given else f"{o.name} ="
            causes.append(f"{name} {reprlib.repr(values[o.name])}")
    raise OverBudget(f"{reason}. That follows from {', '.join(causes)}")


def check_steps(job: Job, n: int, limit: int) -> None:
    if (model := model_of(job)) and (least := model.steps.whole()[0]) > _OTHER_FAMILIES * limit:
        raise OverBudget(
            f"--n {n:,} is predicted to take at least {scientific(least)} steps, and --max-steps"
            f" allows {limit:,}"
        )
