"""What every drawing has, and its ways to ask the machine's state."""

import os
from collections.abc import Collection, Iterable
from typing import Any

from ...machine.program import Code
from ...machine.state import State
from ...machine.stepping.observer import Observer
from ...machine.stepping.sandbox import Sandbox
from ...programs.problem import Job
from ...text import printable

Json = dict[str, Any]
Place = tuple[str, object, int]  # a role, a vertex, and the register that stands for it


class Drawing:
    """On its own it draws nothing, as for a user's program."""

    problems: tuple[str, ...] = ()  # those that a subclass draws

    def __init__(self, job: Job, observer: Observer) -> None:
        self.job, self.observer, self.program = job, observer, observer.program
        self._asked: dict[Code, tuple[object, list[int]]] = {}

    def title(self) -> tuple[str, str]:
        """The problem, and its input."""
        job, main = self.job, self.program.codes[0]
        if job.problem == "program":
            file = os.path.basename(str(job.instance[0])) if job.instance else ""
            return label(main.name), label(file, 60)
        return job.problem.capitalize(), label(job.instance[0], 60) if job.instance else ""

    def picture(self) -> Json | None:
        """What stays the same throughout the run."""
        return None

    def overlay(self, state: State) -> Json:
        """What is active in one state."""
        return {}

    def places(self, state: State, vectors: list[range]) -> list[Place]:
        """The vertices that registers stand for in one state."""
        return []

    def spelled(self) -> dict[str, str]:
        """The words of the input that are better read as the user wrote them."""
        return {}

    def named(self, number: int) -> str:
        """A vertex or a node, for a sentence."""
        return str(number)

    def code(self, name: str) -> Code | None:
        return next((code for code in self.program.codes if code.name == name), None)

    def innermost(self, state: State, routines: Collection[str]) -> int | None:
        """The level of the deepest frame that runs one of these routines."""
        levels = reversed(range(len(state.frames)))
        code_at = self.program.code_at
        return next((k for k in levels if code_at[state.frames[k].pc].name in routines), None)

    def words(self, state: State, *routines: str) -> Json:
        """The arguments and live words, by name, of the deepest frame of these routines."""
        if (level := self.innermost(state, routines)) is None:
            return {}
        names = self.program.code_at[state.frames[level].pc].procedure.arguments
        held = {word.name: value for word, value in self.observer.held(state, level).items()}
        return held | {name: self.observer.argument(state, level, name) for name in names}

    def shared(self, state: State, routine: str) -> dict[str, int]:
        """The shared words that a routine writes, by name."""
        code = self.code(routine)
        written = code.procedure.effects.writes if code else ()
        return {word.name: value for word, value in state.shared.items() if word in written}

    def ask(self, state: State, code: Code, questions: Iterable[tuple[int, ...]]) -> list[int]:
        """Run the program's own function on a copy of the state, unless nothing it reads is new."""
        reads = code.procedure.effects.reads
        given = [value for word, value in state.shared.items() if word in reads]
        key = given, [list(words) for word, words in state.arrays.items() if word in reads]
        if key != self._asked.get(code, (None,))[0]:
            sandbox = Sandbox(self.observer.timeline.setup, state)
            self._asked[code] = key, [sandbox.call(code, *arguments) for arguments in questions]
        return self._asked[code][1]


def label(value: object, longest: int = 14) -> str:
    text = printable(str(value)[: longest + 1])
    return text if len(text) <= longest else text[: longest - 1] + "…"
