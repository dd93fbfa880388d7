"""Steps against catalytic bits, as the number of colour classes varies."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ...machine import InputError
from ...programs.problem import whole_number
from ..own import Depths, Sampler, Template
from ..sweeps.axes import values_of
from . import style
from .rows import Sweep
from .scales import Scale, typeset
from .variants import CHEAP, variants_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CLASSES = 64


def plot_tradeoff(
    problem: str | Template,
    n: int,
    classes: int | Iterable[int] | None = None,
    *,
    measured: Sweep | None = None,
    max_steps: int | float = CHEAP,
    sample: Sampler | None = None,
    depths: Depths = None,
    ax: "Axes | None" = None,
    **options: Any,
) -> "Axes":
    """What borrowing less costs in time, at size n, for each C in `classes`.

    Every C is predicted, and is also run if it should take at most `max_steps`. With `measured`,
    the runs come from that sweep instead. Your own program must take the option `classes`.
    """
    given = _usual_classes(whole_number(n, "n")) if classes is None else classes
    counts = sorted({whole_number(c, "C") for c in values_of(given, "classes")})
    if len(counts) > _MOST_CLASSES:
        raise InputError(f"at most {_MOST_CLASSES} values of C fit in one figure")
    settings = [{**options, "classes": c} for c in counts]
    variants = variants_of(problem, n, settings, measured, max_steps, sample, depths)
    steps = [variant.prediction.steps for variant in variants]
    spaces = [variant.prediction.catalytic_bits.expected for variant in variants]
    if not any(spaces):
        raise InputError("this algorithm borrows nothing, whatever C is, so it has no trade-off")
    runs = [run for variant in variants for run in variant.runs]

    name = style.literal(style.named({"problem": variants[0].prediction.problem, **options}))
    ax = style.canvas(ax, f"{name} at n = {typeset(n)}, as C varies", "catalytic bits", "steps")
    x = Scale(ax, "x", [*spaces, *(run["catalytic_bits"] for run in runs)])
    y = Scale(ax, "y", [end for e in steps for end in (e.low, e.high or e.expected)])
    series, xs, ys = style.Series(name), x(spaces), y(e.expected for e in steps)
    # A tick shows where on the line each C is, and cannot be taken for a filled marker.
    style.predicted(ax, series, xs, ys, marker="|", markersize=9, markeredgewidth=1.5)
    for at, estimate in zip(xs, steps, strict=True):
        if estimate.high is not None and not estimate.exact:
            style.stripe(ax, series, [at, at], y([estimate.low, estimate.high]))
    if runs:
        style.measured(
            ax, series, x(r["catalytic_bits"] for r in runs), y(r["steps"] for r in runs)
        )
    for c, place in zip(counts, zip(xs, ys, strict=True), strict=True):
        label = f"C = {typeset(c)}"
        ax.annotate(label, place, (8, 5), textcoords="offset points", fontsize=style.TEXT)
    ax.margins(0.12, 0.08)
    style.legend(ax, [series])
    return ax


def _usual_classes(n: int) -> list[int]:
    """Up to nine powers of two, which at large n reach well past the paper's C."""
    top = min(n.bit_length() - 1, max(5, round(1.5 * math.sqrt(math.log2(n)))))
    return [1 << exponent for exponent in range(0, top + 1, max(1, -(-top // 8)))]
