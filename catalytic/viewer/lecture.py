"""The lecture on a recording: a tree of calls, and beats, each of which is one key press.

A beat is an update, an output, the start or the end of a call, or a whole call: one that was
passed over, that is the register set-up, or that does no more than one update.
"""

from attrs import define, field

from ..machine.program import Code
from ..machine.state import State
from ..text import printable
from .drawings.drawing import Json
from .scene import Scene, exact
from .walking import Moment, Walker

LONG_CALL = 20_000  # steps; symbols begin anew after such a driver, if it restores the tape


@define
class _Running:
    code: Code
    number: int  # in the tree
    entry: State | None  # None if the recording begins inside it
    beats: int  # how many there were before it began
    since: int  # the moment at which it began
    inside: list[str] = field(factory=list)  # the kinds of its own beats


class Lecture:
    """Hears each moment before the scene describes it."""

    def __init__(self, scene: Scene, walker: Walker) -> None:
        self._scene, self._walker = scene, walker
        self._calls: list[Json] = []
        self._beats: list[Json] = []
        self._running: dict[int, _Running] = {}  # by the step at which they began
        self._set_up: int | None = None  # the depth of one that is being passed over
        self._index = -1  # of the last moment that is shown

    def hear(self, moment: Moment) -> None:
        state, event = moment.state, moment.event
        self._index += moment.shown
        self._last = moment
        if self._set_up is not None and len(state.frames) >= self._set_up:
            return
        self._set_up = None
        if not self._beats:
            self._join(state)
            self._beat("start", moment)
        elif event == "enter":
            self._join(state)
            if (call := self._top()).code in self._walker.set_ups:
                self._set_up = len(state.frames)
            elif moment.shown:
                self._beat("enter", moment)
            call.inside.clear()
        elif event in ("leave", "pass"):
            self._end(moment)
        elif event:
            self._beat(event, moment)

    def described(self) -> Json:
        """Ends the lecture at the last moment heard."""
        state = self._last.state
        self._join(state)
        if not state.frames and self._calls:
            self._calls[0] |= {"steps": exact(state.steps), "last": self._index}
        if self._beats[-1]["at"] < self._index:
            self._beat("end", self._last)
        return {"calls": self._calls, "beats": self._beats}

    def _top(self) -> _Running:
        return next(reversed(self._running.values()))

    def _join(self, state: State) -> None:
        """Add the calls on the stack that the tree does not have yet."""
        for level, frame in enumerate(state.frames):
            code = self._scene.program.code_at[frame.pc]
            if frame.entered in self._running or (level and code not in self._walker.told):
                continue
            described, _ = self._scene.call(state, level)
            self._calls.append({
                "parent": self._top().number if self._running else None,
                "code": code.index,
                "arguments": described["arguments"],
                "first": max(0, self._index),
            })  # fmt: skip
            entry = state if state.steps == frame.entered else None
            self._running[frame.entered] = _Running(
                code, len(self._calls) - 1, entry, len(self._beats), max(0, self._index)
            )

    def _beat(self, kind: str, moment: Moment, **more: int) -> None:
        if moment.shown:
            call = self._top() if self._running else None
            number = call.number if call else None
            self._beats.append(
                {"at": self._index, "kind": kind, "call": number, "pc": moment.pc, **more}
            )
            if call:
                call.inside.append(kind)

    def _end(self, moment: Moment) -> None:
        state, entered, call = moment.state, next(reversed(self._running)), self._top()
        whole = call.entry is not None and call.inside in ([], ["update"])
        if whole:
            del self._beats[call.beats :]
        set_up = call.code in self._walker.set_ups
        self._calls[call.number] |= {
            "steps": exact(state.steps - entered),
            "effect": self._effect(call, state),
            "result": self._result(moment),
            "passed": moment.event == "pass" or (set_up and whole),
            "setUp": set_up,
            "last": self._index,
            **({"first": self._index} if whole else {}),
        }
        self._beat("whole" if whole else "leave", moment, since=call.since)
        del self._running[entered]
        self._top().inside.append("call")
        driver = call.code.procedure.kind == "driver"
        if set_up or (moment.event == "pass" and driver and state.steps - entered > LONG_CALL):
            self._scene.symbols.restart(state)

    def _effect(self, call: _Running, end: State) -> str:
        if call.entry is None or not self._scene.observer.places.tape_writes:
            return ""
        before, after = (int.from_bytes(state.tape, "little") for state in (call.entry, end))
        changed = (before ^ after).bit_count()
        # Any other's effect is what it returns, and following it may cost as much as the run.
        worth = changed or call.code.procedure.kind == "subroutine"
        if worth and (gains := self._scene.symbols.effect(call.entry, end, self._scene.roles(end))):
            return printable(
                "; ".join(gains[:4]) + (f"; and {len(gains) - 4:,} more" if len(gains) > 4 else "")
            )
        return (
            f"changes {changed:,} bit{'s' if changed > 1 else ''}"
            if changed
            else "leaves the tape as it was"
        )

    def _result(self, moment: Moment) -> str:
        target = self._scene.program.instructions[moment.pc].target
        frame = moment.state.frames[-1]
        live = target in self._scene.program.live[frame.pc]
        return str(frame.values[target]) if target and live else ""
