"""Where a run's steps and work bits go, by routine."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...machine import InputError
from ...programs.problem import one_of, whole_number
from ..result import Result
from . import style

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
    """The `most` routines with the most steps, or work bits, in a result or a row of a sweep."""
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
    names = [style.literal(name) for name, _ in called[:most]]
    values, others = [meters[meter] for _, meters in called[:most]], called[most:]

    size = f" at n = {row['n']:,}" if "n" in row else ""
    total = f"{whole:,} {style.spoken(meter)}"
    title = f"{style.literal(row['problem'])}{size}\nmeasured: {total}"
    if meter == "steps":
        if others:
            names.append(f"{len(others):,} more")
            values.append(sum(meters[meter] for _, meters in others))
        ax = style.canvas(ax, title, "steps, without those of its callees", "")
        bars = ax.barh(
            range(len(names)), list(map(float, values)), color=style.COLOURS[0], label="measured"
        )
        ax.xaxis.set_major_formatter(EngFormatter(sep=""))
        labels = [_percent(value / whole) for value in values]
    else:
        ax = style.canvas(ax, title, "work bits", "")
        frames = [meters["frame_bits"] for _, meters in called[:most]]
        places = range(len(names))
        bars = ax.barh(places, values, color=style.COLOURS[5], label="most in use while it ran")
        own = ax.barh(places, frames, 0.45, color="black", label="one frame of its own")
        labels = [f"{value:,}" for value in values]
        style.place_legend(ax, [bars, own])  # type: ignore[list-item]
    ax.bar_label(bars, labels, padding=3, fontsize=style.TEXT - 1)
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.margins(x=0.18)
    ax.locator_params("x", nbins=5, integer=True)
    ax.grid(False, axis="y")
    return ax


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "< 0.1%"
