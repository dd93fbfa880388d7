"""The default budget: about a minute of running."""

from functools import lru_cache

from ..machine import InputError, OverBudget
from ..programs.problem import Job
from .figures import duration, scientific
from .predictions.model import Model

STEPS_PER_SECOND = {"native": 10**10, "reference": 400_000}
# The native engine caches the scans for registers' cells, so the other steps set its time.
UNCACHED_STEPS_PER_SECOND = 2 * 10**9
BUDGET_SECONDS = 60
_OUT_OF_REACH = 2**62  # the most steps that the engines count


@lru_cache(maxsize=8)
def model_of(job: Job) -> Model | None:
    """The model that `predict` uses. A user's program has none: it runs under a limit instead."""
    facts = job.encoding.facts or job.plan.facts
    if facts is None:
        return None
    model = Model(job.plan.program, facts())
    try:
        return model if model.steps.whole()[2] is not None else None
    except InputError:  # a user's oracle that recurses
        return None


def expected_steps(job: Job) -> int | None:
    model = model_of(job)
    return model.steps.whole()[1] if model else None


def default_steps(engine: str, job: Job | None = None) -> int:
    if engine != "native" or not job or not (model := model_of(job)):
        return BUDGET_SECONDS * STEPS_PER_SECOND[engine]
    uncached = sum(s.steps.whole()[1] for name, s in model.routines.items() if name != "locate")
    return BUDGET_SECONDS * UNCACHED_STEPS_PER_SECOND * model.steps.whole()[1] // max(1, uncached)


def step_limit(job: Job, engine: str) -> int | None:
    """The limit to run under. Refuses a job that is predicted to pass the default budget."""
    expected, budget = expected_steps(job), default_steps(engine, job)
    if expected is None:
        return budget
    if expected > budget:
        advice = (
            f"To run it anyway, give --max-steps {scientific(4 * expected)} (max_steps in Python)"
        )
        if expected > _OUT_OF_REACH:
            advice = "No --max-steps goes that far, but `catalytic predict` gives its meters"
        raise OverBudget(
            f"this job is predicted to take about {scientific(expected)} steps, or"
            f" {duration(BUDGET_SECONDS * expected // budget)} on the {engine} engine; the default"
            f" budget is about a minute. {advice}"
        )
    return None
