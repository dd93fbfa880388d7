"""Adds up the costs of single calls over the call graph, and finds the tallest stack."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...machine import InputError, Program
from ...machine.instructions import CELL_OPS
from ...machine.program import Code
from ...machine.structure import Procedure
from ...machine.words import cell_width, interval_of
from ...programs.costs.amounts import EITHER, ONE, UNBOUNDED, ZERO, Amount, exactly, mixed
from ...programs.costs.facts import Behaviour, Facts, Lines, Recursion
from ...programs.costs.library import behaviour_of, origin
from .paths import STEPS, Cost, call_cost

Direction = bool | None  # backward, forward, or either: a recursion calls in both directions
Node = tuple[Procedure, Direction]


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
        self._behaviour = cache(self._find_behaviour)
        self._cases = cache(self._find_cases)
        self._height = cache(self._find_height)

    @cached_property
    def routines(self) -> dict[str, Share]:
        """By name, as the meters are."""
        main = self.program.codes[0]
        entries: dict[Node, Amount] = defaultdict(lambda: ZERO)
        entries[main.procedure, main.backward] = ONE
        shares = {code.name: Share(ZERO, ZERO) for code in self.program.codes}
        for procedure in self._callers_first():
            for direction in (False, True, None):
                if (count := entries[procedure, direction]) == ZERO:
                    continue
                own, callees = self._one_entry(procedure, direction)
                calls, steps = shares[procedure.name]
                shares[procedure.name] = Share(calls + count * own.calls, steps + count * own.steps)
                for node, each in callees.items():
                    entries[node] += count * each
        return shares

    @cached_property
    def steps(self) -> Amount:
        return sum((share.steps for share in self.routines.values()), ZERO)

    @cached_property
    def work_bits(self) -> Amount:
        self._callers_first()
        return exactly(self.program.fixed_bits) + self._height(self.program.codes[0])

    @cached_property
    def catalytic_bits(self) -> Amount:
        """Preparing registers looks at every cell. Of other uses, only the length is known."""
        program, length = self.program, self.program.catalytic_bits
        users = {
            program.code_at[pc].procedure
            for pc, i in enumerate(program.instructions)
            if i.op in CELL_OPS or i.op in ("peek", "flip")
        }
        used = sum((self.routines[user.name].calls for user in users), ZERO)
        low = 0
        for user in users:
            if origin(user) == ("registers", "is_unhealthy") and self.routines[user.name].calls.low:
                p = interval_of(program.modulus or 2)
                low = length // cell_width(p.high) * cell_width(max(2, p.low))
        return Amount(low, length if used.expected else 0, length if used.high else 0)

    def _calls(self, code: Code) -> Iterator[tuple[int, Procedure]]:
        for pc in range(code.entry, code.end):
            if callee := self.program.instructions[pc].callee:
                yield pc, callee

    def _own_sites(self, procedure: Procedure) -> list[int]:
        codes = self._codes[procedure]
        return [pc for code in codes for pc, callee in self._calls(code) if callee is procedure]

    def _callers_first(self) -> list[Procedure]:
        graph = {
            procedure: dict.fromkeys(
                callee
                for code in codes
                for _, callee in self._calls(code)
                if callee is not procedure
            )
            for procedure, codes in self._codes.items()
        }
        try:
            return list(TopologicalSorter(graph).static_order())[::-1]
        except CycleError as error:
            names = " and ".join(sorted({procedure.name for procedure in error.args[1]}))
            raise InputError(
                f"{names} call each other, and only a routine that calls itself can be predicted"
            ) from None

    def _find_behaviour(self, procedure: Procedure) -> Behaviour:
        known = self.facts.routines.get(procedure.name)
        if known is None:
            return behaviour_of(procedure, self.facts.residues)
        return known if isinstance(known, Behaviour) else known(procedure)

    def _recursion(self, procedure: Procedure) -> Recursion | None:
        if not self._own_sites(procedure):
            return None
        if recursion := self._behaviour(procedure).recursion:
            return recursion
        raise InputError(
            f"{procedure.name} calls itself, and its instructions do not show how deep: give the"
            f" most frames that it has at once, as depths={{{procedure.name!r}: …}}"
        )

    def _find_cases(self, code: Code) -> list[Case]:
        lines: Lines = {**self._behaviour(code.procedure).lines, **self.facts.lines}
        if not (recursion := self._recursion(code.procedure)):
            return [Case(ONE, call_cost(self.program, code, lines))]
        leaf, fork = (call_cost(self.program, code, lines, recurses) for recurses in (False, True))
        if recursion.leaves is not None and recursion.forks is not None:
            return [Case(recursion.leaves, leaf), Case(recursion.forks, fork, False)]
        # From the depth alone: any path bounds a call, and a full tree is what to expect.
        anything, depth = call_cost(self.program, code, lines), int(recursion.depth.high)
        sites = self._own_sites(code.procedure)
        usual = round(sum(fork.get(pc, ZERO).expected for pc in sites))
        most = sum((anything.get(pc, ZERO) for pc in sites), ZERO).whole()[2]
        visits = UNBOUNDED if most is None else _tree_size(most, depth)
        return [
            Case(Amount(recursion.depth.low, 0, visits), anything),
            Case(Amount(0, usual ** (depth - 1), 0), leaf),
            Case(Amount(0, _tree_size(usual, depth - 1), 0), fork, False),
        ]

    def _one_entry(self, procedure: Procedure, way: Direction) -> tuple[Share, dict[Node, Amount]]:
        """The routine's own share in one call from outside, and the calls that it makes."""
        either = way is None or bool(self._recursion(procedure))
        results = []
        for code in self._codes[procedure]:
            if not either and code.backward != way:
                continue
            calls = steps = ZERO
            callees: dict[Node, Amount] = defaultdict(lambda: ZERO)
            for count, cost, _ in self._cases(code):
                calls, steps = calls + count, steps + count * cost.get(STEPS, ZERO)
                for pc, callee in self._calls(code):
                    if callee is not procedure and pc in cost:
                        direction = None if either else self.program.instructions[pc].backward
                        callees[callee, direction] += count * cost[pc]
            results.append((calls, steps, callees))
        (calls, steps, callees), (other_calls, other_steps, others) = results[0], results[-1]
        own = Share(mixed(EITHER, calls, other_calls), mixed(EITHER, steps, other_steps))
        return own, {node: mixed(EITHER, callees[node], others[node]) for node in callees | others}

    def _find_height(self, code: Code) -> Amount:
        """The most bits from the start of this frame to the top of the stack."""
        if not (recursion := self._recursion(code.procedure)):
            return self._above(code, True)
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
        """The height of one frame and what it calls, apart from itself."""
        heights = [exactly(code.frame_bits)]
        for count, cost, bottom in self._cases(code):
            for pc, callee in self._calls(code):
                if bottom != at_bottom or callee is code.procedure:
                    continue
                made = count * cost.get(pc, ZERO)
                if made.high or made.expected:
                    sure = made.low > 0 or (made.high > 0 and callee.name in self.facts.surely)
                    entered = self.program.code_at[self.program.instructions[pc].to]
                    reached = Amount(int(sure), int(sure or made.expected > 0), 1)
                    top = exactly(self.program.kept_bits[pc]) + self._height(entered)
                    heights.append(reached * top)
        return _highest(*heights)


def _highest(*amounts: Amount) -> Amount:
    return Amount(
        max(a.low for a in amounts), max(a.expected for a in amounts), max(a.high for a in amounts)
    )


def _tree_size(fan_out: int, depth: int) -> int:
    return depth if fan_out == 1 else int(Fraction(fan_out**depth - 1, fan_out - 1))
