"""What the front end is told: one scene for the run, and one moment for each state.

Words and large counts travel as text, since JavaScript's numbers have only 53 bits.
"""

import base64
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..debugger.text import items
from ..machine import Vector
from ..machine.disassembler import describe
from ..machine.instructions import JUMPS, Line
from ..machine.language.storage import Register, Registers
from ..machine.state import State
from ..machine.stepping import RegisterValue, Stop, Word
from ..machine.stepping.observer import Observer, registers_of
from ..machine.stepping.registers import count
from ..machine.words import cell_width, interval_of
from ..programs.problem import Job
from ..text import printable, shown
from .drawings import drawing_of
from .drawings.drawing import Json

MOST_SQUARES = 8192  # in the tape's picture; a longer tape has several bits to a square
MOST_REGISTERS = 240
MOST_FRAMES = 48


class Scene:
    def __init__(self, job: Job, observer: Observer) -> None:
        self.job, self.observer, self.program = job, observer, observer.program
        self.drawing = drawing_of(job, observer)
        self._group = max(1, -(-self.program.catalytic_bits // MOST_SQUARES))
        self._initial = np.frombuffer(observer.timeline.initial_tape, np.uint8)
        instructions = self.program.instructions
        self._jumps = [pc for pc, i in enumerate(instructions) for _ in range(JUMPS.get(i.op, 0))]
        self._described: dict[object, tuple[Json, dict[object, str]]] = {}
        self._read: tuple[object, list[dict[int, RegisterValue]]] = (None, [])
        self._runs = {bank: self._vectors(bank) for bank in observer.banks}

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
            "input": [_word(observer.word(observer.timeline.start, v)) for v in program.inputs],
            "tape": {
                "length": program.catalytic_bits,
                "group": self._group,
                "cell": width,
                "rows": width if by_cell else 8 if program.catalytic_bits <= 1024 else 16,
                "initial": self._squares(self._initial)[0] if self._group == 1 else "",
            },
            "hasRegisters": bool(observer.banks),
            "picture": self.drawing.picture(),
        }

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
        difference, dirty = self._squares(np.frombuffer(state.tape, np.uint8) ^ self._initial)
        peak = max(state.highest)
        calls = [self._call(state, k) for k in range(max(0, depth - MOST_FRAMES), depth)]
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
                "dirty": dirty,
                "span": state.span,
                "address": self.program.address_bits(peak),
                "jumps": exact(count(state, self._jumps)),
            },
            "difference": difference,
            "registers": list(self._registers(state, [names for _, names in calls])),
            "overlay": self.drawing.overlay(state),
        }

    def _stop(self, state: State, stop: Stop) -> Json:
        text = stop.text
        if stop.reason == "halted":
            text += f". Answer: {shown(self.job.encoding.decode(state.output)[0])[:400]}"
        # A page is passed around, and need not tell where files lie.
        for file, name in self.observer.places.files.items():
            text = text.replace(file, name)
        return {"reason": stop.reason, "text": printable(text.split("\n")[0])}

    def _call(self, state: State, level: int) -> tuple[Json, dict[object, str]]:
        """A frame, and its names for the registers and vectors that it was given."""
        frame, observer = state.frames[level], self.observer
        key = (frame.entered, frame.pc, frame is state.frames[-1], *frame.values.items())
        if key in self._described:
            return self._described[key]
        if len(self._described) > 4 * MOST_FRAMES:
            self._described.clear()
        call, names = observer.call(state, level), dict[object, str]()
        for name in call.arguments:
            match observer.argument(state, level, name):
                case Register(bank, number):
                    names[bank, number] = name
                case Vector(family) as vector:
                    names[family.bank, registers_of(vector)] = name
        described = {
            "code": self.program.code_at[call.pc].index,
            "pc": call.pc,
            "entered": exact(call.entered),
            "bits": call.bits,
            "arguments": [(name, printable(str(value))) for name, value in call.arguments.items()],
            "words": [_word(word) for word in call.words],
        }
        return self._described.setdefault(key, (described, names))

    def _squares(self, tape: NDArray[np.uint8]) -> tuple[str, int]:
        """A bit for each square of the picture, set if any of its bits is; and the bits set."""
        places = np.flatnonzero(tape != 0)
        rows, bits = np.nonzero(np.unpackbits(tape[places, None], axis=1, bitorder="little"))
        squares = np.zeros(MOST_SQUARES + 8, bool)
        squares[(8 * places[rows] + bits) // self._group] = True
        packed = np.packbits(squares, bitorder="little").tobytes().rstrip(b"\0")
        return base64.b64encode(packed).decode(), len(bits)

    def _vectors(self, bank: Registers) -> list[range]:
        """The bank as the vectors that the program passes around, and the registers between."""
        cuts = {0, bank.count}
        for code in self.program.codes:
            for meaning in code.procedure.arguments.values():
                if isinstance(meaning, Vector) and (family := meaning.family).bank is bank:
                    cuts |= {family.start + k * family.length for k in range(family.count + 1)}
        ordered = sorted(cuts)
        return list(map(range, ordered, ordered[1:]))[:MOST_REGISTERS]

    def _registers(self, state: State, names: list[dict[object, str]]) -> Iterator[Json]:
        """Each register and vector goes by its name in the deepest call that was given it."""
        roles: dict[object, str] = {}
        for new in filter(None, names):
            roles = {key: name for key, name in roles.items() if name not in new.values()} | new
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
                    "more": len(run[each:]),
                    "items": [
                        (r.name, r.added, r.tau, roles.get((reader.bank, k), ""))
                        for k, r in found.items()
                    ],
                }


def exact(number: int) -> int | str:
    return number if number < 1 << 53 else str(number)


def _word(word: Word) -> tuple[str, str, str]:
    if isinstance(word.value, tuple):
        return printable(word.name), items(word.value), f"{len(word.value)}×{word.width}"
    return printable(word.name), str(word.value), str(word.width)
