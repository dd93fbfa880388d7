"""The text of a figure. As in matplotlib, mathematics stands between unescaped dollars."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...programs.catalog import problem_title, title_of
from ..number_text import size
from ..tables import tex

if TYPE_CHECKING:
    from matplotlib.artist import Artist

LETTER = 0.58  # the usual width of one, in font sizes

_MATHEMATICS = r"(?<!\\)\$.*?(?<!\\)\$"


def literal(name: object, longest: int = 48) -> str:
    """A user's text, short, and safe from being read as mathematics."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"
    return text.replace("$", r"\$")


def named(options: Mapping[str, Any], problem: str = "") -> str:
    """A built-in `problem` and its algorithms get their proper names."""
    names = {
        "problem": problem_title if problem else str,
        "algorithm": lambda name: title_of(problem, name),
    }
    return ", ".join(
        names[key](value) if key in names else _option(key, value) for key, value in options.items()
    )


def _option(name: str, value: Any) -> str:
    return "the paper's parameters" if (name, value) == ("paper", True) else f"{name}={value}"


def typeset(n: int) -> str:
    """A size, with a raised exponent if it is large."""
    text = f"2^{n.bit_length() - 1}" if n > 1000 and n.bit_count() == 1 else size(n)
    return f"$2^{{{text[2:]}}}$" if "^" in text else text


def length(text: str) -> int:
    """In letters, about."""
    return len(re.sub(r"\\[a-z]+(.?)|[$^{}]", r"\1", text))


def wrapped(text: str, letters: float) -> str:
    """Lines are broken at spaces, but not within mathematics."""
    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in re.findall(rf"(?:{_MATHEMATICS}|[^ ])+", paragraph):
            if lines[-1] and length(f"{lines[-1]} {word}") > letters:
                lines.append("")
            lines[-1] += (" " if lines[-1] else "") + word
    return "\n".join(lines)


def said(on: "Artist", text: str) -> str:
    """`text` as the figure must be given it: escaped, if TeX will set it."""
    from matplotlib import rcParams

    canvas = on.figure and on.figure.canvas
    if not (rcParams["text.usetex"] or type(canvas).__name__ == "FigureCanvasPgf"):
        return text
    pieces = re.split(f"({_MATHEMATICS}|\n)", text)
    # matplotlib would take the backslash off \$.
    pieces[::2] = [
        tex.escaped(piece.replace(r"\$", "$")).replace(r"\$", r"{\char36}") for piece in pieces[::2]
    ]
    return "".join(pieces)
