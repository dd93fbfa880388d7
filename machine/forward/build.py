"""The compiled parts of one program's fast-forward."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ..native.caches import forget_function
from ..native.compiled import Compiled
from ..native.kernels import module_text
from ..native.llvm import Library
from ..native.operations import prelude
from ..program import Code
from . import algebra, applying, circuits, epochs, store, summaries, updates
from .scope import Scope
from .tracers import Linked, Tracer

_EXPORTED = (
    summaries.pass_over,
    summaries.derive,
    summaries.within_limits,
    summaries.take_effect,
    summaries.image,
    summaries.follow,
    summaries.note_updates,
    summaries.slot_for,
    summaries.want,
)


class Build(NamedTuple):
    library: Library
    gates: Mapping[Code, Callable[..., int]]


@cache
def _kernels() -> Library:
    library = Library()
    modules = (store, epochs, algebra, updates, circuits, applying, summaries)
    kept = Path(__file__).with_name("__pycache__") / "kernels.bin"
    library.add(module_text(modules, _EXPORTED), optimised=True, vectorised=True, kept=kept)
    return library


def kernel(function: Callable[..., Any], *words: Any) -> int:
    return _kernels().function(f"k.{function.__name__}", len(words) - 1)(*map(int, words))


@lru_cache(maxsize=16)
def scope_of(code: Compiled) -> Scope:
    return Scope(code.flow, code.strategy)


@lru_cache(maxsize=16)
def build_of(code: Compiled) -> Build:
    """Every tracer and gate, without optimisation."""
    scope, library = scope_of(code), Library()
    parts = [
        *_tracers(code, scope.summarised),
        *(Linked(code, scope, _addresses()).gate(each) for each in scope.gated),
        *(forget_function(c, code.flow.counters[c], code.layout) for c in code.layout.caches),
    ]
    library.add("\n".join(parts), optimised=False)
    gates = {
        root: library.function(f"gate{root.index}", 3 + len(root.procedure.parameters))
        for root in scope.gated
    }
    return Build(library, gates)


@lru_cache(maxsize=64)
def optimised_tracer(code: Compiled, routine: Code) -> Library:
    library = Library()
    library.add("\n".join(_tracers(code, [routine])), optimised=True)
    return library


def _tracers(code: Compiled, routines: Sequence[Code]) -> Iterator[str]:
    scope = scope_of(code)
    yield prelude(code.program)
    for each in scope.traced:
        helps = each not in scope.summarised and any(each in scope.reach[r] for r in routines)
        if each in routines or (helps and each not in code.strategy.inlined):
            yield Tracer(code, scope, _addresses()).tracer(each)
    yield from (Linked(code, scope, _addresses()).start(each) for each in routines)


@cache
def _addresses() -> dict[str, int]:
    return {f.__name__: _kernels().address(f"k.{f.__name__}") for f in _EXPORTED}
