"""The circles of calls in a program, and their levels where no `expect` counts their calls."""

from collections.abc import Callable
from functools import cached_property

from ...machine import InputError, Program
from ...machine.blocks.structure import Procedure
from ...machine.program import Code
from .stated import Behaviour, Stated
from .unrolling import Level, Visit, enter

MOST_LEVELS = 1 << 15

Levels = list[dict[Code, Behaviour]]  # the routines that can run at each, and their settled `if`s


class Recursions:
    def __init__(self, program: Program, stated: Callable[[Procedure], Stated]) -> None:
        self._program, self._stated = program, stated
        callees: dict[Procedure, set[Procedure]] = {code.procedure: set() for code in program.codes}
        for pc, i in enumerate(program.instructions):
            if i.callee:
                callees[program.code_at[pc].procedure].add(i.callee)
        for middle, beyond in callees.items():
            for reached in callees.values():
                reached |= beyond if middle in reached else set()
        self.circle = {a: {b for b in callees[a] if a in callees[b]} for a in callees}
        self.callers_first = sorted(callees, key=lambda each: -len(callees[each] | {each}))

    def is_counted(self, procedure: Procedure) -> bool:
        said = self._stated(procedure)
        return self.circle[procedure] == {procedure} and all((said.depth, said.leaves, said.forks))

    def levels(self, code: Code) -> Levels:
        """Those of a call of `code` from outside its circle. None unless that must be unrolled."""
        unrolled = self.circle[code.procedure] and not self.is_counted(code.procedure)
        return self._levels.get(code) or self._unroll({code: {}}, {}) if unrolled else []

    @cached_property
    def _levels(self) -> dict[Code, Levels]:
        program, found = self._program, {}
        start = {w: w.values._replace(low=w.initial, high=w.initial) for w in program.shared}
        entered: Level = {program.codes[0]: start}
        for procedure in self.callers_first:
            ways = [code for code in program.codes if code.procedure is procedure]
            counted = self.is_counted(procedure)
            for code in ways if counted else filter(entered.__contains__, ways):
                if self.circle[procedure] and not counted:
                    found[code] = self._unroll({code: entered[code]}, entered)
                    continue
                for call in Visit(program, code, {} if counted else entered[code]).calls.items():
                    enter(entered, *call)
        return found

    def _unroll(self, level: Level, outside: Level) -> Levels:
        circle = self.circle[next(iter(level)).procedure]
        depths = [self._stated(each).depth for each in circle]
        most = sum(int(depth.high) for depth in depths if depth) if all(depths) else None
        levels: Levels = []
        seen = set()
        while level and len(levels) != most:
            key = frozenset((code, frozenset(known.items())) for code, known in level.items())
            if most is None and (key in seen or len(levels) > MOST_LEVELS):
                names = sorted(each.name for each in circle)
                who = " and ".join(names) + (" call each other" if names[1:] else " calls itself")
                raise InputError(
                    f"{who}, and the instructions do not show how deep: give the most frames"
                    f" of each at once, with expect(depth=…) or as depths={{{names[0]!r}: …}}"
                )
            seen.add(key)
            visits = {code: Visit(self._program, code, known) for code, known in level.items()}
            levels.append({code: visit.settled for code, visit in visits.items()})
            level = {}
            for code, known in (call for visit in visits.values() for call in visit.calls.items()):
                enter(level if code.procedure in circle else outside, code, known)
        return levels
