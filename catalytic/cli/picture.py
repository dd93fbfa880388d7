"""The figures of the commands: laid out without pyplot, and written over nothing but a picture."""

import io
import os
import shutil
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Any

from ..analysis.plots import style
from ..analysis.plots.legend import is_default
from ..analysis.plots.words import said
from ..debugger.saving import write_whole
from ..machine import InputError
from .look import Look

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.plots.sheet import Sheet

# How each kind of file begins, and how to keep the date out of it so that it repeats.
_FORMATS: dict[str, tuple[tuple[bytes, ...], dict[str, Any]]] = {
    ".png": ((b"\x89PNG",), {}),
    ".svg": ((b"<?xml", b"<svg"), {"metadata": {"Date": None}}),
    ".pdf": ((b"%PDF",), {"metadata": {"CreationDate": None}}),
    ".pgf": ((b"%% Creator: Matplotlib",), {}),
}
_TEX = ("pdflatex", "xelatex", "lualatex")
_ALONE, _PANEL = (9.0, 5.0), (4.3, 4.5)  # inches
_GAPS = ("axes.labelpad", *(f"{x}tick.major.{part}" for x in "xy" for part in ("pad", "size")))
_LEAST_PANEL = (19, 14)  # font sizes


class Picture:
    """A file to draw in. Making one checks the path and the look, so do it before any long work."""

    def __init__(self, look: Look, inputs: Iterable[str | Path | None] = ()) -> None:
        self._look, path = look, look.output
        self._suffix = path.suffix.lower()
        if self._suffix not in _FORMATS:
            raise InputError(f"{str(path)!r} must end in .png, .svg, .pdf or .pgf")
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
        self._size = look.size
        if not (self._size or is_default("figure.figsize")):
            self._size = tuple(style.setting("figure.figsize"))
        self._settings = self._chosen_settings()
        if look.title or self._suffix == ".pgf" or style.setting("text.usetex"):
            self._try_text(look.title or "n")

    def fitting(self, meters: Sequence[str], share_y: bool = False) -> Sequence[str]:
        """The first of them: as many as get a legible panel at this size."""
        columns, rows = self._grid(share_y) if self._size else (len(meters), 1)
        if left_out := ", ".join(meters[columns * rows :]):
            print(f"note: this size has no room for {left_out}; --meter chooses", file=sys.stderr)
        return meters[: columns * rows]

    @contextmanager
    def panels(self, count: int = 1, share_y: bool = False) -> Iterator[list["Axes"]]:
        """Axes side by side as far as they fit, which are saved when the block ends well."""
        from matplotlib import rc_context

        columns = min(count, self._grid(share_y)[0]) if self._size else count
        usual = _ALONE if count == 1 else (max(11, count * _PANEL[0]), _PANEL[1])
        with rc_context(self._settings):
            sheet = self._sheet(self._size or usual)
            axes: list[Axes] = []
            for k in range(count):
                like = axes[0] if share_y and axes else None
                ax = sheet.add_subplot(-(-count // columns), columns, k + 1, sharey=like)
                axes.append(style.dressed(ax))
            yield axes
            for ax in (ax for k, ax in enumerate(axes) if share_y and k % columns):
                ax.tick_params(labelleft=False)
                ax.set_ylabel("")
            sheet.finish(self._look.title, may_grow=not self._size)
            drawn = self._saved(sheet)
        write_whole(self._target, drawn)

    def _chosen_settings(self) -> dict[Any, Any]:
        """The options come first, then the user's matplotlibrc, and then our choices."""
        size = 12.0 if not self._size else 8 if self._size[0] < 5 or self._size[1] < 3 else 10
        size = self._look.font_size or (
            size if is_default("font.size") else style.setting("font.size")
        )
        ours = {
            **{"lines.markersize": 0.65 * size, "lines.linewidth": 0.15 * size},
            **{"figure.titlesize": "medium" if self._size else "large"},
            **{"savefig.dpi": 300 if self._size else 160, "svg.hashsalt": "catalytic"},
            **dict.fromkeys(_GAPS, 0.28 * size),
            **dict.fromkeys(("xtick.minor.size", "ytick.minor.size"), 0.16 * size),
            "pdf.fonttype": 42,  # publishers refuse the Type 3 fonts of matplotlib's default
        }
        if self._suffix == ".pgf":  # in the fonts of the document
            ours |= {"pgf.rcfonts": False, "font.family": "serif"}
            ours |= {"pgf.texsystem": next(filter(shutil.which, _TEX), _TEX[0])}
            ours |= {"pgf.preamble": r"\usepackage{amssymb}"}
        settings = {name: value for name, value in ours.items() if is_default(name)}
        if self._look.font_size:
            sized = ("axes.labelsize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize")
            settings |= dict.fromkeys((*sized, "figure.titlesize"), "medium")
        if self._size:
            settings["savefig.bbox"] = "standard"
            pads = (f"figure.constrained_layout.{side}_pad" for side in "hw")
            settings |= {pad: size / 600 for pad in pads if is_default(pad)}  # in inches
        return settings | {"font.size": size}

    def _grid(self, share_y: bool) -> tuple[int, int]:
        """The columns and rows of panels that the size has room for."""
        assert self._size
        width, height = (72 * side / self._settings["font.size"] for side in self._size)
        narrowest = _LEAST_PANEL[0] * (0.6 if share_y else 1)
        return max(1, int(width // narrowest)), max(1, int(height // _LEAST_PANEL[1]))

    def _sheet(self, size: tuple[float, float]) -> "Sheet":
        from matplotlib.backend_bases import get_registered_canvas_class

        from ..analysis.plots.sheet import Sheet

        sheet = Sheet(size, layout="constrained")
        # Text is escaped for the canvas that it is put on.
        get_registered_canvas_class("pgf" if self._suffix == ".pgf" else "png")(sheet)
        return sheet

    def _try_text(self, text: str) -> None:
        from matplotlib import rc_context
        from matplotlib.backends.backend_pgf import LatexError

        with rc_context(self._settings):
            if self._suffix == ".pgf" and not shutil.which(tex := style.setting("pgf.texsystem")):
                raise InputError(
                    f"a .pgf needs TeX to measure its text, and {tex} was not found: install TeX,"
                    " or write a .pdf"
                )
            sheet = self._sheet(_ALONE)
            try:
                sheet.text(0, 0, said(sheet, text)).get_window_extent()
            except (ValueError, RuntimeError, LatexError, OSError) as error:
                lines = str(error).strip().split("\n")
                cause = next((s for s in lines if s.startswith(("!", "Parse"))), lines[0])
                what = "the title" if self._look.title else "the figure's text"
                raise InputError(f"{what} cannot be typeset: {cause}") from None

    def _saved(self, sheet: "Sheet") -> bytes:
        drawn = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "constrained_layout not applied")
            try:
                sheet.savefig(drawn, format=self._suffix[1:], **_FORMATS[self._suffix][1])
            except UserWarning as warning:
                if "constrained_layout" not in str(warning):
                    raise
                raise InputError(
                    "the text leaves no room for the plot: raise --size, or lower --font-size"
                ) from None
        if self._suffix != ".pgf":
            return drawn.getvalue()
        # matplotlib leaves it to the document to define this.
        opening = b"\\begingroup%\n"
        return drawn.getvalue().replace(opening, opening + b"\\def\\mathdefault#1{#1}%\n", 1)

    def _holds_a_picture(self) -> bool:
        if not self._target.is_file():
            return False
        with self._target.open("rb") as file:
            opening = file.read(32)
        return not opening or opening.startswith(_FORMATS[self._suffix][0])


def _same(target: Path, given: str) -> bool:
    if os.path.exists(target) and os.path.exists(given):
        return target.samefile(given)
    return target == Path(os.path.realpath(given))
