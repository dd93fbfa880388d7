"""How much room a plot has, and a legend that leaves most of it to the data. Sizes are points."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from .words import LETTER, length, said, wrapped

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend

SMALLEST_TYPE = 6.0

_FOR_AXES = 0.775  # of a figure's width and height, before it is laid out
_BESIDE, _BELOW = 0.35, 0.25  # the shares of the width or the height that a legend may take
_COMPACT = {
    **{"handlelength": 1.5, "handletextpad": 0.5, "columnspacing": 1.0},
    **{"labelspacing": 0.25, "borderpad": 0.2, "borderaxespad": 0.3},
}


class Key(NamedTuple):
    """What a legend says: marks with their labels, and lines of text below them."""

    handles: Sequence["Artist"]
    notes: Sequence[str] = ()


def is_default(*settings: Any) -> bool:
    """Where matplotlib's settings were left alone, we may choose."""
    from matplotlib import rcParams, rcParamsDefault

    return all(rcParams[name] == rcParamsDefault[name] for name in settings)


def type_size(setting: Any) -> float:
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties

    return FontProperties(size=rcParams[setting]).get_size_in_points()


def room(ax: "Axes") -> tuple[float, float]:
    """The width and height for the axes with their labels."""
    figure, spec = ax.figure, ax.get_subplotspec()
    share = spec.get_position(figure) if spec else ax.get_position()  # type: ignore[arg-type]
    points, box = 72 / figure.dpi / _FOR_AXES, figure.bbox
    return float(share.width * box.width * points), float(share.height * box.height * points)


def letters_across(ax: "Axes", setting: str = "xtick.labelsize") -> float:
    """How many fit along the x axis."""
    return (room(ax)[0] - 4 * type_size("ytick.labelsize")) / (LETTER * type_size(setting))


def is_low(ax: "Axes") -> bool:
    """Whether every line of text around the axes is missed within them."""
    return room(ax)[1] < 25 * type_size("font.size")


def place_on_axes(ax: "Axes", key: Key) -> None:
    """Outside, if the figure will make room for it there, and no other place is set."""
    from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
    from matplotlib.transforms import blended_transform_factory, offset_copy

    figure, spec, (width, height) = ax.figure.figure, ax.get_subplotspec(), room(ax)
    laid_out = isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine | TightLayoutEngine)
    if not (laid_out and spec and is_default("legend.loc")):
        _fitted(ax, ax.legend, key, 0.7 * width, 0.3 * height, most_columns=2)
    elif not _beside(ax, ax.legend, key, width, height, loc="upper left", bbox_to_anchor=(1, 1)):
        labels = ax.xaxis.get_tightbbox()
        drop = (ax.bbox.y0 - labels.y0) * 72 / figure.dpi if labels else 0
        under = offset_copy(ax.transAxes, figure, y=-drop, units="points")
        columns = spec.colspan
        middle = (columns.start + columns.stop) / 2 / spec.get_gridspec().ncols
        across = ax.figure.transSubfigure
        if spec.get_topmost_subplotspec() is not spec:
            middle, across = 0.5, ax.transAxes
        anchor = {"bbox_to_anchor": (middle, 0), "loc": "upper center", **_unframed()}
        anchor["bbox_transform"] = blended_transform_factory(across, under)
        _fitted(ax, ax.legend, key, 0.94 * width, _BELOW * height, **anchor)


def place_on_figure(figure: "Figure", key: Key, may_grow: bool) -> None:
    """One legend for all the panels."""
    width, height = figure.get_size_inches() * 72
    alone = len(figure.axes) == 1
    if not (alone and _beside(figure, figure.legend, key, width, height, loc="outside right")):
        where = {"loc": "outside lower center", **_unframed()}
        share = 1 if may_grow else _BELOW
        legend = _fitted(figure, figure.legend, key, 0.97 * width, share * height, **where)
        if may_grow:
            figure.set_figheight((height + _extent(legend)[1]) / 72)


def _unframed() -> dict[str, Any]:
    return {"frameon": False} if is_default("legend.frameon", "legend.edgecolor") else {}


def _beside(
    on: "Artist", make: Callable[..., "Legend"], key: Key, width: float, height: float, **where: Any
) -> bool:
    size = type_size("legend.fontsize")
    longest = max(length(str(handle.get_label())) for handle in key.handles)
    if width < 42 * size or (longest + 4) * LETTER * size > _BESIDE * width:
        return False
    legend = _made(on, make, key, size, _BESIDE * width, **_unframed(), **where)
    wide, high = _extent(legend)
    if not (fits := wide <= _BESIDE * width and high <= 0.7 * height):
        legend.remove()
    return fits


def _fitted(
    on: "Artist",
    make: Callable[..., "Legend"],
    key: Key,
    width: float,
    height: float,
    most_columns: int = 6,
    **where: Any,
) -> "Legend":
    """In as many columns as fit, and in smaller type if it would be too high."""
    size, letters = type_size("legend.fontsize"), [length(str(h.get_label())) for h in key.handles]
    while True:
        for columns in _column_counts(letters, width / (LETTER * size), most_columns):
            legend = _made(on, make, key, size, width, ncols=columns, **where)
            wide, high = _extent(legend)
            if wide <= width or columns == 1:
                break
            legend.remove()
        if size <= SMALLEST_TYPE or (wide <= width and high <= height):
            return legend
        legend.remove()
        size = max(SMALLEST_TYPE, size * min(0.9, width / wide, (height / high) ** 0.7))


def _column_counts(letters: Sequence[int], across: float, most: int) -> Iterator[int]:
    """Those that may fit and that save a row, the largest first. Making a legend is slow."""
    for rows in sorted({-(-len(letters) // count) for count in range(1, most + 1)}):
        widths = [max(letters[k : k + rows]) + 5 for k in range(0, len(letters), rows)]
        if sum(widths) <= 1.25 * across or len(widths) == 1:
            yield len(widths)


def _made(
    on: "Artist", make: Callable[..., "Legend"], key: Key, size: float, width: float, **more: Any
) -> "Legend":
    letters = width / (LETTER * size)
    lines = list(key.notes[:1])
    for earlier, note in pairwise(key.notes):
        # Two notes on one line need not both name their subject.
        joined = f"{lines[-1]}; {note.removeprefix(earlier.partition(': ')[0] + ': ')}"
        lines[-1:] = [joined] if length(joined) <= letters else [lines[-1], note]
    legend = make(
        key.handles,
        [said(on, wrapped(str(handle.get_label()), letters - 4)) for handle in key.handles],
        title=said(on, wrapped("\n".join(lines), letters)),
        fontsize=size,
        title_fontsize=size,
        alignment="left",
        **{name: value for name, value in _COMPACT.items() if is_default(f"legend.{name}")},
        **more,
    )
    # The notes are its title, which alone may span the columns. They belong at the bottom.
    legend.get_children()[0].get_children().reverse()
    return legend


def _extent(legend: "Legend") -> tuple[float, float]:
    assert legend.figure
    box, points = legend.get_window_extent(), 72 / legend.figure.dpi
    return box.width * points, box.height * points
