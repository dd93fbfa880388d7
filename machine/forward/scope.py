"""What fast-forward does with each routine and each register of a program."""

from collections.abc import Iterable
from itertools import accumulate, pairwise

from ..blocks.effects import CONTENTS
from ..instructions import CellOp
from ..language.storage import Vector
from ..native.flow import Flow
from ..native.strategy import Strategy
from ..program import Code, Program
from ..words import Variable
from .linearity import may_be_polynomial, varying_words
from .memory import WIDEST_ZONE, WORK
from .symbols import copies_of

SHORTEST = 4096  # steps that a call must be able to take, to be worth passing over
LONGER_BY_HAND = 256  # times that, where Python has to do it
LONGEST_KEY = 256  # shared words
MOST_ZONES = 30


class Scope:
    """`roots` are passed over. `summarised` are those, and what they share the work with."""

    def __init__(self, flow: Flow, strategy: Strategy) -> None:
        program, self._callees = flow.program, strategy.callees
        self.varying = {code: varying_words(program, code) for code in program.codes}
        self.reach = {code: self._from([code]) for code in program.codes}
        cyclic = {c for c in program.codes if any(c in self.reach[x] for x in self._callees[c])}

        def can_be_summarised(code: Code) -> bool:
            worth = _uses_registers(code) or cyclic & {*self.reach[code]}
            return (
                bool(worth)
                and code not in strategy.inlined
                and all(self.varying[other] is not None for other in self.reach[code])
                and sum(word.words for word in shared_words([code], ["writes"])) <= LONGEST_KEY
            )

        able = [code for code in program.codes[1:] if can_be_summarised(code)]
        self.roots = [code for code in able if strategy.longest[code] >= SHORTEST]
        self.traced = self._from(self.roots)
        self.summarised = [code for code in self.traced if code in able]
        self._written = shared_words(self.roots, ["writes"])
        # These are in no key. Summaries hold only for their values, unless they are symbols.
        steady = [v for v in program.shared if v in shared_words(self.roots) - self._written]
        copies = {v: copies_of(v, program, self.traced, strategy.inlined) for v in steady}
        self.symbols = [v for v in steady if copies[v]]
        self.symbolic = {copy for v in steady for copy in copies[v]}
        self.steady = self.symbols + [v for v in steady if not copies[v]]
        written = (v for v in program.shared if v in self._written)
        self.bits = {v: 1 << min(k, 62) for k, v in enumerate(written)}
        # Python follows these, which would be far slower than the kernels at any affine root.
        affine = {code for code in self.roots if _uses_registers(code)}
        fine = {code for code in program.codes if may_be_polynomial(program, code)} - affine
        self.polynomial = [
            code
            for code in program.codes[1:]
            if _uses_registers(code)
            and code not in strategy.inlined
            and strategy.longest[code] >= SHORTEST * LONGER_BY_HAND
            and fine.issuperset(self.reach[code])
        ]
        self.gated = self.roots + self.polynomial
        self.tabled = [
            code
            for code in self.traced
            if code in strategy.keys and not shared_words([code]) & self._written
        ]
        self._shared = program.shared

        # Callees come first, so a summary needs only a short start of the counts and peaks.
        self.counters = [k for code in self.traced for k in flow.counters[code]]
        lengths = [len(flow.counters[code]) for code in self.traced]
        self._ends = dict(zip(self.traced, accumulate(lengths), strict=True))
        self.slots, self.zone_starts = _zones(program)

    def key_words(self, code: Code) -> list[Variable]:
        changing = shared_words([code]) & self._written
        return [word for word in self._shared if word in changing]

    def counter_count(self, code: Code) -> int:
        return max(self._ends[other] for other in self.reach[code])

    def peak(self, code: Code) -> int:
        return WORK + self.traced.index(code)

    def peak_count(self, code: Code) -> int:
        return 1 + max(map(self.peak, self.reach[code]))

    def _from(self, roots: Iterable[Code]) -> list[Code]:
        """The roots and all that they may call, with callees first."""
        seen, order = set(), []

        def visit(code: Code) -> None:
            if code not in seen:
                seen.add(code)
                for callee in self._callees[code]:
                    visit(callee)
                order.append(code)

        for root in roots:
            visit(root)
        return order


def _uses_registers(code: Code) -> bool:
    return CONTENTS in code.procedure.effects.reads | code.procedure.effects.writes


def shared_words(
    codes: Iterable[Code], effects: Iterable[str] = ("reads", "writes")
) -> set[Variable]:
    found = (at for c in codes for effect in effects for at in getattr(c.procedure.effects, effect))
    return {at for at in found if isinstance(at, Variable) and at.home == "shared"}


def _zones(program: Program) -> tuple[int, list[int]]:
    """The number of slots, and the first of each zone: vectors, or else single registers."""
    banks = {i.bank for i in program.instructions if i.bank and i.op is not CellOp.PROBE}
    slots = 1 + max((bank.count for bank in banks), default=0)
    families = {
        meaning.family
        for code in program.codes
        for meaning in code.procedure.arguments.values()
        if isinstance(meaning, Vector)
    }
    borders = {1 + f.start + k * f.length for f in families for k in range(f.count + 1)}
    starts = sorted({1, slots, *borders})
    starts = sorted({*starts[:: 1 + len(starts) // MOST_ZONES], slots})
    for low, high in list(pairwise(starts)):
        loose = not any(f.start < low <= f.start + f.count * f.length for f in families)
        single = loose and len(starts) + high - low <= MOST_ZONES
        starts += range(low, high, 1 if single else WIDEST_ZONE)[1:]
    return slots, [0, *sorted(starts)]
