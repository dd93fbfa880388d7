"""One engine's fast-forward, as Python sees it."""

import threading
import warnings
from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import TypeVar

from ..native.compiled import Compiled
from ..native.layout import AT_ONCE, Header
from ..native.llvm import Library
from ..native.records import Words
from ..program import Code
from . import summaries
from .build import build_of, kernel, optimised_tracer
from .memory import BETTER_CODE, MORE_ARENA, MORE_SCRATCH, NOTHING, UNLIMITED, Summary
from .policy import Policy
from .workspace import Workspace

TICK = 0.01  # seconds between looks at how far the kernels have got

T = TypeVar("T")
Pulse = Callable[[int], object]  # hears the steps derived so far, and may raise to stop the work


class Forwarder:
    def __init__(
        self, code: Compiled, policy: Policy, machine: Words, work_limit: int | None
    ) -> None:
        self.code, self.policy = code, policy
        self._space = Workspace(code, policy.scope, machine)
        self.working = self._space.working
        self.working.work_limit = UNLIMITED if work_limit is None else min(work_limit, UNLIMITED)
        self.working.pace, self.working.warm = policy.pace, policy.warm
        machine[Header.WORKING_STATE] = int(self.working)
        self.build, self._libraries = build_of(code), list[Library]()
        for routine in policy.scope.summarised:
            self._trace_with(routine, self.build.library)
        self._totals: dict[int, list[int]] = {}  # of the summaries in this generation of memory
        self._generation = 0
        self._dropped_at: int | None = None  # the step of the call for which all was last dropped

    def _trace_with(self, code: Code, library: Library) -> None:
        self._libraries.append(library)
        self._space.shape(code).tracer = library.address(f"start{code.index}")

    def gated(self, plain: "array[int]") -> "array[int]":
        """The addresses of the stepping routines, with a gate in front of each root."""
        build, addresses = self.build, plain[:]
        for root in build.gates:
            self.working.plain[root.index] = plain[root.index]
            addresses[root.index] = build.library.address(f"gate{root.index}")
        return addresses

    def supervised(self, task: Callable[[], T], room: int, pulse: Pulse, may_lose: bool) -> T:
        """Run compiled code on a thread of its own. This one reports progress and hears Ctrl-C.

        A call is passed over only if it ends within `room` steps. Unless it `may_lose` time
        against stepping, the work is charged to the policy's credit.
        """
        w = self.working
        w.room, w.refused = min(room, UNLIMITED), -1
        w.halt = w.reached = w.passed_calls = w.wants = w.spent = 0
        w.credit = UNLIMITED // 2 if may_lose else self.policy.credit
        w.passed.clear(len(self.policy.scope.counters))
        outcome: Future[T] = Future()

        def work() -> None:
            try:
                outcome.set_result(task())
            except BaseException as error:
                outcome.set_exception(error)

        (thread := threading.Thread(target=work, daemon=True)).start()
        try:
            while not wait([outcome], TICK).done:
                pulse(min(w.reached, room) if w.reached < UNLIMITED else 0)
        finally:
            while not outcome.done():
                self._halt()
                wait([outcome], TICK)
            thread.join()
        if may_lose:
            w.effort += w.spent
        else:
            self.policy.credit = w.credit
        return outcome.result()

    def provide(self, step: int) -> bool:
        """Give the kernels what they lacked for the call at `step`. True if that has helped."""
        wants, self.working.wants = self.working.wants, NOTHING
        try:
            if wants == MORE_SCRATCH:
                return self._space.add_scratch()
            if wants == MORE_ARENA and self._space.add_arena():
                return True
        except OSError:
            warnings.warn(
                "the system refuses fast-forward more memory, which slows it", stacklevel=2
            )
            self.working.spare = 0
        if wants == MORE_ARENA:
            again, self._dropped_at = step == self._dropped_at, step
            self._space.drop_summaries()
            return not again
        if wants == BETTER_CODE:
            hot = self.working.hot
            code = next(
                c for c in self.policy.scope.summarised if int(self._space.shape(c)) == int(hot)
            )
            self._trace_with(code, optimised_tracer(self.code, code))
            hot.traced = -UNLIMITED
        return wants == BETTER_CODE

    def passed(self) -> Counter[int]:
        """How often each instruction ran in the calls that the last task passed over."""
        return self._executions(self.working.passed.first(len(self.policy.scope.counters)))

    def _executions(self, counts: Sequence[int]) -> Counter[int]:
        flow, known = self.code.flow, dict(zip(self.policy.scope.counters, counts, strict=False))
        return Counter(flow.executions(0, (known.get(k, 0) for k in range(len(flow.edges))), ()))

    def _halt(self) -> None:
        self.working.halt = 1
        self.working.machine[Header.CALL_LIMIT] = self.working.machine[Header.LOOP_LIMIT] = AT_ONCE

    # The rest runs inside `supervised`, on a machine that has been loaded.

    def summary(self, code: Code, arguments: Sequence[int], base: int, depth: int) -> Summary:
        """That of a call which would keep to the limits, or else none."""
        for k, argument in enumerate(arguments):
            self.working.arguments[k] = argument
        found = Summary(kernel(summaries.derive, self.working, self._space.shape(code), 0))
        fits = found and kernel(summaries.within_limits, self.working, found, base, depth)
        return found if fits else Summary(0)

    def take_effect(self, summary: Summary, base: int) -> bool:
        return bool(kernel(summaries.take_effect, self.working, summary, base))

    def executions(self, summary: Summary) -> Counter[int]:
        """How often each instruction runs in a call, however long."""
        if self._generation != self.working.generation:
            self._generation, self._totals = self.working.generation, {}
        totals, pending = self._totals, [summary]
        while pending:
            top = pending[-1]
            shares = _shares(top)
            if missing := [Summary(share) for share in set(shares) if share not in totals]:
                pending += missing
                continue
            total = totals[int(pending.pop())] = top.counts.first(top.shape.counters)
            for share in shares:
                for k, count in enumerate(totals[share]):
                    total[k] += count
        return self._executions(totals[int(summary)])

    def cells(self) -> list[int]:
        """Those that some summary uses as registers."""
        return [cell - 1 for cell in self.working.cell_of.first(self.working.slots) if cell]

    def columns(self, summary: Summary, most: int) -> dict[int, dict[int, int]] | None:
        """For each cell that a call reads, what each cell gains from it; None if too large."""
        w = self.working
        slots, before = w.slots, w.scratch
        cells = [cell - 1 for cell in w.cell_of.first(slots)]
        terms = (summary.terms[k] for k in range(summary.term_count))
        read = {s for term in terms for s in range(term.source, term.source + term.block.rows)}
        if len(read) * slots > 16 * most:
            return None
        before.clear(slots)
        columns = {}
        for slot in (slot for slot in read if cells[slot] >= 0):
            before[slot] = 1
            if not kernel(summaries.image, w, summary):
                return None
            before[slot] = 0
            after = before[slots:].first(slots)
            after[slot] -= 1
            columns[cells[slot]] = {cells[k]: gain for k, gain in enumerate(after) if gain}
        return columns


def _shares(summary: Summary) -> list[int]:
    found, share = [], summary.shares
    while share:
        found.append(int(share.summary))
        share = share.next
    return found
