"""Where a run's steps and work bits go, by routine."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...machine import InputError
from ...programs.catalog import problem_title
from ...programs.problem import one_of, whole_number
from ..result import Result
from . import style
from .legend import SMALLEST_TYPE, Key, letters_across, room, type_size
from .words import literal, said

if TYPE_CHECKING:
    from matplotlib.axes import Axes

METERS = ("steps", "work_bits")


def plot_routines(
    run: Result | Mapping[str, Any],
    meter: str = "steps",
    *,
    most: int = 12,
    ax: "Axes | None" = None,
) -> "Axes":
    """The `most` routines with the most steps, or work bits, in a result or a row of a sweep.

    Fewer are named if the axes have no room for so many.
    """
    from matplotlib.patches import Patch
    from matplotlib.ticker import EngFormatter

    one_of(meter, "the meter", METERS)
    whole_number(most, "most")
    row = run.as_dict() if isinstance(run, Result) else run
    if not isinstance(row, Mapping) or not row.get("routines"):
        raise InputError("give the result of a run, or one finished row of a sweep")
    # A sweep has counts from 2^63 on as text.
    routines = {n: {k: int(v) for k, v in each.items()} for n, each in row["routines"].items()}
    called, whole = [item for item in routines.items() if item[1]["calls"]], int(row[meter])
    called.sort(key=lambda item: -item[1][meter])
    size = f" at n = {row['n']:,}" if "n" in row else ""
    label = f"own steps, of {whole:,}" if meter == "steps" else f"work bits, at most {whole:,}"
    ax = style.canvas(ax, f"{literal(problem_title(row['problem']))}{size}, measured", label, "")
    # The title, the x axis and the legend take some lines.
    lines = room(ax)[1] / (1.25 * type_size("ytick.labelsize")) - (6 if meter == "steps" else 7)
    most = min(most, max(3, int(lines)))
    names = [literal(name, 32) for name, _ in called[:most]]
    values, others = [meters[meter] for _, meters in called[:most]], called[most:]
    first, pale, ink = (style.Series("", number).colour for number in (0, 5, -1))
    if meter == "steps":
        if others:
            names.append(f"{len(others):,} more")
            values.append(sum(meters[meter] for _, meters in others))
        bars = ax.barh(range(len(names)), list(map(float, values)), color=first, label="measured")
        ax.xaxis.set_major_formatter(EngFormatter(sep=""))
        labels = [_percent(value / whole) for value in values]
    else:
        frames = [meters["frame_bits"] for _, meters in called[:most]]
        places = range(len(names))
        bars = ax.barh(places, values, color=pale, label="most in use while it ran")
        own = ax.barh(places, frames, 0.45, color=ink, label="one frame of its own")
        labels = [f"{value:,}" for value in values]
        keys = [Patch(color=b[0].get_facecolor(), label=b.get_label()) for b in (bars, own)]
        style.place_legend(ax, Key(keys))
    ax.bar_label(bars, [said(ax, label) for label in labels], padding=2, size="small")
    ax.set_yticks(range(len(names)), [said(ax, name) for name in names])
    for tick in ax.get_yticklabels():  # a long name shrinks, to leave the bars half the width
        share = min(1, letters_across(ax) / 2 / max(1, len(tick.get_text())))
        tick.set_fontsize(max(SMALLEST_TYPE, share * type_size("ytick.labelsize")))
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.margins(x=min(0.6, 12 / letters_across(ax)))
    ax.locator_params("x", nbins=max(2, min(5, int(letters_across(ax) / 12))), integer=True)
    ax.grid(False, axis="y")
    return ax


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "< 0.1%"
