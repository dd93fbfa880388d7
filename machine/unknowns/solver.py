"""Asks z3 whether a term can be true. Terms become bit vectors that are as wide as their ranges."""

import hashlib
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from ..errors import OverBudget
from ..instructions import Comparison, WordOp
from .terms import Term, Value, any_of, range_of

Example = Callable[
    [Value], int
]  # of an unknown. One that does not matter is as near to 0 as it can be

# The low bits of these results depend only on the low bits of their operands.
_WRAPPING = (WordOp.ADD, WordOp.SUB, WordOp.MUL, WordOp.AND, WordOp.OR, WordOp.XOR)
_SIGNED: dict[object, str] = {
    WordOp.SHL: "(bvshl {0} {1})",
    WordOp.SHR: "(bvashr {0} {1})",
    WordOp.MOD: "(bvsmod {0} {1})",
    WordOp.DIV: "(bvsdiv (bvsub {0} (bvsmod {0} {1})) {1})",  # which rounds down
    Comparison.EQ: "(bvcomp {0} {1})",
    Comparison.LT: "(ite (bvslt {0} {1}) #b1 #b0)",
}
_UNSIGNED = _SIGNED | {
    WordOp.SHR: "(bvlshr {0} {1})",
    WordOp.MOD: "(bvurem {0} {1})",
    WordOp.DIV: "(bvudiv {0} {1})",
    Comparison.LT: "(ite (bvult {0} {1}) #b1 #b0)",
}
_TACTICS = ("simplify", "bit-blast", "aig", "sat")  # several times as fast as the default here
_MEMORY = 4096  # megabytes
_impossible: set[bytes] = set()  # the groups of a set-up often ask the very same question


def import_z3() -> Any:
    try:
        return import_module("z3")
    except ImportError:
        raise OverBudget("the solver is not installed here: pip install z3-solver") from None


def example(
    options: Sequence[Value], pulse: Callable[[], object], given: Sequence[Value] = ()
) -> Example | None:
    """Values that make one of `options` true, and all that is `given`. None if there are none.

    `pulse` is called many times a second, and may raise to stop the search.
    """
    tests = [any_of(dict.fromkeys(options)), *given]
    if 0 in tests:
        return None
    z3 = import_z3()
    names: dict[Term, str] = {}
    text = "".join(_script(tests, names, pulse))
    if (digest := hashlib.sha256(text.encode()).digest()) in _impossible:
        return None
    context = z3.Context()
    solver, found = z3.Then(*_TACTICS, ctx=context).solver(), [z3.unknown]
    solver.set(ctrl_c=False, max_memory=_MEMORY)

    def search() -> None:
        with suppress(z3.Z3Exception):  # it was interrupted, or ran out of memory
            solver.from_string(text)
            found[0] = solver.check()

    # In a thread of its own, so that neither Ctrl-C nor the clock has to wait for it.
    (thread := threading.Thread(target=search, daemon=True)).start()
    try:
        while thread.is_alive():
            pulse()
            thread.join(0.02)
    finally:
        for _ in range(25):
            if thread.is_alive():
                context.interrupt()
                thread.join(0.02)
    if found[0] == z3.unknown:
        raise OverBudget("the solver ran out of memory")
    if found[0] == z3.unsat:
        _impossible.add(digest)
        return None
    model = solver.model()
    numbers = {s.name(): model[s].as_long() for s in model.decls()}

    def value(a: Value) -> int:
        low, high = values = range_of(a)
        bits: int = numbers.get(names.get(a), max(low, min(0, high)))  # type: ignore[arg-type]
        return bits - (1 << values.width) if bits > high else bits

    return value


def _script(
    tests: Sequence[Value], names: dict[Term, str], pulse: Callable[[], object]
) -> Iterator[str]:
    """In SMT-LIB. It fills in `names`."""

    def at(a: Value, width: int) -> str:
        if isinstance(a, int):
            return f"(_ bv{a % (1 << width)} {width})"
        return _resized(names[a], a.values.width, width, a.values.low < 0)

    waiting, bindings = [test for test in tests if isinstance(test, Term)], []
    while waiting:
        term = waiting[-1]
        if parts := [part for part in term.parts if isinstance(part, Term) and part not in names]:
            waiting += parts
        elif waiting.pop() not in names:
            name = names[term] = f"t{len(names)}"
            if term.parts:
                bindings.append(f"(let (({name} {_expression(term, at)})) ")
                pulse()
                continue
            (low, high), width = term.values, term.values.width
            yield f"(declare-const {name} (_ BitVec {width}))"
            if high - low + 1 < 1 << width:
                yield f"(assert (bvule (bvsub {name} {at(low, width)}) {at(high - low, width)}))"
    claims = [f"(= {at(test, 1)} #b1)" for test in tests]
    yield f"(assert {''.join(bindings)}(and true {' '.join(claims)}){')' * len(bindings)})"


def _expression(term: Term, at: Callable[[Value, int], str]) -> str:
    parts, width = term.parts, term.values.width
    if term.op in _WRAPPING:
        return f"(bv{term.op} {at(parts[0], width)} {at(parts[1], width)})"
    if term.op == "within":
        return at(parts[0], width)
    if term.op == "choice":
        return f"(ite (= {at(parts[0], 1)} #b1) {at(parts[1], width)} {at(parts[2], width)})"
    if term.op == "bits":
        return f"(concat {' '.join(at(part, 1) for part in reversed(parts))})"
    if term.op == "bit":
        place = range_of(parts[1]).low
        return f"((_ extract {place} {place}) {at(parts[0], place + 1)})"
    common = term.values.joined(range_of(parts[0])).joined(range_of(parts[1]))
    # With a sign, one more bit holds the dividend less its remainder.
    forms, wide = (_SIGNED, common.width + 1) if common.low < 0 else (_UNSIGNED, common.width)
    text = forms[term.op].format(at(parts[0], wide), at(parts[1], wide))
    return text if isinstance(term.op, Comparison) else _resized(text, wide, width, False)


def _resized(text: str, old: int, new: int, signed: bool) -> str:
    if new <= old:
        return text if new == old else f"((_ extract {new - 1} 0) {text})"
    return f"((_ {'sign' if signed else 'zero'}_extend {new - old}) {text})"
