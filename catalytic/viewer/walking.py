"""Walks through a stretch of a run, and notes the moments at which something happens."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..machine.blocks.effects import CONTENTS, OUTPUT
from ..machine.instructions import ControlOp, OtherOp
from ..machine.program import Code
from ..machine.state import State
from ..machine.stepping.breakpoints import Breakpoint
from ..machine.stepping.observer import Observer
from ..machine.stepping.search import Search
from .script import narrated, script_of

SHORT_CALL = 200


class Moment(NamedTuple):
    """A state, and what led to it: enter, leave, update or output; or in one piece,
    pass (a call) or skip (the rest of a loop).
    """

    state: State
    event: str = ""
    pc: int = -1  # of the instruction that made the event
    shown: bool = True  # False at the start of a call that is passed over

    def kept(self) -> "Moment":
        return self._replace(state=self.state.copy())


class Walker:
    def __init__(self, observer: Observer) -> None:
        self.observer, places = observer, observer.places
        self.set_ups = {code for reader in observer.banks.values() for code in reader.set_ups}
        self._narrated = narrated(observer.program)
        # The calls that a story tells of. In a program that borrows nothing, that is all.
        self.told = self._narrated | {
            code
            for code in observer.program.codes
            if code not in places.locators and (not places.tape_writes or _matters(code))
        }
        self._lasted: dict[Code, int] = {}
        self._on_the_way: dict[int, bool] = {}  # by the step at which a call began
        self._visited: set[object] = set()

    def is_on_the_way(self, entry: State) -> bool:
        """Whether the story goes into the call that has just begun.

        It does so once for each routine that leads to sentences, unless one tells the call whole.
        """
        if entry.steps not in self._on_the_way:
            program, caller = self.observer.program, entry.frames[-2]
            code, line = program.code_at[entry.frames[-1].pc], program.instructions[caller.pc].line
            routine = code.name, code.procedure.source[0]
            self._on_the_way[entry.steps] = found = (
                code in self._narrated
                and not code.backward
                and routine not in self._visited
                and self._on_the_way.get(caller.entered, True)
                and not any(
                    p.is_told_whole for p in script_of(program.code_at[caller.pc]).around(line)
                )
            )
            if found:
                self._visited.add(routine)
        return self._on_the_way[entry.steps]

    def walk(
        self,
        first: State,
        floor: int,
        stop: int,
        passes: Callable[[State], bool],
        instructions: bool = False,
        skips: Callable[[State], bool] = lambda state: False,
    ) -> Iterator[Moment]:
        """Go on to step `stop`, or until fewer than `floor` frames are left.

        Where `passes` says so, the rest of the running call is taken in one piece, and where
        `skips` does, the rest of a loop. A moment is good until the next.
        """
        timeline, program = self.observer.timeline, self.observer.program
        places = self.observer.places
        state, event, pc = first.copy(), "", -1
        while len(state.frames) >= floor and state.steps < stop and not timeline.is_last(state):
            depth, before, over = len(state.frames), state.steps, passes(state)
            next_pc = state.frames[-1].pc
            wanted = instructions or bool(event) or next_pc in places.line_stops
            shown = before == first.steps or (wanted and not over)
            if shown or event:
                yield Moment(state, event, pc, shown)
            event, pc = "", next_pc
            code, i = program.code_at[pc], program.instructions[pc]
            if over:
                # A call that was short last time is not worth a change of engine.
                if self._lasted.get(code, 0) < SHORT_CALL:
                    timeline.walk(state, min(stop, before + SHORT_CALL), depth)
                timeline.run(state, stop, depth)
                self._lasted[code] = state.steps - before
            else:
                timeline.walk(state, before + 1)
            if state.steps == before and shown:
                return
            if 0 < len(state.frames) < depth and code in self.told:
                event, pc = "pass" if over else "leave", state.frames[-1].pc - 1
            elif over or state.steps == before:
                continue
            elif i.op is ControlOp.CALL and program.code_at[i.to] in self.told:
                event = "enter"
            elif pc in places.tape_writes or i.op is OtherOp.OUTPUT:
                event = "update" if i.writes_tape else "output"
            elif not i.callee and len(state.frames) == depth and state.frames[-1].pc <= pc:
                event = "skip" if skips(state) else ""
                state = self._skip(state, pc, stop) if event else state
        yield Moment(state, event, pc)

    def _skip(self, state: State, last: int, stop: int) -> State:
        """The end of the loop that has just jumped back from `last`, or else its last turn."""
        timeline, instructions = self.observer.timeline, self.observer.program.instructions
        loop, depth = range(state.frames[-1].pc, last + 1), len(state.frames)
        exits = frozenset(to for pc in loop for to in instructions[pc].successors(pc)) - {*loop}
        exits |= {pc for pc in loop if not instructions[pc].successors(pc)}
        search = Search(timeline, state.copy())
        while search.forward([Breakpoint("an exit", exits)], depth, stop):
            search.reached = timeline.advance(search.reached, stop, depth + 1)
            if len(search.reached.frames) == depth and search.reached.frames[-1].pc in exits:
                return search.reached.copy()
        # The run fails or the page ends within the loop.
        turn = Breakpoint("a turn", frozenset([loop.start]))
        while search.backward([turn], state.steps) and len(search.reached.frames) > depth:
            pass
        return search.reached.copy()


def _matters(code: Code) -> bool:
    effects = code.procedure.effects
    touched = effects.reads | effects.writes
    return code.procedure.kind == "driver" or CONTENTS in touched or OUTPUT in touched
