"""Steps against catalytic bits, as the number of colour classes varies."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ...machine import InputError
from ...programs.problem import whole_number
from ..sweeps.axes import values_of
from ..user_problem import Depths, Sampler, Template
from . import style
from .legend import room, type_size
from .rows import Sweep
from .scales import Scale
from .variants import CHEAP, usual_classes, variants_of
from .words import LETTER, length, literal, named, typeset

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CLASSES = 64
_SIDES = ((True, True), (False, False), (True, False))  # to the right, and above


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
    """Steps against catalytic bits at size n, for each number C of colour classes in `classes`.

    Every C is predicted, and is also run if it should take at most `max_steps`. With `measured`,
    the runs come from that sweep instead. Your own program must take the option `classes`.
    """
    given = usual_classes(whole_number(n, "n")) if classes is None else classes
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

    ours = problem if isinstance(problem, str) else ""
    name = literal(named({"problem": variants[0].prediction.problem, **options}, ours))
    ax = style.canvas(ax, f"{name} at n = {typeset(n)}, as C varies", "catalytic bits", "steps")
    shows_n = min(spaces) < 4 * n and n < 4 * max(spaces)
    borrowed = [*spaces, *(run["catalytic_bits"] for run in runs), *([n] if shows_n else [])]
    x = Scale(ax, "x", borrowed)
    y = Scale(ax, "y", [end for e in steps for end in (e.low, e.high or e.expected)])
    series, xs, ys = style.Series(name), x(spaces), y(e.expected for e in steps)
    # A tick shows where on the line each C is, and cannot be taken for a filled marker.
    style.predicted(ax, series, xs, ys, marker="|")
    for at, estimate in zip(xs, steps, strict=True):
        if estimate.high is not None and not estimate.exact:
            style.stripe(ax, series, [at, at], y([estimate.low, estimate.high]))
    if runs:
        borrowed, taken = ([run[meter] for run in runs] for meter in ("catalytic_bits", "steps"))
        style.measured(ax, series, x(borrowed), y(taken))
    ax.margins(0.2, 0.1)
    notes = style.line_at_n(ax, x.at(n)) if shows_n else []
    _label(ax, {f"C = {typeset(c)}": at for c, *at in zip(counts, xs, ys, strict=True)})
    style.legend(ax, [series], notes)
    return ax


def _label(ax: "Axes", places: dict[str, list[float]]) -> None:
    """Each on a side that the line leaves free, unless it would cover an earlier one."""
    size = 0.9 * type_size("font.size")
    taken: list[tuple[float, float]] = []
    ax.autoscale_view()
    to_share = ax.transData + ax.transAxes.inverted()
    line = list(places.values())
    for k, (label, (x, y)) in enumerate(places.items()):
        crossed = [(a > x, b > y) for a, b in (*line[max(0, k - 1) : k], *line[k + 1 : k + 2])]
        right, up = next(side for side in _SIDES if side not in crossed)
        # The axes get about this much of their room.
        u, v = to_share.transform((x, y)) * room(ax) * (0.7, 0.5)
        wide = LETTER * size * length(label)
        if all(abs(u - a) > wide or abs(v - b) > size for a, b in taken):
            offset = (size / 2 if right else -size / 2, size / 4 if up else -size / 4)
            where: Any = {"ha": "left" if right else "right", "va": "baseline" if up else "top"}
            ax.annotate(label, (x, y), offset, textcoords="offset points", size=size, **where)
            taken.append((u, v))
