"""What every figure shares. Measurements, predictions and bounds are drawn only from here.

Type, colours and the sizes of marks come from matplotlib's settings, which are only ever read.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ...machine import InputError
from .legend import Key, is_default, is_low, letters_across, place_on_axes, room, type_size
from .words import LETTER, said, wrapped

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Okabe and Ito's colours without the faint yellow. Seven and eight make 56 different pairs.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000")
_GREY = "#808080"  # shows on light and on dark
_MARKERS = "osD^vPXp"
_KINDS: dict[str, dict[str, Any]] = {
    "measured": {"linestyle": "none", "fillstyle": "full", "markeredgewidth": 0, "zorder": 4},
    "predicted": {"linestyle": "solid", "fillstyle": "none", "marker": "none", "zorder": 2},
    "bound": {"linestyle": "dashed", "marker": "none", "zorder": 3},
}
_BAND: dict[str, Any] = {"alpha": 0.16, "linewidth": 0}
_MOST_SERIES = 14

Numbers = Sequence[float]


def setting(name: Any) -> Any:
    from matplotlib import rcParams

    return rcParams[name]


class Series(NamedTuple):
    name: str
    number: int = 0  # -1 for the colour of the text

    @property
    def colour(self) -> Any:
        ours = is_default("axes.prop_cycle", "axes.facecolor")
        colours = _COLOURS if ours else setting("axes.prop_cycle").by_key().get("color")
        if self.number < 0 or not colours:
            return setting("text.color")
        return colours[self.number % len(colours)]

    @property
    def marker(self) -> str:
        return _MARKERS[self.number % len(_MARKERS)]


def dressed(ax: "Axes") -> "Axes":
    """Our look, for axes that we made, as far as the settings ask for no other."""
    if is_default("axes.spines.top", "axes.spines.right", "xtick.top", "ytick.right"):
        ax.spines[["top", "right"]].set_visible(False)
    if is_default("axes.grid", "grid.color"):
        ax.grid(color=setting("text.color"), alpha=0.1)
        ax.set_axisbelow(True)
    return ax


def canvas(ax: "Axes | None", title: str, x: str, y: str) -> "Axes":
    """The axes to draw on. New ones come from pyplot, so that a notebook shows them."""
    from matplotlib.axes import Axes

    from .sheet import Sheet

    if ax is None:
        from matplotlib import pyplot

        ax = dressed(pyplot.figure(layout="constrained").add_subplot())
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    if isinstance(ax.figure, Sheet):
        ax.figure.titles.append(title)
    elif not (ax.get_title("left") or ax.get_title() or ax.get_title("right")):
        name = "axes.labelsize" if is_default("axes.titlesize") else "axes.titlesize"
        ax.set_title(said(ax, wrapped(title, letters_across(ax, name))), size=setting(name))
    ax.set_xlabel(said(ax, wrapped(x, letters_across(ax, "axes.labelsize") + 4)))
    ax.set_ylabel(said(ax, wrapped(y, 0.65 * room(ax)[1] / LETTER / type_size("axes.labelsize"))))
    return ax


def measured(ax: "Axes", series: Series, xs: Numbers, ys: Numbers, scale: float = 1) -> None:
    size = scale * setting("lines.markersize")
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
    style = {**_BAND, "linewidth": setting("lines.markersize"), "solid_capstyle": "butt"}
    label = f"predicted range: {series.name}"
    ax.plot(xs, ys, color=series.colour, label=label, linestyle="solid", marker="none", **style)


def line_at_n(ax: "Axes", at: float) -> list[str]:
    """Shades what is sublinear. Where there is no room to say so, it returns a note."""
    ink = setting("text.color")
    ax.axvline(at, color=ink, linewidth=setting("axes.linewidth"), linestyle="dotted")
    left = ax.set_xlim(ax.get_xlim())[0]
    ax.axvspan(left, at, color=ink, alpha=0.05, linewidth=0, zorder=0)
    if is_low(ax):
        return ["shaded: sublinear"]
    # As the label of a tick, since a title keeps clear of those.
    ax.xaxis.remove_overlapping_locs = False
    ax.tick_params("x", which="minor", length=0, pad=1, labelbottom=False, labeltop=True)
    ax.set_xticks([at], [said(ax, "sublinear ← n")], minor=True, ha="right", size="small")
    return []


def _draw(ax: "Axes", kind: str, series: Series, xs: Numbers, ys: Numbers, **style: Any) -> None:
    label = f"{kind}: {series.name}"
    ax.plot(xs, ys, color=series.colour, label=label, **_KINDS[kind] | style)


def legend(
    ax: "Axes", series: Sequence[Series], notes: Sequence[str] = (), points: bool = False
) -> None:
    """Names the series by colour, and then says which kinds of mark are on the axes.

    With `points`, predictions are hollow markers, and even a lone series is named.
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    labels = set(ax.get_legend_handles_labels()[1])
    bounds = [line for line in ax.get_lines() if str(line.get_label()).startswith("bound: ")]
    kinds = {label.partition(": ")[0] for label in labels}
    handles: list[Artist] = []

    def add(kind: str, label: str, colour: Any, marker: str) -> None:
        look = _KINDS[kind]
        if kind == "measured" or (points and kind == "predicted"):
            look = look | {"marker": marker, "linestyle": "none"}
        handles.append(Line2D([], [], color=colour, label=label, **look))

    for one in series[:_MOST_SERIES] if points or series[1:] else ():
        kind = "measured" if f"measured: {one.name}" in labels else "predicted"
        add(kind, one.name, one.colour, one.marker)
    colour = series[0].colour if (lone := not handles) else _GREY
    for kind in ("measured", "predicted", "predicted range", "bound"):
        if kind in kinds and kind in _KINDS:
            add(kind, kind, bounds[0].get_color() if kind == "bound" and lone else colour, "o")
        elif kind in kinds:
            handles.append(Patch(color=colour, label=kind, **_BAND))
    others = len(series) - _MOST_SERIES
    more = [f"and {others:,} more series"] if others > 0 else []
    place_legend(ax, Key(handles, [*more, *notes]))


def place_legend(ax: "Axes", key: Key) -> None:
    from .sheet import Sheet

    if isinstance(ax.figure, Sheet):
        ax.figure.keys.append(key)
    else:
        place_on_axes(ax, key)
