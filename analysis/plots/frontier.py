"""All the algorithms for a problem, by the exponents of their steps and their space."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from ...machine import InputError, OverBudget
from ...programs.catalog import problem_named, problem_title, resources_of, title_of
from ...programs.problem import one_of
from ..number_text import log2, spoken
from ..predictions.predict import predict
from ..predictions.prediction import Prediction
from ..sweeps.axes import chosen, values_of
from ..user_problem import Depths, Sampler, Template
from . import style
from .legend import is_low
from .rows import Sweep
from .scales import plain_log_scale, stretch_around_one
from .variants import CHEAP, usual_classes, variants_of
from .words import literal, typeset

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SPACES = ("work_bits", "catalytic_bits")


class Contender(NamedTuple):
    name: str
    prediction: Prediction
    runs: list[dict[str, float]]
    curve: list[Prediction]  # as its number of classes varies


def plot_frontier(
    problem: str | Template,
    n: int,
    algorithms: str | Iterable[str] = "all",
    *,
    space: str = "work_bits",
    measured: Sweep | None = None,
    max_steps: int | float = CHEAP,
    sample: Sampler | None = None,
    depths: Depths = None,
    ax: "Axes | None" = None,
    **options: Any,
) -> "Axes":
    """Steps against `space` for each algorithm, as powers of n. The legend gives the other space.

    What is predicted and what is run is as in `plot_tradeoff`. Your own program must take the
    option `algorithm`, and you must name its `algorithms`.
    """
    one_of(space, "the space", (*SPACES, "total_bits"))
    found = contenders(problem, n, algorithms, measured, max_steps, sample, depths, options)
    return draw_frontier(ax, found, space, alone=True)


def contenders(
    problem: str | Template,
    n: int,
    algorithms: str | Iterable[str],
    measured: Sweep | None,
    max_steps: int | float,
    sample: Sampler | None,
    depths: Depths,
    options: dict[str, Any],
) -> list[Contender]:
    if "algorithm" in options:
        raise InputError("this figure varies the algorithm: choose among them with `algorithms`")
    if ours := problem if isinstance(problem, str) else "":
        if not (known := problem_named(ours).algorithms):
            raise InputError(f"{problem} has one algorithm only, so it has no frontier")
        names = chosen(algorithms, "the algorithm", known)
    elif (names := values_of(algorithms, "algorithms")) == ["all"]:
        raise InputError("name your program's `algorithms`: it gets each as the option `algorithm`")
    settings = [{**options, "algorithm": name} for name in names]
    variants = variants_of(problem, n, settings, measured, max_steps, sample, depths)
    return [
        Contender(literal(title_of(ours, name)), p, runs, _curve(p, given) if ours else [])
        for name, given, (p, runs) in zip(names, settings, variants, strict=True)
    ]


def _curve(usual: Prediction, options: dict[str, Any]) -> list[Prediction]:
    """An algorithm trades time for space if its plan has a number of classes that is left open."""
    if "classes" in options or "classes" not in usual.parameters:
        return []
    curve = {usual.parameters["classes"]: usual}
    for classes in set(usual_classes(usual.n)) - curve.keys():
        with suppress(InputError, OverBudget):  # not every algorithm takes every number
            curve[classes] = predict(usual.problem, usual.n, classes=classes, **options)
    return [curve[classes] for classes in sorted(curve)]


def draw_frontier(ax: "Axes | None", found: list[Contender], space: str, alone: bool) -> "Axes":
    """If the panel is `alone`, its legend gives the other space."""
    problem, n = found[0].prediction.problem, found[0].prediction.n
    other = next(each for each in SPACES if each != space)
    # Where a problem is judged by its total space, n is no yardstick.
    base = "n" if n > 1 and "total_bits" not in resources_of(problem) else "2"

    def exponents(*amounts: float) -> list[float]:
        return [log2(amount or 1) / log2(n if base == "n" else 2) for amount in amounts]

    def places(*predictions: Prediction) -> list[list[float]]:
        return [exponents(*(getattr(p, m).expected for p in predictions)) for m in (space, "steps")]

    title = f"{literal(problem_title(problem))} at n = {typeset(n)}"
    ax = style.canvas(ax, title, *(rf"$\log_{base}$ {spoken(m)}" for m in (space, "steps")))
    series, notes, width = [], [], style.setting("lines.linewidth")
    for number, (name, p, runs, curve) in enumerate(found):
        if alone:
            bits = getattr(p, other).expected
            name += f": ${base}^{{{exponents(bits)[0]:.3f}}}$" if bits else ": 0"
        series.append(one := style.Series(name, number))
        amounts = [getattr(each, space).expected for each in curve]
        # A space that more classes hardly lower gets no curve.
        if amounts and 3 * min(amounts) < 2 * amounts[0]:
            style.predicted(ax, one._replace(name=f"{name}, by C"), *places(*curve), lw=0.6 * width)
            notes = ["lines: as classes vary"]
        xs, ys = places(p)
        size = (1.1 if is_low(ax) else 1.4) * style.setting("lines.markersize")
        hollow = {"marker": one.marker, "markersize": size}
        style.predicted(ax, one, xs, ys, markeredgewidth=0.7 * width, zorder=3, **hollow)
        if p.steps.high is not None and not p.steps.exact:
            style.stripe(ax, one, xs * 2, exponents(p.steps.low, p.steps.high))
        if runs:
            xs, ys = (exponents(*(run[m] for run in runs)) for m in (space, "steps"))
            style.measured(ax, one, xs, ys, scale=0.85)

    times = places(*(each.prediction for each in found))[1]
    times += exponents(*(run["steps"] for each in found for run in each.runs))
    top = max(each.dataLim.y1 for each in ax.get_shared_y_axes().get_siblings(ax))
    # A range may begin at the few steps of the easiest input. A logarithmic axis cuts it off.
    if max(times) > 20 * min(times) > 0:
        plain_log_scale(ax, min(times), top)
    else:
        ax.set_ylim(0, 1.12 * top)
    ax.margins(x=0.08)
    if base == "n":
        ax.update_datalim([(0, top)])
        if stretch_around_one(ax, places(*(each.prediction for each in found))[0]):
            notes.append("axis stretched near 1")
        notes += style.line_at_n(ax, 1)
    notes += [f"after each name: its predicted {spoken(other)}"] if alone else []
    style.legend(ax, series, notes, points=True)
    return ax
