"""The compiled parts of one program's fast-forward, and the decision when to use them.

Time that goes into fast-forward is set against the time that stepping would have taken. It may
run up a debt of a small share of the run. Beyond that, the engine steps until the debt is paid.
"""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ..native.caches import forget_function
from ..native.compiled import Compiled
from ..native.kernels import module_text
from ..native.llvm import Library
from ..native.operations import prelude
from ..program import Code
from . import algebra, applying, store, summaries, updates
from .scope import Scope
from .tracers import Linked, Tracer

# All in seconds.
PATIENCE = 0.3  # of stepping in routines that could be passed over, before anything is compiled
TRIAL = 0.05  # the least that an attempt may lose
WARM = 0.1  # in code that is not optimised, before that is changed
OPTIMISING = 0.5  # about what it costs
SAVINGS = 1.0  # the most that is kept of past gains
SHARE = 0.08  # of the time spent stepping, that attempts may lose

_EXPORTED = (
    summaries.pass_over,
    summaries.derive,
    summaries.within_limits,
    summaries.take_effect,
    summaries.image,
    summaries.follow,
    summaries.note_updates,
    summaries.slot_for,
)


@cache
def _kernels(optimised: bool) -> Library:
    library = Library()
    modules = (store, algebra, updates, applying, summaries)
    library.add(module_text(modules, _EXPORTED), optimised, vectorised=True)
    return library


class Build(NamedTuple):
    optimised: bool
    library: Library
    gates: Mapping[Code, Callable[..., int]]

    def kernel(self, function: Callable[..., Any], *words: Any) -> int:
        compiled = _kernels(self.optimised).function(f"k.{function.__name__}", len(words) - 1)
        return compiled(*map(int, words))


class Policy:
    def __init__(self, code: Compiled) -> None:
        self.code, self.scope = code, Scope(code.flow, code.strategy)
        self.engaged = False
        self._build: Build | None = None
        self._optimise = False
        self._pace = 1e9  # the most steps a second that stepping has shown, or can be expected to
        self._stepped = self._busy = self._balance = 0.0

    def build(self) -> Build:
        if not self._build or self._build.optimised != self._optimise:
            self._build = self._compiled(self._optimise)
        return self._build

    def expect_gains(self) -> None:
        """Start at once, and with optimised code."""
        self._stepped, self._balance = max(self._stepped, PATIENCE), SAVINGS
        self.engaged = self._optimise = bool(self.scope.roots)

    def note_stepping(self, executed: Mapping[int, int], seconds: float) -> None:
        """Take note of a stretch in which nothing was tried."""
        self._balance = min(SAVINGS, self._balance + SHARE * seconds)
        code_at = self.code.program.code_at
        if any(code_at[pc] in self.scope.roots for pc in executed):
            self._stepped += seconds
            self._pace = max(self._pace, sum(executed.values()) / max(seconds, 1e-3))
            self.engaged = self._stepped >= PATIENCE and self._balance >= 0

    def note_attempt(self, passed: int, busy: float, seconds: float) -> None:
        """Take note of a stretch of `seconds`, of which fast-forward took `busy`."""
        self._balance = min(SAVINGS, self._after(passed, busy) + SHARE * (seconds - busy))
        self._busy += busy
        self._optimise |= self._busy >= WARM and self._balance >= OPTIMISING
        if self._balance <= -TRIAL:
            self.engaged = False

    def should_pause(self, derived: int, busy: float) -> bool:
        """Whether an attempt in progress has lost too much, or is worth better code."""
        balance = self._after(derived, busy)
        if not self._optimise and self._busy + busy >= WARM and balance >= OPTIMISING:
            self._optimise, self._balance = True, self._balance + busy
            return True
        return balance <= -TRIAL

    def _after(self, steps: int, busy: float) -> float:
        return self._balance + min(steps, 1 << 100) / self._pace - busy

    def _compiled(self, optimised: bool) -> Build:
        code, scope, library = self.code, self.scope, Library()
        kernels = {f.__name__: _kernels(optimised).address(f"k.{f.__name__}") for f in _EXPORTED}
        own = (each for each in scope.traced if each not in code.strategy.inlined)
        parts = [
            prelude(self.code.program),
            *(Tracer(code, scope, kernels).tracer(each) for each in own),
            *(Linked(code, scope, kernels).start(each) for each in scope.summarised),
            *(Linked(code, scope, kernels).gate(each) for each in scope.roots),
            *(forget_function(c, code.flow.counters[c], code.layout) for c in code.layout.caches),
        ]
        library.add("\n".join(parts), optimised)
        gates = {
            root: library.function(f"gate{root.index}", 3 + len(root.procedure.parameters))
            for root in scope.roots
        }
        return Build(optimised, library, gates)


policy_of = lru_cache(maxsize=16)(Policy)
