"""A program as machine code for this processor.

Everything is first compiled without optimisation, which is ten times quicker. A routine that
turns out to be hot is compiled again, with the odds of its branches as measured so far.
"""

from array import array
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from string import Template
from typing import NamedTuple

from ..instructions import WIDEST_FIELD
from ..program import Program
from .caches import fill_function, forget_function
from .flow import Flow
from .functions import Function, Stops, parameters_at
from .layout import STACK_BYTES, Header, Layout
from .llvm import Library
from .operations import prelude
from .strategy import Strategy

HOT = 20_000_000  # a routine's own steps, which unoptimised take about as long as optimising it


class Routines(NamedTuple):
    """One version of each routine. The fastest include the sealed ones, and so stop later."""

    entries: dict[int, Callable[..., int]]
    addresses: "array[int]"


class Compiled:
    def __init__(self, program: Program, watching: bool) -> None:
        self.program, self.watching = program, watching
        self.flow = Flow(program)
        self.strategy = Strategy(program)
        self.layout = Layout(program, self.flow, self.strategy)
        self.profile = [0] * len(program.instructions)
        self.fastest, self.soonest_to_stop = (
            Routines({}, array("q", [0]) * len(program.codes)) for _ in range(2)
        )
        self._library = Library()
        self._modules = 0
        # For each entry that is not yet optimised, the steps that its routine has taken.
        self._heat = {c.entry: 0 for c in program.codes if c not in self.strategy.inlined}
        self._add([*self._heat], optimised=False)
        self.take_over = self._library.function("take_over", 2)
        self.hand_back = self._library.function("hand_back", 0)

    def add_entry(self, pc: int) -> None:
        """Compile a way into the middle of a routine, at the head of a loop."""
        self._heat[pc] = 0
        self._add([pc], optimised=False)

    def learn(self, start: int, executed: Mapping[int, int]) -> None:
        """Take note of a stretch from `start`, and optimise what it has made hot."""
        code_at = self.program.code_at
        for pc, count in executed.items():
            self.profile[pc] += count
            if (entry := code_at[pc].entry) in self._heat:
                self._heat[entry] += count
        if start in self._heat and start != (code := code_at[start]).entry:
            self._heat[start] += sum(executed.get(pc, 0) for pc in range(code.entry, code.end))
        if hot := [pc for pc, heat in self._heat.items() if heat >= HOT]:
            self._heat = {pc: heat for pc, heat in self._heat.items() if heat < HOT}
            self._add(hot, optimised=True)

    def _add(self, starts: Sequence[int], optimised: bool) -> None:
        names = {pc: f"at{pc}.{self._modules}" for pc in starts}
        sealed = {code.entry for code in self.strategy.sealed if optimised}
        parts = [prelude(self.program), self._runtime()]
        for pc, name in names.items():
            stops = Stops.ON_ENTRY if pc in sealed else Stops.ON_ENTRY_AND_IN_LOOPS
            parts.append(self._function(pc, name, stops, optimised))
        for code in self.layout.caches:
            counters = self.flow.counters[code]
            parts.append(fill_function(code, counters, self.layout, self.strategy))
            parts.append(forget_function(code, counters, self.layout))
            if code in self.strategy.unstoppable:
                parts.append(
                    self._function(code.entry, f"whole{code.index}", Stops.NOWHERE, optimised)
                )
        self._library.add("\n".join(parts), optimised)
        self._modules += 1
        for pc, name in names.items():
            function = self._library.function(name, 3 + len(parameters_at(self.flow, pc)))
            for routines in (
                (self.fastest,) if pc in sealed else (self.fastest, self.soonest_to_stop)
            ):
                routines.entries[pc] = function
                if pc == (code := self.program.code_at[pc]).entry:
                    routines.addresses[code.index] = self._library.address(name)

    def _function(self, pc: int, name: str, stops: Stops, optimised: bool) -> str:
        function = Function(self.flow, self.strategy, self.layout, self.watching)
        return function.compile(pc, name, self.profile, stops, lanes=optimised)

    def _runtime(self) -> str:
        layout = self.layout
        return Template(Path(__file__).with_name("runtime.ll").read_text()).substitute(
            {word.name: word.value for word in Header},
            exported="internal" if self._modules else "",
            cells=layout.cells,
            packed=layout.packed,
            packed_bytes=8 * layout.packed_words,
            stack_bytes=STACK_BYTES,
            length=self.program.catalytic_bits,
            widest_field=WIDEST_FIELD,
            forget_all="\n".join(f"call void @forget{c.index}(ptr %m)" for c in layout.caches),
        )


@lru_cache(maxsize=16)
def compiled(program: Program, watching: bool, thread: int) -> Compiled:
    """Runs of one program share its code. Threads do not, as it changes while they run."""
    return Compiled(program, watching)
