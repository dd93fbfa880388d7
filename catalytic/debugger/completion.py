"""Line editing for the terminal debugger: history, and completion of commands and names."""

import re
from collections.abc import Callable, Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from ..machine.stepping.expressions import METERS
from ..machine.stepping.stepper import inside
from .commands import Commands


class Completions(Completer):
    def __init__(self, commands: Commands) -> None:
        self._commands = commands

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.text_before_cursor.lstrip()
        verb, space, rest = line.partition(" ")
        if space and verb == "save":
            yield from PathCompleter(expanduser=True).get_completions(Document(rest), event)
            return
        word = re.split(r"\W", rest)[-1] if space else verb
        for choice in sorted(set(self._choices(verb if space else "help", rest))):
            if choice.startswith(word) and choice.isprintable():
                yield Completion(choice, -len(word))

    def _choices(self, verb: str, rest: str) -> list[str]:
        session = self._commands.session
        if verb in ("help", "h", "?"):
            return [command.names[0] for command in self._commands.all]
        if verb in ("goto", "g"):
            return ["start", "end"]
        if verb in ("break", "b") and not re.search(r"\bif\b", rest):
            return [code.name for code in session.program.codes]
        if verb not in ("break", "b", "watch", "print", "p", "pp"):
            return []
        observer, _ = inside(session)
        names = [*observer.places.names.values(), *(b.name for b in observer.banks.values())]
        for call in session.stack[-1:]:
            names += [*call.arguments, *(word.name for word in call.words)]
        return [*names, *METERS, "tape", "output"]


def prompter(commands: Commands, prompt: str) -> Callable[[], str]:
    session: PromptSession[str] = PromptSession(
        prompt, completer=Completions(commands), complete_while_typing=False
    )
    return session.prompt
