"""Adds up the costs of single calls over the call graph, and finds the tallest stack."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

from attrs import evolve

from ...machine import GF, Program
from ...machine.blocks.structure import Procedure
from ...machine.instructions import BitOp, CellOp
from ...machine.program import Code
from ...machine.stepping.places import Places
from ...machine.words import cell_width, interval_of
from ...programs.shared.amounts import EITHER, ONE, ZERO, Amount, exactly, mixed
from ...programs.shared.facts import Facts
from ...programs.shared.registers_program import Bank
from .paths import STEPS, Cost, call_cost
from .recursions import Recursions
from .stated import stated

Direction = bool | None  # backward, forward, or either: a recursion calls in both directions
Node = tuple[Procedure, Direction]
Tally = tuple[Procedure, Direction | str]  # calls of a node, or a routine's own "calls" or "steps"


class Case(NamedTuple):
    """One kind of call of a routine, and how many of them a call from outside leads to."""

    times: Amount
    cost: Cost
    at_bottom: bool = True  # whether the deepest frame of a recursion can be of this kind


class Share(NamedTuple):
    calls: Amount
    steps: Amount


class Model:
    """The meters of a program, from its instructions and what is known of its behaviour."""

    def __init__(self, program: Program, facts: Facts) -> None:
        self.program, self.facts = program, facts
        self._codes: dict[Procedure, list[Code]] = defaultdict(list)
        for code in program.codes:
            self._codes[code.procedure].append(code)
        self.stated = cache(partial(stated, facts=facts))
        self._recursions = Recursions(program, self.stated)
        self._unrolled = cache(self._unroll)
        self._cases = cache(self._find_cases)
        self._height = cache(self._find_height)

    @cached_property
    def routines(self) -> dict[str, Share]:
        """By name, as the meters are."""
        main = self.program.codes[0]
        entries: dict[Node, Amount] = defaultdict(lambda: ZERO)
        entries[main.procedure, main.backward] = ONE
        shares = {code.name: Share(ZERO, ZERO) for code in self.program.codes}
        for procedure in self._recursions.callers_first:
            for direction in (False, True, None):
                if (count := entries[procedure, direction]) == ZERO:
                    continue
                for (what, about), each in self._one_entry(procedure, direction).items():
                    if isinstance(about, str):
                        share = shares[what.name]
                        total = getattr(share, about) + count * each
                        shares[what.name] = share._replace(**{about: total})
                    else:
                        entries[what, about] += count * each
        return shares

    @cached_property
    def steps(self) -> Amount:
        return sum((share.steps for share in self.routines.values()), ZERO)

    @cached_property
    def work_bits(self) -> Amount:
        return exactly(self.program.fixed_bits) + self._height(self.program.codes[0])

    @cached_property
    def catalytic_bits(self) -> Amount:
        """Preparing registers looks at every cell. Of other uses, only the length is known."""
        if isinstance(stated := self.facts.quantities.get("span"), Amount):
            return stated
        program, length = self.program, self.program.catalytic_bits
        users = {
            program.code_at[pc].procedure
            for pc, i in enumerate(program.instructions)
            if isinstance(i.op, CellOp | BitOp)
        }
        used = sum((self.routines[user.name].calls for user in users), ZERO)
        places, p, low = Places(program), interval_of(program.modulus or 2), 0
        banks = (b for b in places.banks if isinstance(b, Bank) and not isinstance(b.modulus, GF))
        if any(self.routines[c.name].calls.low for b in banks for c in places.codes_of(b.prepared)):
            low = length // cell_width(p.high) * cell_width(max(2, p.low))
        return Amount(low, length if used.expected else 0, length if used.high else 0)

    def _calls(self, code: Code) -> Iterator[tuple[int, Procedure]]:
        for pc in range(code.entry, code.end):
            if callee := self.program.instructions[pc].callee:
                yield pc, callee

    def _own_sites(self, procedure: Procedure) -> list[int]:
        codes = self._codes[procedure]
        return [pc for code in codes for pc, callee in self._calls(code) if callee is procedure]

    def _find_cases(self, code: Code) -> list[Case]:
        said = self.stated(code.procedure)
        cost = partial(call_cost, self.program, code, said.behaviour, circle=[code.procedure])
        if said.leaves and said.forks and self._recursions.is_counted(code.procedure):
            return [Case(said.leaves, cost(False)), Case(said.forks, cost(True), False)]
        return [Case(ONE, cost(None))]

    def _unroll(self, entry: Code) -> list[dict[Code, Cost]]:
        """The cost of a call at each level. Where it may go on or not, a full tree is expected."""
        levels, circle = self._recursions.levels(entry), self._recursions.circle[entry.procedure]

        @cache
        def cost(code: Code, settled: frozenset[tuple[object, Amount]], deeper: bool) -> Cost:
            said = {**self.stated(code.procedure).behaviour, **dict(settled)}
            bounds, usual = (call_cost(self.program, code, said, x, circle) for x in (None, deeper))
            return {k: evolve(a, expected=usual.get(k, ZERO).expected) for k, a in bounds.items()}

        return [
            {
                code: cost(code, frozenset(settled.items()), level is not levels[-1])
                for code, settled in level.items()
            }
            for level in levels
        ]

    def _visits(self, entry: Code) -> Iterator[tuple[Code, Amount, Cost]]:
        """The kinds of call within one from outside, and how many there are of each."""
        if not (levels := self._unrolled(entry)):
            yield from ((entry, count, cost) for count, cost, _ in self._cases(entry))
        counts = {entry: ONE}
        for level in levels:
            below: dict[Code, Amount] = defaultdict(lambda: ZERO)
            for code in level.keys() & counts:
                yield code, counts[code], level[code]
                for pc in level[code].keys() - {STEPS}:
                    below[self._entered(pc)] += counts[code] * level[code][pc]
            counts = below

    def _entered(self, pc: int) -> Code:
        return self.program.code_at[self.program.instructions[pc].to]

    def _one_entry(self, procedure: Procedure, way: Direction) -> dict[Tally, Amount]:
        """In one call from outside: each routine's own share, and the calls out of its circle."""
        either = way is None or self._recursions.is_counted(procedure)
        results = []
        for entry in self._codes[procedure]:
            if not either and entry.backward != way:
                continue
            found: dict[Tally, Amount] = defaultdict(lambda: ZERO)
            for code, count, cost in self._visits(entry):
                found[code.procedure, "calls"] += count
                found[code.procedure, "steps"] += count * cost.get(STEPS, ZERO)
                for pc, callee in self._calls(code):
                    if callee not in self._recursions.circle[procedure] and pc in cost:
                        direction = None if either else self.program.instructions[pc].backward
                        found[callee, direction] += count * cost[pc]
            results.append(found)
        one, other = results[0], results[-1]
        return {key: mixed(EITHER, one[key], other[key]) for key in [*one, *other]}

    def _find_height(self, code: Code) -> Amount:
        """The most bits from the start of this frame to the top of the stack."""
        above: dict[Code, Amount] = {}
        for costs in reversed(self._unrolled(code)):
            above = {each: self._top(each, [(ONE, cost)], above) for each, cost in costs.items()}
        recursion = self.stated(code.procedure)
        if not (recursion.depth and self._recursions.is_counted(code.procedure)):
            return above.get(code) or self._above(code, True)
        kept = [self.program.kept_bits[pc] for pc in self._own_sites(code.procedure)]
        level = Amount(max(kept) if recursion.even else min(kept), max(kept), max(kept))
        waiting = recursion.depth.less_one()
        heights = []
        for way in self._codes[code.procedure] if waiting.high else [code]:
            last_fork = waiting.less_one() * level + self._above(way, False)
            last_fork *= Amount(min(1, waiting.low), min(1, waiting.expected), min(1, waiting.high))
            heights.append(_highest(waiting * level + self._above(way, True), last_fork))
        highest = _highest(*heights)
        low = highest.low if recursion.even else min(height.low for height in heights)
        return Amount(low, highest.expected, highest.high)

    def _above(self, code: Code, at_bottom: bool) -> Amount:
        cases = [(count, cost) for count, cost, bottom in self._cases(code) if bottom == at_bottom]
        return self._top(code, cases, {})

    def _top(
        self, code: Code, cases: list[tuple[Amount, Cost]], within: dict[Code, Amount]
    ) -> Amount:
        """The height of a frame and its callees. Of those in its circle, only `within` count."""
        heights, circle = [exactly(code.frame_bits)], self._recursions.circle[code.procedure]
        for count, cost in cases:
            for pc, callee in self._calls(code):
                made, entered = count * cost.get(pc, ZERO), self._entered(pc)
                if (made.high or made.expected) and (callee not in circle or entered in within):
                    sure = made.low > 0 or (made.high > 0 and callee.name in self.facts.surely)
                    reached = Amount(int(sure), int(sure or made.expected > 0), 1)
                    height = within.get(entered) or self._height(entered)
                    heights.append(reached * (exactly(self.program.kept_bits[pc]) + height))
        return _highest(*heights)


def _highest(*amounts: Amount) -> Amount:
    return Amount(
        max(a.low for a in amounts), max(a.expected for a in amounts), max(a.high for a in amounts)
    )
