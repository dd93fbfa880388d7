"""The share of n that is borrowed, out to sizes that can only be predicted."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...machine import InputError
from ...programs.problem import whole_number
from ..own import Template, plan_of, problem_of
from ..predictions.crossover import tape_bits
from ..predictions.predict import LARGEST_EXPONENT
from ..sweeps.axes import values_of
from . import style
from .scales import Scale, typeset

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

    title = "Where borrowing becomes sublinear: predicted, not run"
    given = f"\n{style.literal(style.named(options))}" if options else ""
    ax = style.canvas(ax, title + given, "input size n", "catalytic bits / n")
    y = Scale(ax, "y", [1, *(share for _, shares, _ in curves for share in shares.values())])
    ax.axhline(y.at(1), color="black", linewidth=1, linestyle="dotted")
    across = ax.get_yaxis_transform()
    ax.text(1, y.at(1), "n bits ", transform=across, ha="right", va="bottom", fontsize=style.TEXT)
    drawn: list[list[float]] = []
    for number, (name, shares, start) in enumerate(curves):
        verdict = f"not below n at {typeset(1 << top)}"
        if start is not None:
            verdict = f"below n from {typeset(1 << start)}"
        ys = y(shares.values())
        # A curve that would hide an earlier one goes on top of it, thin and black.
        hides = any(_coincide(ys, earlier) for earlier in drawn)
        series = style.Series(f"{style.literal(name)}: {verdict}", -1 if hides else number)
        style.predicted(ax, series, list(shares), ys, linewidth=0.9 if hides else 3)
        drawn.append(ys)
    stride = 1 << max(0, top.bit_length() - 4)
    ticks = range(0, top + 1, stride if top <= 8 * stride else 2 * stride)
    ax.set_xticks(ticks, [f"$2^{{{k}}}$" if k else "1" for k in ticks])
    ax.set_xlim(0, top)
    bottom = ax.set_ylim(ax.get_ylim())[0]
    ax.axhspan(bottom, y.at(1), color="#F2F2F2", zorder=0)
    lines = [line for line in ax.get_lines() if str(line.get_label()).startswith("predicted: ")]
    labels = [str(line.get_label()).removeprefix("predicted: ") for line in lines]
    # Curves that fall far leave this corner empty, and "best" would not avoid the text.
    where: Any = "lower left" if 0 < min(shares[top] for _, shares, _ in curves) < 1e-6 else "best"
    sizes: dict[str, Any] = {"fontsize": style.TEXT, "title_fontsize": style.TEXT}
    ax.legend(lines, labels, title="predicted", loc=where, framealpha=1, **sizes)
    return ax


def _shares(
    problem: str | Template, top: int, options: dict[str, Any]
) -> tuple[str, dict[int, Fraction], int | None]:
    """The name, bits / n by log n, and the exponent from which that stays below 1."""
    described = problem_of(problem, options)

    def share(exponent: int) -> Fraction:
        return Fraction(tape_bits(plan_of(described, 1 << exponent, options)), 1 << exponent)

    stride = 1 if isinstance(problem, str) else -(-top // _SIZES_OF_YOURS)
    shares = {k: share(k) for k in sorted({*range(1, top, stride), top})}
    last_above = max((k for k, value in shares.items() if value >= 1), default=0)
    if last_above == top:
        return described.name, shares, None
    shares |= {k: share(k) for k in range(last_above + 1, min(last_above + stride, top))}
    start = 1 + max((k for k, value in shares.items() if value >= 1), default=0)
    return described.name, dict(sorted(shares.items())), start


def _coincide(first: list[float], second: list[float]) -> bool:
    close = sum(abs(a - b) <= 0.1 * abs(a) for a, b in zip(first, second, strict=False))
    return 2 * close > len(first)
