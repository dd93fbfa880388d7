"""Fits a sentence of the source to a screen: values for its {braces}, and the screen's names."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ..machine import InputError
from ..machine.program import Code
from ..machine.state import State
from ..machine.stepping.expressions import Expression
from ..machine.stepping.values import RegisterValue
from ..machine.words import Variable
from ..text import printable
from .scene import Scene

_OPPOSITE = {"+=": "-=", "-=": "+=", "−=": "+=", "*=": "//=", "//=": "*="}
_UPDATE = re.compile("|".join(map(re.escape, _OPPOSITE)))


def inverted(update: str) -> str:
    """The update that undoes this one. A swap and a ^= undo themselves."""
    return _UPDATE.sub(lambda operator: _OPPOSITE[operator[0]], update)


def undone(sentence: str) -> str:
    if len(_UPDATE.findall(sentence)) == 1:
        return inverted(sentence)
    return sentence and f"Undoes this: {sentence}"


class Sentences:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._observer = scene, scene.observer
        self._expressions: dict[tuple[Code, str], Expression] = {}

    def filled(self, text: str, code: Code, level: int, states: Sequence[State], **own: str) -> str:
        """Each expression has its value in the frame at `level`, in the first state that has one.

        Braces that hold no expression of the debugger stay as they are.
        """
        drawing = self._scene.drawing
        own |= drawing.spelled()

        def value(braces: re.Match[str]) -> str:
            if braces[1] in own:
                return own[braces[1]]
            for state in (state for state in states if level < len(state.frames)):
                with suppress(InputError):
                    found = self._expression(code, braces[1]).value(state, level)
                    found = found.value if isinstance(found, RegisterValue) else found
                    if isinstance(found, int):
                        return drawing.named(found) if braces[2] else str(found)
            return braces[0]

        def plural(phrase: re.Match[str]) -> str:
            return phrase[1] + phrase[2] + ("" if phrase[1] == "1" else phrase[3])

        text = re.sub(r"\{([^{}:]+)(:\w+)?\}", value, text)
        return printable(re.sub(r"(\d[\d,]*|Some)(\D*?)\((e?s)\)", plural, text))

    def _expression(self, code: Code, text: str) -> Expression:
        """Names mean what they do in the routine, though another may use them otherwise."""
        outside, unique = code.procedure.outside, self._observer.places.names

        def resolved(name: re.Match[str]) -> str:
            meaning = outside().get(name[1])
            if name[2]:
                meaning = getattr(meaning, name[2], None)
            if isinstance(meaning, Variable) and meaning in unique:
                return f"work.{unique[meaning]}"
            return f"({meaning})" if isinstance(meaning, int) else name[0]

        if (code, text) not in self._expressions:
            plain = re.sub(r"\b([^\W\d]\w*)(?:\.([^\W\d_]\w*))?", resolved, text)
            self._expressions[code, text] = Expression(plain, self._observer)
        return self._expressions[code, text]

    def renamed(self, text: str, names: Mapping[object, str], screen: State) -> str:
        """A routine's `names` for registers and vectors give way to those on the screen."""
        roles = self._scene.roles(screen)
        new = {name: roles.get(key) or self._scene.place(key) for key, name in names.items()}

        def name(word: re.Match[str]) -> str:
            is_english = word[0] in ("a", "out") and not re.match(r"`| \W", text[word.end() :])
            return word[0] if is_english else new.get(word[0], word[0])

        return re.sub(r"\{[^{}]*\}|\w+", name, text)
