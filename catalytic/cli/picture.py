"""The figures of the commands: laid out without pyplot, and written over nothing but a picture."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Any

from ..analysis.plots import style
from ..debugger.saving import write_whole
from ..machine import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# How each kind of file begins, and how to keep the date out of it so that it repeats.
_FORMATS: dict[str, tuple[tuple[bytes, ...], dict[str, Any]]] = {
    ".png": ((b"\x89PNG",), {}),
    ".svg": ((b"<?xml", b"<svg"), {"Date": None}),
    ".pdf": ((b"%PDF",), {"CreationDate": None}),
}
_PANEL, _LEGEND_ROW = (4.3, 4.7), 0.27  # inches


class Picture:
    """A file to draw in. Making one checks the path, so do that before any long work."""

    def __init__(self, path: Path, inputs: Iterable[str | Path | None] = ()) -> None:
        self._suffix = path.suffix.lower()
        if self._suffix not in _FORMATS:
            raise InputError(f"{str(path)!r} must end in .png, .svg or .pdf")
        try:
            self._target = target = path.expanduser().resolve()
            if any(_same(target, os.path.expanduser(given)) for given in inputs if given):
                raise InputError(f"{str(path)!r} is an input or a sweep file: choose another name")
            if target.exists() and not self._holds_a_picture():
                raise InputError(f"{str(path)!r} exists and is no picture: choose another name")
            TemporaryFile(dir=target.parent).close()  # the folder can be written
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot write {str(path)!r}: {cause}") from None

    @contextmanager
    def panels(self, count: int = 1) -> Iterator[list["Axes"]]:
        """Axes side by side, which are saved when the block ends well."""
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        size = style.SIZE if count == 1 else (max(11, count * _PANEL[0]), _PANEL[1])
        figure = Figure(size, layout="constrained")
        axes = [figure.add_subplot(1, count, k + 1) for k in range(count)]
        yield axes
        if count > 1:
            _share_legend(axes)
        drawn = io.BytesIO()
        # Publishers refuse the Type 3 fonts of matplotlib's default.
        with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "catalytic"}):
            metadata = _FORMATS[self._suffix][1]
            figure.savefig(drawn, format=self._suffix[1:], dpi=160, metadata=metadata)
        write_whole(self._target, drawn.getvalue())

    def _holds_a_picture(self) -> bool:
        if not self._target.is_file():
            return False
        with self._target.open("rb") as file:
            opening = file.read(8)
        return not opening or opening.startswith(_FORMATS[self._suffix][0])


def _same(target: Path, given: str) -> bool:
    if os.path.exists(target) and os.path.exists(given):
        return target.samefile(given)
    return target == Path(os.path.realpath(given))


def _share_legend(axes: list["Axes"]) -> None:
    """One legend under all the panels, and one copy of a title that they repeat."""
    entries: dict[str, Any] = {}
    for ax in axes:
        if legend := ax.get_legend():
            for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True):
                entries.setdefault(text.get_text(), handle)
            legend.remove()
    longest = max(map(len, entries))
    figure = axes[0].figure.figure
    columns = max(1, int(figure.get_figwidth() * 11 // (longest + 8)))
    figure.set_figheight(_PANEL[1] + _LEGEND_ROW * -(-len(entries) // columns))
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=style.TEXT,
    )
    if len(titles := {ax.get_title("left") for ax in axes}) == 1:
        figure.suptitle(titles.pop(), fontsize=style.TEXT + 2)
        for ax in axes:
            ax.set_title("", loc="left")
