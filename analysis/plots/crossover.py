"""The share of n that is borrowed, out to sizes that can only be predicted."""

import math
from collections.abc import Iterable
from copy import copy
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...machine import InputError
from ...programs.problem import whole_number
from ..predictions.crossover import tape_bits
from ..predictions.predict import LARGEST_EXPONENT
from ..sweeps.axes import values_of
from ..user_problem import Template, plan_of, problem_of
from . import style
from .legend import Key, letters_across
from .scales import Scale
from .words import literal, named, typeset

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PROBLEMS = ("stconn", "edit-distance", "lcs", "frechet")

_SIZES_OF_YOURS = 64  # a user's program is assembled at each size, and ours are not


def plot_crossover(
    problems: str | Template | Iterable[str | Template] = PROBLEMS,
    n: int = 1 << 4096,
    *,
    ax: "Axes | None" = None,
    **options: Any,
) -> "Axes":
    """Predicted catalytic bits / n at the powers of two up to n, and where each stays below 1."""
    top = whole_number(n, "n", 4).bit_length() - 1
    if top > LARGEST_EXPONENT:
        raise InputError(f"n can be at most 2^{LARGEST_EXPONENT}")
    curves = [_shares(problem, top, options) for problem in values_of(problems, "problems")]

    given = f", with {literal(named(options))}" if options else ""
    title = f"Where borrowing becomes sublinear{given}"
    ax = style.canvas(ax, title, "input size n", "catalytic bits / n")
    y = Scale(ax, "y", [1, *(share for _, shares, _ in curves for share in shares.values())])
    ink, width = style.setting("text.color"), style.setting("lines.linewidth")
    ax.axhline(y.at(1), color=ink, linewidth=style.setting("axes.linewidth"), linestyle="dotted")
    across = ax.get_yaxis_transform()
    ax.text(1, y.at(1), "n bits", transform=across, ha="right", va="bottom", size="small")
    drawn: list[list[float]] = []
    for number, (name, shares, start) in enumerate(curves):
        verdict = f"not below n at {typeset(1 << top)}"
        if start is not None:
            verdict = f"below n from {typeset(1 << start)}"
        ys = y(shares.values())
        # A curve that would hide an earlier one goes on top of it, thin and in the colour of text.
        hides = any(_coincide(ys, earlier) for earlier in drawn)
        series = style.Series(f"{literal(name)}: {verdict}", -1 if hides else number)
        style.predicted(ax, series, list(shares), ys, linewidth=width * (0.4 if hides else 1.4))
        drawn.append(ys)
    stride = 1 << math.ceil(math.log2(max(1, top / max(2, min(8, letters_across(ax) / 6)))))
    ticks = range(0, top + 1, stride)
    ax.set_xticks(ticks, [f"$2^{{{k}}}$" if k else "1" for k in ticks])
    ax.set_xlim(0, top)
    bottom = ax.set_ylim(ax.get_ylim())[0]
    ax.axhspan(bottom, y.at(1), color=ink, alpha=0.05, linewidth=0, zorder=0)
    lines = [line for line in ax.get_lines() if str(line.get_label()).startswith("predicted: ")]
    handles = [copy(line) for line in lines]
    for handle in handles:
        handle.set_label(str(handle.get_label()).removeprefix("predicted: "))
    style.place_legend(ax, Key(handles, ["predicted, not run"]))
    return ax


def _shares(
    problem: str | Template, top: int, options: dict[str, Any]
) -> tuple[str, dict[int, Fraction], int | None]:
    """The name, bits / n by log n, and the exponent from which that stays below 1."""
    described = problem_of(problem, options)
    if described.rival:
        raise InputError(
            f"{described.name} is judged by its total space, and not against n: `predict` says"
            f" where it beats {described.rival}"
        )

    def share(exponent: int) -> Fraction:
        return Fraction(tape_bits(plan_of(described, 1 << exponent, options)), 1 << exponent)

    stride = 1 if isinstance(problem, str) else -(-top // _SIZES_OF_YOURS)
    shares = {k: share(k) for k in sorted({*range(1, top, stride), top})}
    last_above = max((k for k, value in shares.items() if value >= 1), default=0)
    if last_above == top:
        return described.title or described.name, shares, None
    shares |= {k: share(k) for k in range(last_above + 1, min(last_above + stride, top))}
    start = 1 + max((k for k, value in shares.items() if value >= 1), default=0)
    return described.title or described.name, dict(sorted(shares.items())), start


def _coincide(first: list[float], second: list[float]) -> bool:
    close = sum(abs(a - b) <= 0.1 * abs(a) for a, b in zip(first, second, strict=False))
    return 2 * close > len(first)
