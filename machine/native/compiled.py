"""A program as machine code for this processor.

Everything is first compiled without optimisation, which is ten times quicker. A routine that
turns out to be hot is compiled again, with the odds of its branches as measured so far.
"""

from array import array
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from string import Template

from ..instructions import WIDEST_FIELD
from ..program import Program
from .builder import PRELUDE
from .caches import fill_function, forget_function
from .flow import Flow
from .functions import Function, parameters_at
from .layout import STACK_BYTES, Header, Layout
from .llvm import Library
from .strategy import Strategy

HOT = 1_000_000  # a routine's own steps


class Compiled:
    def __init__(self, program: Program, watching: bool) -> None:
        self.program, self.watching = program, watching
        self.flow = Flow(program)
        self.strategy = Strategy(program)
        self.layout = Layout(program, self.flow, self.strategy)
        self.profile = [0] * len(program.instructions)
        self.entries: dict[int, Callable[..., int]] = {}
        self.addresses = array("q", [0]) * len(program.codes)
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
        for pc, count in executed.items():
            self.profile[pc] += count
        for pc in self._heat:
            code = self.program.code_at[pc]
            if pc in (start, code.entry):
                self._heat[pc] += sum(executed.get(at, 0) for at in range(code.entry, code.end))
        if hot := [pc for pc, heat in self._heat.items() if heat >= HOT]:
            self._heat = {pc: heat for pc, heat in self._heat.items() if heat < HOT}
            self._add(hot, optimised=True)

    def _add(self, starts: Sequence[int], optimised: bool) -> None:
        names = {pc: f"at{pc}.{self._modules}" for pc in starts}
        parts = [PRELUDE, self._runtime()]
        for pc, name in names.items():
            function = Function(self.flow, self.strategy, self.layout, self.watching)
            parts.append(function.compile(pc, name, self.profile))
        for code in self.layout.caches:
            for make in (fill_function, forget_function):
                parts.append(make(code, self.flow.counters[code], self.layout))
        self._library.add("\n".join(parts), optimised)
        self._modules += 1
        for pc, name in names.items():
            words = 3 + len(parameters_at(self.flow, pc))
            self.entries[pc] = self._library.function(name, words)
            if pc == (code := self.program.code_at[pc]).entry:
                self.addresses[code.index] = self._library.address(name)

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
