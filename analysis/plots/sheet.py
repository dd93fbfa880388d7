"""A figure whose panels share one title and one legend."""

from typing import Any

from matplotlib.figure import Figure

from .legend import Key, place_on_figure, type_size
from .words import LETTER, said, wrapped


class Sheet(Figure):
    """A plot on one of its axes leaves its title and its key here, for `finish` to place."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.titles: list[str] = []
        self.keys: list[Key] = []

    def finish(self, title: str | None, may_grow: bool) -> None:
        """`title` replaces that of the plots."""
        if title := "; ".join(dict.fromkeys(self.titles)) if title is None else title:
            letters = self.get_figwidth() * 72 / (LETTER * type_size("figure.titlesize"))
            self.suptitle(said(self, wrapped(title, letters)))
        handles = {handle.get_label(): handle for key in self.keys for handle in key.handles}
        notes = dict.fromkeys(note for key in self.keys for note in key.notes)
        if handles:
            place_on_figure(self, Key(list(handles.values()), list(notes)), may_grow)
