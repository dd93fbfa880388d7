"""The default budget: about a minute of running."""

from functools import lru_cache

from ..machine import InputError, OverBudget
from ..machine.machine import usable
from ..programs.problem import Job
from .number_text import duration, scientific
from .predictions.model import Model
from .workload import WORK_PER_SECOND, forwarding_work, stepping_work

STEPS_PER_SECOND = {"native": 10**10, "quick": 20_000_000, "reference": 400_000}
BUDGET_SECONDS = 60
_LEEWAY = 5  # how many budgets a job gets that was admitted on the strength of fast-forward
_WORTH_STARTING = 3  # seconds of stepping
_OUT_OF_REACH = 10**9  # seconds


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


@lru_cache(maxsize=8)
def gains_by_forwarding(job: Job) -> bool:
    """Whether fast-forward is predicted to save much more than it takes to get going."""
    model = model_of(job)
    if not model or (stepping := stepping_work(model)) < _WORTH_STARTING * WORK_PER_SECOND:
        return False
    return 3 * forwarding_work(job, model) < stepping


def time_limit(job: Job, engine: str, fast_forward: bool = True) -> float | None:
    """The seconds after which to stop a run. Refuses a job that is predicted to pass the budget."""
    if not (model := model_of(job)):
        return BUDGET_SECONDS
    expected, engine = model.steps.whole()[1], usable(engine)
    work, pace = expected, STEPS_PER_SECOND[engine]
    if engine == "native":
        work, pace = stepping_work(model), WORK_PER_SECOND
    if work <= BUDGET_SECONDS * pace:
        return None
    if engine == "native" and fast_forward:
        work = forwarding_work(job, model)
        if work <= BUDGET_SECONDS * pace:
            return _LEEWAY * BUDGET_SECONDS
    advice = f"To run it anyway, give --max-steps {scientific(4 * expected)} (max_steps in Python)"
    if work > _OUT_OF_REACH * pace:
        advice = "No --max-steps goes that far, but `catalytic predict` gives its meters"
    raise OverBudget(
        f"this job is predicted to take about {scientific(expected)} steps, or"
        f" {duration(work // pace)} on the {engine} engine; the default budget is about a minute."
        f" {advice}"
    )
