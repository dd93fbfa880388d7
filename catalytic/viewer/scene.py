"""What the front end is told: one scene for the run, and one moment for each state.

Words and large counts travel as text, since JavaScript's numbers have only 53 bits.
"""

import base64
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import cast

from ..debugger.text import items
from ..machine import Vector
from ..machine.assembly.disassembler import describe
from ..machine.instructions import Line
from ..machine.language.storage import Register
from ..machine.rings import ring_of
from ..machine.state import State
from ..machine.stepping import Form, RegisterValue, Stop, Word
from ..machine.stepping.observer import Observer, registers_of
from ..machine.stepping.registers import count
from ..machine.stepping.symbols import Key, Symbols
from ..machine.words import cell_width, interval_of
from ..programs.problem import Job
from ..text import printable, shown
from .drawings import drawing_of
from .drawings.drawing import Json

MOST_SQUARES = 8192  # in the tape's picture; a longer tape has several bits to a square
MOST_REGISTERS = 240
MOST_FRAMES = 48
MOST_FORMS = 48
SHORTEST_BLOCK = 3  # a screen has less room than a terminal


class Scene:
    def __init__(self, job: Job, observer: Observer, patience: int | None = None) -> None:
        self.job, self.observer, self.program = job, observer, observer.program
        self.symbols = Symbols(observer, patience, SHORTEST_BLOCK)
        self.drawing = drawing_of(job, observer)
        self._group = max(1, -(-self.program.catalytic_bits // MOST_SQUARES))
        self._initial = int.from_bytes(observer.timeline.initial_tape, "little")
        self._drawn = (0, "")
        instructions = self.program.instructions
        self._jumps = [pc for pc, i in enumerate(instructions) for _ in range(i.op.jumps)]
        self._described: dict[object, tuple[Json, dict[object, str]]] = {}
        self._read: tuple[object, list[dict[int, RegisterValue]]] = (None, [])
        self._usual: dict[object, str] = {}  # what vectors are called where no call names them
        for code in reversed(self.program.codes):
            self._usual = _overlaid(self._usual, _names(code.procedure.outside()))
        self._runs = {bank: runs[:MOST_REGISTERS] for bank, runs in self.symbols.runs.items()}

    def fixed(self) -> Json:
        program, observer = self.program, self.observer
        starts, stops = observer.places.line_starts, observer.places.line_stops
        sources = list(dict.fromkeys(code.procedure.source for code in program.codes))
        width = 8 if program.modulus is None else cell_width(interval_of(program.modulus).high)
        by_cell = 4 <= width <= 16 and program.catalytic_bits <= min(MOST_SQUARES, 520 * width)
        return {
            "title": self.drawing.title(),
            "sources": [self._source(lines) for lines in sources],
            "codes": [
                {
                    "title": printable(code.title),
                    "kind": code.procedure.kind,
                    "backward": code.backward,
                    "locates": code in observer.places.locators,
                    "source": sources.index(code.procedure.source),
                    "entry": code.entry,
                    "end": code.end,
                }
                for code in program.codes
            ],
            "instructions": [
                (printable(describe(i)), i.line.number, pc in starts, pc in stops)
                for pc, i in enumerate(program.instructions)
            ],
            "input": [
                self._input(observer.word(observer.timeline.start, v)) for v in program.inputs
            ],
            "tape": {
                "length": program.catalytic_bits,
                "group": self._group,
                "cell": width,
                "rows": width if by_cell else 8 if program.catalytic_bits <= 1024 else 16,
                "initial": self._squares(self._initial) if self._group == 1 else "",
            },
            "hasRegisters": bool(observer.banks),
            "picture": self.drawing.picture(),
        }

    def _input(self, word: Word) -> tuple[str, str, str]:
        name, value, width = _word(word)
        return name, self.drawing.spelled().get(name, value), width

    def _source(self, lines: tuple[Line, ...]) -> Json:
        texts = [printable(line.text.expandtabs(4)) for line in lines]
        indent = len(texts[0]) - len(texts[0].lstrip())
        return {
            "file": printable(self.observer.places.files[lines[0].file]),
            "first": lines[0].number,
            "lines": [text[:indent].lstrip() + text[indent:] for text in texts],
        }

    def moment(self, state: State, stop: Stop) -> Json:
        observer, depth = self.observer, len(state.frames)
        difference = int.from_bytes(state.tape, "little") ^ self._initial
        peak = max(state.highest)
        calls = [self.call(state, k) for k in range(max(0, depth - MOST_FRAMES), depth)]
        roles = self.roles(state)
        return {
            "step": exact(state.steps),
            "stop": self._stop(state, stop),
            "depth": depth,
            "stack": [call for call, _ in calls],
            "shared": [_word(observer.word(state, v)) for v in self.program.shared],
            "output": items(state.output)[1:-1],
            "address": [(a.tape, a.address, a.width) for a in observer.accesses(state)],
            "meters": {
                "work": observer.work_bits(state),
                "peak": peak,
                "dirty": difference.bit_count(),
                "span": state.span,
                "address": self.program.address_bits(peak),
                "jumps": exact(count(state, self._jumps)),
            },
            "difference": self._squares(difference),
            "registers": list(self._registers(state, roles)),
            "symbols": self._symbols(state, roles),
            "values": list(self._values(state, roles)),
            "overlay": self.drawing.overlay(state),
        }

    def _stop(self, state: State, stop: Stop) -> Json:
        text, answer = stop.text, ""
        if stop.reason == "halted":
            answer = shown(self.job.encoding.decode(state.output)[0])[:400]
            text += f". Answer: {answer}"
        # A page is passed around, and need not tell where files lie.
        for file, name in self.observer.places.files.items():
            text = text.replace(file, name)
        return {"reason": stop.reason, "text": printable(text.split("\n")[0]), "answer": answer}

    def call(self, state: State, level: int) -> tuple[Json, dict[object, str]]:
        """A frame, and its names for registers and vectors."""
        frame, observer = state.frames[level], self.observer
        key = (frame.entered, frame.pc, frame is state.frames[-1], *frame.values.items())
        if key in self._described:
            return self._described[key]
        if len(self._described) > 4 * MOST_FRAMES:
            self._described.clear()
        call, procedure = observer.call(state, level), self.program.code_at[frame.pc].procedure
        given = {name: observer.argument(state, level, name) for name in call.arguments}
        names = _names({**procedure.outside(), **given})
        described = {
            "code": self.program.code_at[call.pc].index,
            "pc": call.pc,
            "entered": exact(call.entered),
            "bits": call.bits,
            "arguments": [(name, printable(str(value))) for name, value in call.arguments.items()],
            "words": [_word(word) for word in call.words],
        }
        return self._described.setdefault(key, (described, names))

    def roles(self, state: State) -> dict[object, str]:
        """Each register and vector goes by its name in the deepest call that has one for it."""
        levels = range(len(state.frames))[-MOST_FRAMES:]
        return reduce(_overlaid, (self.call(state, level)[1] for level in levels), self._usual)

    def place(self, key: object) -> str:
        """What a register or vector is called that has no role."""
        bank, which = cast(Key, key)
        index = f"{which.start}:{which.stop}" if isinstance(which, range) else which
        return f"{self.observer.name_of(bank)}[{index}]"

    def effect(self, entry: State, end: State) -> str:
        """What a call did to the tape, in its caller's names."""
        before, after = (int.from_bytes(state.tape, "little") for state in (entry, end))
        changed = (before ^ after).bit_count()
        # Any other's effect is what it returns, and following it may cost as much as the run.
        if not changed and self.program.code_at[entry.frames[-1].pc].procedure.kind != "subroutine":
            return ""
        if gains := self.symbols.effect(entry, end, self.roles(end)):
            more = [f"and {len(gains) - 3:,} more"] if gains[3:] else []
            return printable("; ".join(gains[:3] + more))
        return f"changes {changed:,} borrowed bit{'s' if changed > 1 else ''}" if changed else ""

    def _squares(self, tape: int) -> str:
        """A bit for each square of the picture, set if any of its bits is."""
        if tape != self._drawn[0]:
            squares, group = tape, self._group
            if group > 1:
                squares, digits, at = 0, f"{tape:b}"[::-1], 0
                while (found := digits.find("1", at)) >= 0:
                    squares |= 1 << found // group
                    at = found - found % group + group
            packed = squares.to_bytes(-(-squares.bit_length() // 8), "little")
            self._drawn = tape, base64.b64encode(packed).decode()
        return self._drawn[1]

    def _symbols(self, state: State, roles: dict[object, str]) -> Json:
        listing = self.symbols.listing(state)
        rows = list(listing.forms.items())
        if len(rows) > MOST_FORMS:
            changed = [(name, form) for name, form in rows if str(form) != listing.starts[name]]
            rows = changed[:MOST_FORMS]
        titles = {self.place(key): role for key, role in roles.items()}
        for (bank, run), role in cast(dict[Key, str], roles).items():
            if isinstance(run, range) and len(run) < SHORTEST_BLOCK:
                titles |= {self.place((bank, k)): f"{role}[{j}]" for j, k in enumerate(run)}
        words = []
        for name, form in self.symbols.words(state):
            title = f"work.{name}" if name in titles.values() else ""
            words.append((printable(name), printable(title), *_form(form)))
        return {
            "rows": [(name, titles.get(name, ""), *_form(form)) for name, form in rows],
            "words": words,
            "more": len(listing.forms) - len(rows),
            "note": listing.note,
        }

    def _values(self, state: State, roles: dict[object, str]) -> Iterator[tuple[object, ...]]:
        """Each vertex that a register stands for: its signal, if known, noise, vector and value."""
        for reader in self.observer.banks.values():
            runs = self._runs[reader.bank]
            if reader.exists(state) and (places := self.drawing.places(state, runs)):
                found = reader.read(state, [number for _, _, number in places])
                signals = self.symbols.listing(state).signals
                for role, place, number in places:
                    if r := found.get(number):
                        signal = signals.get(r.name)
                        run = next((run for run in runs if number in run), None)
                        noise = str(ring_of(r.modulus).minus(r.value, signal or 0))
                        written = None if signal is None else str(signal).replace("-", "−")
                        vector = roles.get((reader.bank, run), role)
                        yield role, place, written, noise, vector, str(r.value)

    def _registers(self, state: State, roles: dict[object, str]) -> Iterator[Json]:
        readers = self.observer.banks
        runs = [(reader, run) for bank, reader in readers.items() for run in self._runs[bank]]
        each = max(1, MOST_REGISTERS // max(1, len(runs)))
        now = (bytes(state.tape), [count(state, reader.movers) for reader in readers.values()])
        if now != self._read[0]:
            self._read = now, [reader.read(state, run[:each]) for reader, run in runs]
        for (reader, run), found in zip(runs, self._read[1], strict=True):
            if found:
                yield {
                    "name": f"{reader.name}[{run.start}:{run.stop}]",
                    "role": roles.get((reader.bank, run), ""),
                    "modulus": reader.modulus(state),
                    "field": bool(ring_of(reader.bank.modulus).field),
                    "more": len(run[each:]),
                    "items": [
                        (r.name, r.added, r.tau, roles.get((reader.bank, k), ""))
                        for k, r in found.items()
                    ],
                }


def _names(meanings: Mapping[str, object]) -> dict[object, str]:
    names: dict[object, str] = {}
    for name, meaning in meanings.items():
        match meaning:
            case Register(bank, int(number)):
                names[bank, number] = name
            case Vector(family, int()):
                names[family.bank, registers_of(meaning)] = name
    return names


def _overlaid(old: dict[object, str], new: dict[object, str]) -> dict[object, str]:
    """No name stands for two things."""
    return {key: name for key, name in old.items() if name not in new.values()} | new


def _form(form: Form) -> tuple[list[tuple[str, str]], str]:
    return list(form.terms.items()), form.note


def exact(number: int) -> int | str:
    return number if number < 1 << 53 else str(number)


def _word(word: Word) -> tuple[str, str, str]:
    if isinstance(word.value, tuple):
        return printable(word.name), items(word.value), f"{len(word.value)}×{word.width}"
    return printable(word.name), str(word.value), str(word.width)
