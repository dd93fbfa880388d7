"""An algorithm's listing and its bounds, taken from the code."""

import ast
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from catalytic.analysis import predict
from catalytic.analysis.checks.formulas import written
from catalytic.analysis.number_text import figure, raised
from catalytic.programs.catalog import problem_named

from . import ROOT, Flaw
from .markdown import literal, table

SIZES = (2**4, 2**8, 2**12, 2**16)
METERS = ("steps", "work_bits", "catalytic_bits")
_EXPLAINED = re.compile(
    r'^\| symbol \| meaning \|\n\|.*\n((?:\|.*\n)+)\n\[.*\]\(\S+ "bounds ([^"]+)"\)$', re.MULTILINE
)
_NOTATION = {
    "log(": "Logarithms are to base 2, and rounded up.",
    "//": "A quotient outside ⌈ ⌉ is rounded down.",
    "root(": "A square root is rounded down.",
    "bits(": '"bits x" is the number of binary digits of x.',
    "tape(": "tape(m, w) = 8w·⌈m/bits m⌉·bits m is the tape that houses m registers of w bits.",
}


def listing(file: Path, names: list[str]) -> str:
    """The named functions of a file, however deep they are nested. `outer.inner` picks one."""
    if not names or file.suffix != ".py" or not file.is_file():
        raise Flaw('a listing is a link to a Python file, with the title "listing ROUTINE …"')
    text = file.read_text(encoding="utf-8")
    lines, tree, pieces = text.splitlines(), ast.parse(text), []
    hints = _hints(tree)
    for name in names:
        found = _definition(tree, name, file)
        first = min(node.lineno for node in (found, *found.decorator_list))
        kept = (n for n in range(first, (found.end_lineno or first) + 1) if n not in hints)
        piece = "\n".join(lines[n - 1].partition("  # noqa")[0] for n in kept)
        pieces.append(textwrap.dedent(piece))
    shown = file.relative_to(ROOT).as_posix() if file.is_relative_to(ROOT) else file.name
    caption = literal(shown) + (", without its hints for `predict`" if hints else "")
    return f"```{{code-block}} python\n:caption: {caption}\n\n" + "\n\n".join(pieces) + "\n```"


def _hints(tree: ast.AST) -> set[int]:
    """The lines of the `expect` statements, which take no step and would hide the algorithm."""
    statements = (node for node in ast.walk(tree) if isinstance(node, ast.Expr))
    hints = (node for node in statements if ast.unparse(node).startswith("expect("))
    return {n for node in hints for n in range(node.lineno, (node.end_lineno or node.lineno) + 1)}


def _definition(tree: ast.AST, name: str, file: Path) -> ast.FunctionDef | ast.ClassDef:
    first, _, rest = name.partition(".")
    kinds = (ast.FunctionDef, ast.ClassDef)
    inside = (node for node in ast.walk(tree) if node is not tree)
    found = [node for node in inside if isinstance(node, kinds) and node.name == first]
    if not found:
        raise Flaw(f"{file.name} defines no {first}")
    if found[1:]:
        raise Flaw(f"{file.name} defines {first} {len(found)} times: write OUTER.{first}")
    return _definition(found[0], rest, file) if rest else found[0]


def explained(prose: str) -> str:
    """Expands bounds below a table of symbols, which gains formulas and the glossary's symbols."""

    def expanded(found: re.Match[str]) -> str:
        return bounds(ROOT, found[2].split(), _meanings(found[1]))

    return _EXPLAINED.sub(expanded, prose)


def _meanings(rows: str) -> dict[str, str]:
    return dict(re.findall(r"^\| (\S+) \| (.*) \|$", rows, re.MULTILINE))


def bounds(_: Path, words: list[str], meanings: Mapping[str, str] | None = None) -> str:
    """The formulas that `catalytic check` holds the meters to, or predictions if it has none."""
    if not 1 <= len(words) <= 2:
        raise Flaw('bounds have the title "bounds PROBLEM" or "bounds PROBLEM ALGORITHM"')
    if not (theorem := problem_named(words[0]).theorem_of(*words[1:])):
        return _predicted(words[0], {"algorithm": words[1]} if words[1:] else {})
    stated = [("", "at most", theorem.bounds), ("", "exactly", theorem.exact)]
    stated += [(f" with `--method {m}`", "at most", b) for m, b in theorem.methods.items()]
    rows = [
        (f"`{meter}`{case}", f"{relation} {_typeset(formula)}")
        for case, relation, formulas in stated
        for meter, formula in formulas.items()
        if not case or formula != theorem.bounds.get(meter)
    ]
    limits = table(("meter", "bound"), rows)
    if meanings is None:  # the page explains the symbols in its own way
        return limits
    used = " ".join(f for _, _, each in (*stated, ("", "", theorem.symbols)) for f in each.values())
    needed = set(re.findall(r"\b[^\W\d]\b", used))
    common = _meanings((ROOT / "docs/glossary.md").read_text(encoding="utf-8"))
    meanings = {s: text for s, text in common.items() if s in needed} | dict(meanings)
    if missing := needed - meanings.keys():
        raise Flaw(f"the bounds of {' '.join(words)} need a row for {', '.join(sorted(missing))}")
    derived = [s for s in theorem.symbols if s in meanings]  # each from those before it
    order = [*(s for s in meanings if s not in derived), *derived]
    symbols = [(s, meanings[s], _typeset(theorem.symbols.get(s, ""))) for s in order]
    columns = 3 if theorem.symbols else 2
    head = ("symbol", "meaning", "formula")
    notation = " ".join(text for sign, text in _NOTATION.items() if sign in used)
    return f"{table(head[:columns], [row[:columns] for row in symbols])}{notation}\n\n{limits}"


def _typeset(formula: str) -> str:
    pieces = raised(written(formula).replace(" - ", " − "))
    return "".join(base + (f"<sup>{power}</sup>" if power else "") for base, power in pieces)


def _predicted(problem: str, options: dict[str, Any]) -> str:
    rows = []
    for n in SIZES:
        prediction = predict(problem, n, **options)
        limits = (getattr(prediction, meter).high for meter in METERS)
        rows.append([f"{n:,}", *("no known limit" if x is None else figure(x) for x in limits)])
    note = "These limits are predicted from the program's instructions, and hold on every tape."
    head = ["n", *(f"`{meter}` at most" for meter in METERS)]
    return literal(" ".join([note, *prediction.assumptions])) + "\n\n" + table(head, rows)
