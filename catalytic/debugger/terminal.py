"""The prompt: reads commands from a person, with history and completion, or from a pipe."""

import sys
from collections.abc import Callable, Iterable, Iterator

from ..machine import CatalyticError
from ..progress import progress_bar
from ..text import printable
from .commands import Commands
from .session import Session, job_of

PROMPT = "(catalytic) "


def converse(session: Session) -> bool:
    """Take commands until `quit` or the end of input. False if one from a pipe was refused."""
    commands, person = Commands(session), sys.stdin.isatty() and sys.stdout.isatty()
    if person:
        from .completion import prompter

        print("`help` lists the commands.")
    _show(commands.arrived())
    understood, repeat = True, ""
    for line in _typed(prompter(commands, PROMPT)) if person else _piped():
        line = line.strip() or repeat
        if not line or line.startswith("#"):
            continue
        try:
            repeat = ""
            command, rest = commands.read(line)
            repeat = line if command.repeats and person else ""
            with progress_bar(job_of(session).problem, None) as bar, session.reporting(bar):
                lines = list(command.run(rest))
            _show(lines)
        except EOFError:
            break
        except KeyboardInterrupt:
            _show(commands.arrived())
            if not person:
                raise
        except CatalyticError as error:
            understood = False
            print("error:", *map(printable, str(error).split("\n")), file=sys.stderr, flush=True)
    return understood or person


def _typed(ask: Callable[[], str]) -> Iterator[str]:
    while True:
        try:
            yield ask()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _piped() -> Iterator[str]:
    """Each command is echoed, so that the output reads as a transcript."""
    for raw in sys.stdin.buffer:
        line = raw.decode("utf-8-sig", "backslashreplace").strip()
        if line:
            _show([PROMPT + line])
            yield line


def _show(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line.expandtabs(4)).rstrip())
    sys.stdout.flush()
