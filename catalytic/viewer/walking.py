"""Walks through a stretch of a run, and notes the moments at which something happens."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..machine.blocks.effects import CONTENTS, OUTPUT
from ..machine.instructions import ControlOp, OtherOp
from ..machine.program import Code
from ..machine.state import State
from ..machine.stepping.observer import Observer

SHORT_CALL = 200


class Moment(NamedTuple):
    """A state, and what led to it: enter, leave, pass (a call, in one piece), update or output."""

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
        # The calls that a lecture tells of. In a program that borrows nothing, that is all.
        self.told = {
            code
            for code in observer.program.codes
            if code not in places.locators and (not places.tape_writes or _matters(code))
        }
        self._lasted: dict[Code, int] = {}

    def walk(
        self,
        first: State,
        floor: int,
        stop: int,
        passes: Callable[[State], bool],
        instructions: bool = False,
    ) -> Iterator[Moment]:
        """Go on to step `stop`, or until fewer than `floor` frames are left.

        Where `passes` says so, the rest of the running call is taken in one piece. A moment is
        good until the next.
        """
        timeline, program, places = (
            self.observer.timeline,
            self.observer.program,
            self.observer.places,
        )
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
        yield Moment(state, event, pc)


def _matters(code: Code) -> bool:
    effects = code.procedure.effects
    return code.procedure.kind == "driver" or bool(
        {CONTENTS, OUTPUT} & (effects.reads | effects.writes)
    )
