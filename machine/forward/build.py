"""The compiled parts of one program's fast-forward."""

from collections.abc import Callable, Mapping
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
def build_of(code: Compiled, optimised: bool) -> Build:
    scope, library = scope_of(code), Library()
    kernels = {f.__name__: _kernels().address(f"k.{f.__name__}") for f in _EXPORTED}
    own = (each for each in scope.traced if each not in code.strategy.inlined)
    parts = [
        prelude(code.program),
        *(Tracer(code, scope, kernels).tracer(each) for each in own),
        *(Linked(code, scope, kernels).start(each) for each in scope.summarised),
        *(Linked(code, scope, kernels).gate(each) for each in scope.gated),
        *(forget_function(c, code.flow.counters[c], code.layout) for c in code.layout.caches),
    ]
    library.add("\n".join(parts), optimised)
    gates = {
        root: library.function(f"gate{root.index}", 3 + len(root.procedure.parameters))
        for root in scope.gated
    }
    return Build(library, gates)
