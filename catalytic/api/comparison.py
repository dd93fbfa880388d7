"""All the algorithms for one problem, side by side on the same machine."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Unpack

from attrs import evolve, field, frozen

from ..analysis.budget import expected_steps
from ..analysis.measure import RunOptions, measure
from ..analysis.number_text import scientific, spoken
from ..analysis.plain import is_certain
from ..analysis.result import Result
from ..analysis.tables.notebook import html
from ..analysis.tables.table import Shown, Table
from ..machine import InputError, OverBudget
from ..machine.machine import ENGINES
from ..programs.catalog import NAMES, problem_named, resources_of, title_of
from ..programs.problem import Job, one_of
from .jobs import job_named

COMPARABLE = tuple(name for name in NAMES if problem_named(name).algorithms)

# Given an algorithm and its predicted steps, this yields the `progress` of its run.
Watcher = Callable[[str, int | None], AbstractContextManager[Callable[[int], object] | None]]


@frozen
class Skipped:
    reason: str
    predicted_steps: int | None = None


@frozen
class Comparison:
    """By algorithm: the results of those that ran, and why the others did not."""

    problem: str
    results: Mapping[str, Result]
    skipped: Mapping[str, Skipped]
    _all_acceptable: bool = field(default=False, repr=False)  # settled only if they differ

    @property
    def agree(self) -> bool:
        """Whether all answers are equal, or all acceptable. Those that may err are left out."""
        answers = [r.answer for r in self.results.values() if is_certain(r.details)]
        return self._all_acceptable or all(answer == answers[0] for answer in answers)

    def as_dict(self) -> dict[str, Any]:
        return {
            "problem": self.problem,
            "agree": self.agree,
            "results": {name: result.as_dict() for name, result in self.results.items()},
            "skipped": {
                name: {"reason": skip.reason, "predicted_steps": skip.predicted_steps}
                for name, skip in self.skipped.items()
            },
        }

    def _repr_html_(self) -> str:
        return html(table_of(self))


def table_of(comparison: Comparison) -> Table:
    problem, results = comparison.problem, comparison.results
    meters = resources_of(problem)
    rows = {
        name: [_brief(r.answer), *(getattr(r, meter) for meter in meters), _caveats(r.details)]
        for name, r in results.items()
    }
    rows |= {
        name: [None, *[None] * len(meters), f"skipped: {skip.reason}"]
        for name, skip in comparison.skipped.items()
    }
    return Table(
        f"The algorithms for {problem}, measured on one input",
        ("algorithm", "answer", *map(spoken, meters), "note"),
        [[Shown(name, title_of(problem, name)), *cells] for name, cells in rows.items()],
    )


def _brief(answer: Any) -> Any:
    """People read six digits of a fraction. A spreadsheet gets them all."""
    if not isinstance(answer, float) or answer.is_integer() or float(f"{answer:.6g}") == answer:
        return answer
    return Shown(answer, f"≈ {answer:.6g}")


def _caveats(details: Mapping[str, Any]) -> str:
    guarantee = None if is_certain(details) else details["guarantee"]
    return "; ".join(filter(None, (guarantee, details.get("rounded"))))


def compare(problem: str, /, *instance: Any, **options: Any) -> Comparison:
    """Runs each of a problem's algorithms that fits the budget, on one input.

    The arguments are those of the problem's own function: `compare("lcs", "kitten", "sitting")`.
    What it returns has a `Result` for each algorithm in `results`, and the others in `skipped`. Its
    `agree` says whether the answers agree, apart from those that may err by chance.
    """
    how: Any = {name: options.pop(name) for name in RunOptions.__annotations__ if name in options}
    one_of(problem, "the problem to compare", COMPARABLE)
    kept = (list(x) if isinstance(x, Iterator) else x for x in instance)
    job = job_named(problem, *kept, **options)
    return compare_job(job, lambda *_: nullcontext(how.get("progress")), **how)


def compare_job(job: Job, watch: Watcher, **how: Unpack[RunOptions]) -> Comparison:
    """The budget holds for each algorithm on its own."""
    problem = problem_named(job.problem)
    one_of(how.get("engine", "native"), "the engine", ENGINES)
    budget = how.get("max_steps")
    if budget is not None and (not isinstance(budget, int | float) or not budget >= 0):
        raise InputError(f"max_steps must be a number of steps, not {budget!r}")
    results, skipped = {}, {}
    for name in problem.algorithms:
        try:
            variant = problem.job(*job.instance, **{**job.options, "algorithm": name})
        except (InputError, OverBudget) as error:
            skipped[name] = Skipped(str(error))
            continue
        predicted = expected_steps(variant)
        if predicted is not None and budget is not None and predicted > budget:
            reason = (
                f"predicted to take about {scientific(predicted)} steps, and the budget is"
                f" {scientific(int(budget))}"
            )
            skipped[name] = Skipped(reason, predicted)
            continue
        try:
            with watch(name, predicted) as progress:
                result = measure(variant, **(how | {"progress": progress}))
            results[name] = evolve(result, reading=job.reading)
        except OverBudget as error:
            reason = str(error).partition("; the default")[0].removeprefix("this job is ")
            skipped[name] = Skipped(reason, predicted)
    comparison, test = Comparison(job.problem, results, skipped), job.encoding.acceptable
    if comparison.agree or test is None:
        return comparison
    acceptable = all(test(r.answer) for r in results.values() if is_certain(r.details))
    return Comparison(job.problem, results, skipped, acceptable)
