"""What every figure shares. Measurements, predictions and bounds are drawn only from here."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ...machine import InputError

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Okabe and Ito's colours without the faint yellow. Seven and eight make 56 different pairs.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000")
MARKERS = "osD^vPXp"
GREY = "#555555"
SIZE = (9.0, 5.0)  # inches
TEXT = 12  # points

_KINDS: dict[str, dict[str, Any]] = {
    "measured": {"linestyle": "none", "markersize": 9, "markeredgewidth": 0, "zorder": 4},
    "predicted": {"linestyle": "solid", "linewidth": 1.8, "zorder": 2},
    "bound": {"linestyle": "dashed", "linewidth": 2, "zorder": 3},
}
_BAND: dict[str, Any] = {"alpha": 0.16, "linewidth": 0}
_LONGEST_NAME = 48
_MOST_SERIES = 14

Numbers = Sequence[float]


class Series(NamedTuple):
    name: str
    number: int = 0

    @property
    def colour(self) -> str:
        return COLOURS[self.number % len(COLOURS)]

    @property
    def marker(self) -> str:
        return MARKERS[self.number % len(MARKERS)]


def literal(name: object) -> str:
    """A user's text, short, and safe from being read as mathematics."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    if len(text) > _LONGEST_NAME:
        text = f"{text[: _LONGEST_NAME // 2]}…{text[1 - _LONGEST_NAME // 2 :]}"
    return text.replace("$", r"\$")


def spoken(meter: str) -> str:
    return meter.replace("_", " ")


def named(options: Mapping[str, Any]) -> str:
    return ", ".join(
        str(value) if key in ("problem", "algorithm") else f"{key}={value}"
        for key, value in options.items()
    )


def canvas(ax: "Axes | None", title: str, x: str, y: str) -> "Axes":
    """The axes to draw on. New ones come from pyplot, so that a notebook shows them."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=SIZE, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    ax.set_title(title, fontsize=TEXT + 2, loc="left")
    ax.set_xlabel(x, fontsize=TEXT + 1)
    ax.set_ylabel(y, fontsize=TEXT + 1)
    ax.tick_params(which="both", labelsize=TEXT)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#E6E6E6")
    ax.set_axisbelow(True)
    return ax


def measured(ax: "Axes", series: Series, xs: Numbers, ys: Numbers, size: int = 9) -> None:
    _draw(ax, "measured", series, xs, ys, marker=series.marker, markersize=size)


def predicted(ax: "Axes", series: Series, xs: Numbers, ys: Numbers, **style: Any) -> None:
    _draw(ax, "predicted", series, xs, ys, **style)


def bounded(ax: "Axes", series: Series, xs: Numbers, ys: Numbers) -> None:
    _draw(ax, "bound", series, xs, ys)


def band(ax: "Axes", series: Series, xs: Numbers, lows: Numbers, highs: Numbers) -> None:
    if list(lows) != list(highs):
        label = f"predicted range: {series.name}"
        ax.fill_between(xs, lows, highs, color=series.colour, label=label, **_BAND)


def stripe(ax: "Axes", series: Series, xs: Numbers, ys: Numbers) -> None:
    """A predicted range that has length but no breadth."""
    style = {**_BAND, "linewidth": 12, "solid_capstyle": "butt"}
    ax.plot(xs, ys, color=series.colour, label=f"predicted range: {series.name}", **style)


def _draw(ax: "Axes", kind: str, series: Series, xs: Numbers, ys: Numbers, **style: Any) -> None:
    label = f"{kind}: {series.name}"
    ax.plot(xs, ys, color=series.colour, label=label, **_KINDS[kind] | style)


def legend(ax: "Axes", series: Sequence[Series], notes: Sequence[str] = ()) -> None:
    """Names the series by colour, and then says which kinds of mark are on the axes."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    labels = set(ax.get_legend_handles_labels()[1])
    kinds = {label.partition(": ")[0] for label in labels}
    colour, marker = (series[0].colour, series[0].marker) if len(series) == 1 else (GREY, "o")
    handles: list[Artist] = []

    def add(kind: str, label: str, colour: str, marker: str) -> None:
        shape = marker if kind == "measured" else "none"
        handles.append(Line2D([], [], color=colour, marker=shape, label=label, **_KINDS[kind]))

    for one in series[:_MOST_SERIES] if len(series) > 1 else ():
        kind = "measured" if f"measured: {one.name}" in labels else "predicted"
        add(kind, one.name, one.colour, one.marker)
    if others := series[_MOST_SERIES:]:
        handles.append(Patch(visible=False, label=f"and {len(others):,} more"))
    for kind in ("measured", "predicted", "predicted range", "bound"):
        if kind in kinds and kind in _KINDS:
            add(kind, kind, colour, marker)
        elif kind in kinds:
            handles.append(Patch(color=colour, label=kind, **_BAND))
    place_legend(ax, [*handles, *(Patch(visible=False, label=note) for note in notes)])


def place_legend(ax: "Axes", handles: Sequence["Artist"]) -> None:
    """Beside the axes, where the figure will make room for it."""
    figure = ax.figure.figure
    if len(figure.axes) == 1 and figure.get_constrained_layout():
        where: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    else:
        where = {"loc": "best"}
    ax.legend(handles=handles, fontsize=TEXT - 1, **where)
