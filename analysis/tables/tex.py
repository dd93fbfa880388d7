"""Any text as LaTeX that pdflatex sets, with no package but amssymb."""

import re
import unicodedata
from functools import cache

from ..number_text import raised

# The usual commands for these need fonts that are often bitmaps, or are wrong in TeX's first font.
_OWN = {
    **{"·": r"\ensuremath{\cdot}", "×": r"\ensuremath{\times}", "±": r"\ensuremath{\pm}"},
    **{"¹": r"\ensuremath{^1}", "²": r"\ensuremath{^2}", "³": r"\ensuremath{^3}"},
    **{"√": r"\ensuremath{\surd}", "→": r"\ensuremath{\to}", "←": r"\ensuremath{\gets}"},
    **{"|": r"\textbar", '"': r"\texttt{\char34}", "`": r"\`{}"},
    **{"⊨": r"\ensuremath{\models}", "⁄": "/"},
}
_IN_T1 = "‚„‹›«»ÐÞðþĄąĐđĘęĮįŊŋŲų˛"
# pylatexenc has commands for these, which need other packages: Cyrillic, and some rare signs.
_UNAVAILABLE = re.compile(
    "[\u0300-\u036f\u0400-\u052fŉƕƞəɛɸʔʞΐϒ‑⅓-⅞↜↝⇅⇵∟∬∭∯∰∱∻∾≆≋≌≙≛≸≹⊧⊫⊶⊷⊹⊾⋘⋙⋨⋰⌆⌕♩-♯⨏⨖𝑨-𝒛𝒶-𝓏]"
)


def escaped(text: str) -> str:
    """A character that pdflatex lacks is given by its number, as [U+4E2D]."""
    letters = "".join(map(_letter, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-',])(?=\1)", r"\1{}", letters)  # TeX would join these pairs


def mathematics(order: str) -> str:
    """An order of growth, between dollars. matplotlib sets it too."""
    text = "".join(base + (f"^{{{up}}}" if up else "") for base, up in raised(order))
    text = re.sub("[⁰¹²³⁴-⁹]+", lambda up: f"^{{{unicodedata.normalize('NFKC', up[0])}}}", text)
    text = re.sub("√(n|log n)", r"\\sqrt{\1}", text)
    for sign, command in (("log", r"\log"), ("Θ", r"\Theta"), ("·", r"\cdot")):
        text = text.replace(sign, command)
    return f"${text}$"


@cache
def _letter(letter: str) -> str:
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    command = _OWN.get(letter) or get_builtin_uni2latex_dict().get(ord(letter))
    if letter.isascii() and not command:
        return letter
    if not command or _UNAVAILABLE.match(letter):
        plain = unicodedata.normalize("NFKC", letter)
        return f"[U+{ord(letter):04X}]" if plain == letter else escaped(plain)
    if letter in _IN_T1:
        return rf"{{\fontencoding{{T1}}\selectfont{command}}}"
    return str(command).replace("mathscr", "mathcal") + ("{}" if command[-1].isalpha() else "")
