"""Names a page's matrices by what they are.

A docstring that says W[some words] names the matrix by which its routine multiplies.
"""

import re
from functools import cache

from ..machine.program import Code
from ..machine.unknowns.notation import Notation, subscript

NEAR = 8  # calls, among whose matrices the factors of a nameless one are looked for
_NAME, _SYMBOL = re.compile(r"W\[[^\]]*\]"), re.compile(r"(?<=·)W[₀-₉]+")


class Matrices:
    def __init__(self, notation: Notation) -> None:
        self._product = cache(notation.product)
        self._namings: list[tuple[range, int, str, str]] = []  # steps, modulus, symbol and name
        self._numbers: dict[str, int] = {}

    def learn(self, code: Code, summary: str, effect: str, steps: range, p: int) -> None:
        gain = re.fullmatch(rf"\S+ {'−' if code.backward else '[+]'}= \S+·(W[₀-₉]+)", effect)
        if gain and (name := _NAME.search(summary)):
            self._namings.append((steps, p, gain[1], name[0]))

    def named(self, text: str, step: int) -> str:
        """The nearest call decides. Nameless matrices are numbered in the order of asking."""

        def distance(naming: tuple[range, int, str, str]) -> int:
            return max(naming[0].start - step, step - naming[0].stop)

        @cache
        def name(symbol: str) -> str:
            if own := [naming for naming in self._namings if naming[2] == symbol]:
                return min(own, key=distance)[3]
            near = sorted(self._namings, key=distance)[:NEAR]
            for _, p, left, first in near:
                for _, _, right, second in near:
                    if self._product(left, right, p) == symbol:
                        return f"{first}·{second}"
            return f"W{subscript(self._numbers.setdefault(symbol, len(self._numbers) + 1))}"

        return _SYMBOL.sub(lambda symbol: name(symbol[0]), text)


def with_numbers(summary: str, parameters: list[str]) -> str:
    """Calls on different numbers, such as those of two classes, have different matrices."""

    def extended(name: re.Match[str]) -> str:
        more = ", ".join(f"{{{word}}}" for word in parameters if f"{{{word}}}" not in name[0])
        return f"{name[0][:-1]}; {more}]" if more else name[0]

    return _NAME.sub(extended, summary)
