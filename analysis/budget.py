"""The default budget: about a minute of running."""

from decimal import Decimal

from ..machine import OverBudget
from ..programs.problem import Job

# Round figures for the machine of docs/performance.md.
STEPS_PER_SECOND = {"native": 10**10, "reference": 400_000}
BUDGET_SECONDS = 60


def default_steps(engine: str) -> int:
    return BUDGET_SECONDS * STEPS_PER_SECOND[engine]


def step_limit(job: Job, engine: str) -> int | None:
    """The limit to run under. Refuses a job that is predicted to pass the default budget."""
    estimate = job.plan.estimated_steps
    if estimate is None:
        return default_steps(engine)
    if estimate > default_steps(engine):
        seconds = estimate // STEPS_PER_SECOND[engine]
        raise OverBudget(
            f"this job is predicted to take about {scientific(estimate)} steps, or"
            f" {duration(seconds)} on the {engine} engine; the default budget is about a minute."
            f" To run it anyway, give --max-steps {scientific(4 * estimate)} (max_steps in Python)"
        )
    return None


def scientific(number: int) -> str:
    return f"{Decimal(number):.1e}".replace("+", "")


def duration(seconds: int) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if (count := seconds // length) >= 2:
            return f"{count if count < 10**4 else scientific(count)} {unit}"
    return f"{seconds} seconds"
