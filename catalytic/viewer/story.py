"""Tells a recording as a story: its calls, loops and statements become parts, with sentences."""

from collections.abc import Sequence

from attrs import define, evolve, field

from ..machine.program import Code
from ..machine.state import State
from ..text import printable
from .matrices import Matrices, with_numbers
from .parts import (
    A_CALL,
    A_CALL_ON_NOISE,
    A_LOOP,
    A_SENTENCE,
    A_SHORT_LOOP,
    AN_INVERSE,
    Part,
    lengthen,
    screens,
    walked,
)
from .scene import Scene
from .script import AGAIN, UNDONE, Passage, script_of
from .sentences import Sentences, inverted, undone
from .walking import Moment, Walker

LONG_CALL = 20_000  # steps; symbols begin anew after such a driver, if it restores the tape
SHORT_LOOP = 7  # screens
_SET_UP = "The borrowed bits are arranged as registers. Each holds some value τ, not of our choice."
_SET_DOWN = "The registers are handed back, and their arrangement is undone."


@define
class _Open:
    """A passage that is running."""

    passage: Passage
    began: State
    since: int
    parts: list[Part] = field(factory=list)
    turns: list["_Open"] = field(factory=list)  # of a loop: those that had something to tell
    skipped_to: State | None = None  # if some turns were not recorded


@define
class _Call:
    code: Code
    level: int
    entered: int
    first: State  # its entry, unless the recording begins inside it
    part: Part
    passages: list[_Open] = field(factory=list)
    pc: int = -1  # at which its last line began

    @property
    def parts(self) -> list[Part]:
        return self.passages[-1].parts if self.passages else self.part.parts


