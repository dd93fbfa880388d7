"""Turns the text of a formula into its nodes, in prefix order."""

import operator
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from unicodedata import normalize

from ...machine import InputError

LEAF, SUM, DIFFERENCE, PRODUCT = range(4)
DEEPEST = 400  # well inside the machine's stack
MOST_NODES = 1 << 22  # all that the engines' input tape holds
LARGEST_POWER = 100

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SIGNS = str.maketrans("×·⋅∙∗•−–＋－＊", "******--+-*")
_TOKEN = re.compile(
    r"(?P<blank>\s+|#[^\r\n]*)"
    rf"|(?P<power>(?:\^|\*\*)\s*\d{{1,9}}(?![\w.])|[{_RAISED}]{{1,9}})"
    r"|(?P<number>0[xX](?:_?[0-9a-fA-F])+\b|0[bB](?:_?[01])+\b|0[oO](?:_?[0-7])+\b"
    r"|\d+(?:_\d+)*+(?![\d.]))"
    r"|\d*\.\d*|\*\*|."
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
# An open bracket binds nothing. A sign binds more tightly than a product, and a power still more.
_BINDING = {"+": 1, "-": 1, "*": 2, "sign": 3}
_KINDS = {"+": SUM, "-": DIFFERENCE, "sign": DIFFERENCE, "*": PRODUCT}
_ADVICE = {
    "^": f"an exponent is a whole number from 0 to {LARGEST_POWER}, as in x^2",
    "operand": "expected a whole number, a name or a bracket",
    "operator": "expected +, -, * or ^",
}


class Node(NamedTuple):
    kind: int
    value: int = 0  # of a leaf
    down: int = 0  # how far on the right operand is
    name: str = ""  # of a leaf that is a variable


class _Term(NamedTuple):
    nodes: list[Node]
    depth: int = 0


def parse(formula: str, values: Mapping[str, int]) -> list[Node]:
    if not isinstance(formula, str):
        raise InputError(f'give the formula as text, such as "(x + 2) * y", not {formula!r}')
    if not isinstance(values, Mapping):
        raise InputError(f"give the variables as a dict from names to numbers, not {values!r}")
    return _Parser(normalize("NFC", formula), values).nodes()


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """The kind, text and place of each. A sign or a bracket is its own kind."""
    text, at = text.translate(SIGNS), 0
    while found := _TOKEN.match(text, at):
        kind, end = found.lastgroup or found[0], found.end()
        if kind != "blank" and text[at].isidentifier():
            kind = "name"
            while end < len(text) and (
                f"_{text[end]}".isidentifier() or text[end] in "₀₁₂₃₄₅₆₇₈₉'′"
            ):
                end += 1
        if kind != "blank":
            yield kind, text[at:end], at
        at = end
    yield "end", "", len(text.rstrip())


class _Parser:
    """Operands and operators wait on two stacks, so brackets may go to any depth."""

    def __init__(self, text: str, values: Mapping[str, int]) -> None:
        self.text, self.at, self.size = text, 0, 0
        self.terms: list[_Term] = []
        self.waiting: list[tuple[str, int]] = []
        self.values = {normalize("NFC", str(name)): value for name, value in values.items()}

    def nodes(self) -> list[Node]:
        last = "("
        for kind, word, at in _tokens(self.text):
            self.at = at
            if last == "number" and (kind == "name" or kind in _CLOSING):
                self._wait("*")
                last = "*"
            if last in _BINDING or last in _CLOSING:
                self._operand(kind, word)
            elif kind in _BINDING:
                self._wait(kind)
            elif kind == "power" and last != "power":
                self._power(int(normalize("NFKC", word).lstrip("^*")))
            elif kind == "end" or kind in _CLOSING.values():
                self._close(word)
            else:
                wanted = "^" if kind in ("^", "**", "power") else "operator"
                raise self._error(f"{_ADVICE[wanted]}, not {word[:40]!r}")
            last = kind
        return self.terms[0].nodes

    def _operand(self, kind: str, word: str) -> None:
        if kind in _CLOSING:
            self.waiting.append((kind, self.at))
        elif kind == "-":
            self._leaf(0)
            self.waiting.append(("sign", self.at))
        elif kind == "name":
            self._leaf(self._value(word), word)
        elif kind == "number" and len(word) <= 4000:
            self._leaf(int(word, 0 if word[1:2].isalpha() else 10))
        elif kind != "+":
            found = repr(word[:40]) if word else "the end"
            raise self._error(f"{_ADVICE['operand']}, not {found}")

    def _value(self, name: str) -> int:
        if name not in self.values:  # a pasted 𝑥 finds the value of x, unless the formula has both
            plain = normalize("NFKC", name)
            given = [key for key in self.values if normalize("NFKC", key) == plain]
            used = (word for _, word, _ in _tokens(self.text) if normalize("NFKC", word) == plain)
            if len(given) == 1 and {*used} == {name}:
                self.values[name] = self.values[given[0]]
        if (value := self.values.get(name, {"True": 1, "False": 0}.get(name))) is None:
            fix = f", or write {'*'.join(name)}" if {*name} <= self.values.keys() else ""
            raise self._error(f"the variable {name} has no value: give one, as in {name}=3{fix}")
        try:
            return operator.index(value)
        except TypeError:
            raise InputError(f"{name} must be a whole number, not {value!r}") from None

    def _wait(self, sign: str) -> None:
        self._apply(_BINDING[sign])
        self.waiting.append((sign, self.at))

    def _apply(self, binding: int) -> None:
        while self.waiting and _BINDING.get(self.waiting[-1][0], 0) >= binding:
            right, left = self.terms.pop(), self.terms.pop()
            self.terms.append(self._joined(_KINDS[self.waiting.pop()[0]], left, right))

    def _close(self, word: str) -> None:
        self._apply(1)
        bracket, place = self.waiting.pop() if self.waiting else ("", self.at)
        if _CLOSING.get(bracket, "") != word:
            self.at = self.at if word else place
            raise self._error(f"this {word or bracket} has no partner")

    def _power(self, exponent: int) -> None:
        if exponent > LARGEST_POWER:
            raise self._error(_ADVICE["^"])
        base = self.terms.pop()
        self._grow((exponent - 1) * (len(base.nodes) + 1))

        def product(count: int) -> _Term:
            half = count // 2
            return self._joined(PRODUCT, product(half), product(count - half)) if half else base

        if exponent:
            self.terms.append(product(exponent))
        else:
            self._leaf(1)

    def _leaf(self, value: int, name: str = "") -> None:
        self._grow(2)  # with the operation that joins it
        self.terms.append(_Term([Node(LEAF, value, name=name)]))

    def _grow(self, nodes: int) -> None:
        self.size += nodes
        if self.size > MOST_NODES:
            raise self._error(f"with its powers written out, it has more than {MOST_NODES:,} nodes")

    def _joined(self, kind: int, left: _Term, right: _Term) -> _Term:
        if (depth := 1 + max(left.depth, right.depth)) > DEEPEST:
            raise self._error(f"it is nested too deeply: at most {DEEPEST} operations")
        return _Term([Node(kind, 0, 1 + len(left.nodes)), *left.nodes, *right.nodes], depth)

    def _error(self, cause: str) -> InputError:
        before = re.split("[\r\n]", self.text[max(0, self.at - 40) : self.at])[-1]
        line = re.sub(r"\s", " ", before + re.split("[\r\n]", self.text[self.at : self.at + 30])[0])
        place = f"at character {self.at + 1}"
        return InputError(
            f"cannot read the formula {place}: {cause}\n  {line}\n  {' ' * len(before)}^"
        )