class Story:
    def __init__(self, scene: Scene, walker: Walker, moments: Sequence[Moment]) -> None:
        self._scene, self._walker, self._program = scene, walker, scene.program
        self._sentences, self.matrices = Sentences(scene), Matrices(scene.symbols.notation)
        self._calls: list[_Call] = []
        self._ended: dict[Part, tuple[_Call, State, str]] = {}  # with their ends and summaries
        self.fresh: set[int] = set()  # the steps at which symbols may begin anew
        self._index, self._first, self._state = 0, moments[0].state, moments[0].state
        self._start()
        for moment in moments[1:]:
            self._index, self._state = self._index + moment.shown, moment.state
            self._hear(moment)
        self.parts = self._finish()
        lengthen(self.parts)
        self._find_effects()

    def _start(self) -> None:
        state = self._state
        for level in range(len(state.frames)):
            if not level or self._program.code_at[state.frames[level].pc] in self._walker.told:
                self._enter(level)
        text = self._summary(self._calls[-1], state) if self._calls else ""
        self._opening = self._part("start", text=text)
        self._arrive()

    def _finish(self) -> list[Part]:
        """What is still running cannot be closed, so its parts stand in its place."""
        parts: list[Part] = []
        for call in reversed(self._calls):
            call.parts.extend(parts)
            self._close(call, 0, finished=not self._state.frames and not parts)
            parts = call.part.parts
        return [self._opening, *parts, self._part("end")]

    def _part(self, kind: str, pc: int = -1, text: str = "") -> Part:
        backward = pc >= 0 and self._program.code_at[pc].backward
        return Part(kind, max(0, self._index - 1), self._index, pc, text, backward=backward)

    def _hear(self, moment: Moment) -> None:
        if moment.event == "enter":
            call = self._enter(len(self._state.frames) - 1)
            if moment.shown and (script_of(call.code).summary or not call.part.open):
                entry = self._part("enter", moment.pc, self._summary(call, self._state))
                call.parts.append(evolve(entry, backward=call.code.backward))
            call.part.open &= moment.shown
        elif moment.event in ("leave", "pass"):
            self._leave(moment)
        elif moment.event == "skip":
            self._skip(moment)
        elif moment.event and moment.shown:
            self._write(moment)
        if moment.shown:
            self._arrive()

    def _running(self) -> _Call | None:
        """The call of the top frame, if the story tells of it."""
        frames, calls = self._state.frames, self._calls
        return calls[-1] if frames and calls[-1].entered == frames[-1].entered else None

    # Calls

    def _enter(self, level: int) -> _Call:
        state, frame = self._state, self._state.frames[level]
        code = self._program.code_at[frame.pc]
        part = Part("call", self._index, self._index, backward=code.backward, routine=code.title)
        part.open = state is not self._first and self._walker.is_on_the_way(state)
        self._calls.append(_Call(code, level, frame.entered, state, part))
        return self._calls[-1]

    def _leave(self, moment: Moment) -> None:
        call, state = self._calls[-1], self._state
        part = call.part
        last = call.passages[-1] if call.passages and moment.event == "leave" else None
        result = self._result(call, moment)
        self._close(call, 0)
        if moment.event == "pass" and part.parts:
            part.parts.append(self._part("more", text="The rest of this call is not recorded."))
        elif last and last.passage.kind == "return" and (said := last.passage.said.get("")):
            text = self._told(said, call, last.began, result=result)
            part.parts.append(evolve(self._part("return", moment.pc, text), since=last.since))
        elif part.parts and result and not part.open:
            text = f"`{part.routine}` returns {result}."
            part.parts.append(self._part("return", moment.pc, text))
        # An opening is left out if another follows, or if there is only one thing to open.
        if len(own := part.parts) > 1 and own[0].kind == "enter" and (own[1].open or not own[2:]):
            del own[0]
        self._calls.pop()
        if call.first is self._first:
            self._calls[-1].parts.extend(part.parts)
            return
        part.at, part.pc, part.steps = self._index, moment.pc, state.steps - call.entered
        part.text, part.open = self._summary(call, state), part.open and bool(part.parts)
        part.effect = result and f"returns {result}"
        set_up = call.code in self._walker.set_ups
        if not set_up and (own[1:] or any(only.parts for only in own)):
            banks = self._scene.observer.banks.values()
            cost = A_CALL_ON_NOISE if any(bank.is_fresh(call.first) for bank in banks) else A_CALL
            cost += A_LOOP if script_of(self._calls[-1].code).has_sentences else 0
            part.reluctance = AN_INVERSE if part.backward else cost
        is_long = moment.event == "pass" and part.steps > LONG_CALL
        if set_up or (is_long and call.code.procedure.kind == "driver"):
            self.fresh.add(state.steps)
        self._ended[part] = call, state, part.text
        self._calls[-1].parts.append(part)

    def _result(self, call: _Call, moment: Moment) -> str:
        target, frame = self._program.instructions[moment.pc].target, moment.state.frames[-1]
        if not target or (value := frame.values.get(target)) is None:
            return ""
        if script_of(call.code).is_a_question:
            return "yes" if value else "no"
        return str(value)

    def _summary(self, call: _Call, screen: State) -> str:
        """What a call does, by its docstring, or else its name and arguments."""
        code, (described, names) = call.code, self._scene.call(call.first, call.level)
        values, summary = dict(described["arguments"]), script_of(code).summary
        if code in self._walker.set_ups:
            return _SET_DOWN if code.backward else _SET_UP
        if not summary:
            given = (f"`{k}`" if k in names.values() else f"{k}={v}" for k, v in values.items())
            arguments = self._sentences.renamed(", ".join(given), names, screen)
            return f"Runs `{code.title}`({arguments})."
        varying = (w.name for w in code.procedure.parameters if w.values.low < w.values.high)
        text = with_numbers(summary, [name for name in varying if values[name].isdecimal()])
        text = self._sentences.renamed(text, names, screen)
        text = self._sentences.filled(text, code, call.level, [call.first])
        return undone(text) if code.backward else text

    def _told(self, said: str, call: _Call, began: State, **own: str) -> str:
        text = self._sentences.renamed(said, self._scene.call(began, call.level)[1], self._state)
        return self._sentences.filled(text, call.code, call.level, [self._state, began], **own)

    def _find_effects(self) -> None:
        """Following a call in symbols takes effort, of which the first screens get the most."""
        seen = [part for part, _ in walked(self.parts) if part in self._ended]
        for part in dict.fromkeys([*sorted(seen, key=lambda own: own.steps), *self._ended]):
            call, end, summary = self._ended[part]
            if gains := self._scene.effect(call.first, end):
                part.effect = ", and ".join(filter(None, (gains, part.effect)))
                steps = range(call.entered, end.steps)
                self.matrices.learn(call.code, summary, gains, steps, self._modulus(end))

    def _modulus(self, state: State) -> int:
        return next((bank.modulus(state) for bank in self._scene.observer.banks.values()), 0)

    # Lines

    def _write(self, moment: Moment) -> None:
        call, part = self._calls[-1], self._part(moment.event, moment.pc)
        line = self._program.instructions[moment.pc].line
        passages = script_of(call.code).around(line)
        if moment.event == "update":
            source = passages[-1].source if passages else line.text.strip()
            part.text = f"`{printable(inverted(source) if part.backward else source)}`"
        else:
            word = str(self._state.output[-1])
            part.effect = f"writes {word}"
            if call.passages and (own := call.passages[-1]).passage.kind == "output":
                part.text = self._told(own.passage.said.get("", ""), call, own.began, result=word)
        call.parts.append(part)

    def _skip(self, moment: Moment) -> None:
        if call := self._running():
            self._move(call, moment.pc)
            for loop in [own for own in call.passages if own.passage.kind == "loop"][-1:]:
                loop.skipped_to = self._state

    def _arrive(self) -> None:
        call = self._running()
        if call and self._state.frames[-1].pc in self._scene.observer.places.line_stops:
            self._move(call, self._state.frames[-1].pc)

    def _move(self, call: _Call, pc: int) -> None:
        """Closes the passages that the call has left, and opens those that it has come to."""
        wanted = script_of(call.code).around(self._program.instructions[pc].line)
        kept = [own.passage for own in call.passages if own.passage in wanted]
        # A jump back begins a new turn, even in a loop whose head has no instruction.
        while pc < call.pc and kept and kept[-1].kind != "loop":
            kept.pop()
        self._close(call, len(kept))
        for passage in wanted[len(kept) :]:
            call.passages.append(_Open(passage, self._state, self._index))
        call.pc = pc

    def _close(self, call: _Call, kept: int, finished: bool = True) -> None:
        until = self._index  # or the start of a turn that is still running
        while len(call.passages) > kept:
            own = call.passages.pop()
            if own.passage.kind == "turn" and finished:
                if own.parts and not (loop := call.passages[-1]).skipped_to:
                    loop.turns.append(own)
                continue
            if own.skipped_to and finished:
                own.skipped_to = self._state
            parts = self._folded(call, own, until) + own.parts
            until = until if finished else own.since
            for part in self._said(call, own, parts) if finished else parts:
                earlier = call.parts[-1] if call.parts else part
                if part.kind == earlier.kind == "output" and earlier is not part and not part.text:
                    earlier.at = part.at
                    earlier.effect += part.effect.replace("writes", ",")
                else:
                    call.parts.append(part)

    def _folded(self, call: _Call, loop: _Open, until: int) -> list[Part]:
        """A loop's first turn, and one part for the others.

        That opens to the next turn and the rest, or in a short loop to all turns.
        """
        turns, rest, backward = loop.turns, list[Part](), call.code.backward
        skipped = loop.skipped_to
        total = _turns(call.code, turns[0].began, skipped) if skipped and turns else len(turns)
        said = loop.passage.said.get(AGAIN) if until == self._index and not backward else ""
        said = said or f"{{more}} more turn(s) of `{loop.passage.source[:-1]}`."
        short = not skipped and sum(len(screens(t.parts)) for t in turns[1:]) <= SHORT_LOOP
        for k in range(len(turns) if skipped else len(turns) - 1, 0, -1):
            more = f"{total - k:,}" if total else "Some"
            part = self._part("more", call.pc, self._told(said, call, loop.began, more=more))
            part.since, part.at = turns[k - 1].parts[-1].at, until
            if k < len(turns):
                part.parts = turns[k].parts + (rest[0].parts if short and rest else rest)
                part.steps = self._state.steps - turns[k].began.steps
                part.reluctance = AN_INVERSE if backward else A_SHORT_LOOP if short else A_LOOP
            rest = [part]
        return turns[0].parts + rest if turns else []

    def _said(self, call: _Call, own: _Open, parts: list[Part]) -> list[Part]:
        """A passage with a sentence becomes one part."""
        passage, backward = own.passage, call.code.backward
        alone = parts[0] if len(parts) == 1 else None
        if alone and alone.kind == "call":
            backward = alone.backward != ("inverse(" in passage.source)
        said = passage.said.get(UNDONE) if backward else None
        said = said or (undone(passage.said.get("", "")) if backward else passage.said.get(""))
        if not said or passage.kind not in ("loop", "statement"):
            return parts
        part = alone or evolve(
            self._part("statement", call.pc), since=own.since, parts=parts, backward=backward
        )
        part.text = self._told(said, call, own.began)
        if part.reluctance or (part.kind == "statement" and parts[1:]):
            part.reluctance = max(part.reluctance, A_SENTENCE)
        return [part]


def _turns(code: Code, first: State, last: State) -> int:
    """By the machine's count of a turn's first instruction, or 0 if deeper calls ran it too."""
    pc = first.frames[-1].pc
    if pc != code.entry and last.executed[code.entry] > first.executed[code.entry]:
        return 0
    return last.executed[pc] - first.executed[pc]
