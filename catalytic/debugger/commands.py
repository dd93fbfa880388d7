"""The terminal debugger's commands. Each takes the rest of its line and gives lines to print."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from attrs import frozen

from ..machine import InputError, NotRestored
from ..machine.stepping import Call, Form
from ..machine.stepping.expressions import Expression
from ..machine.stepping.stepper import inside
from ..text import parse_count
from . import text
from .session import Session, set_breakpoint

# What to type for the commands of pdb and gdb that have no namesake here.
INSTEAD = {
    "run": "`goto start`, then `continue`",
    "restart": "`goto start`",
    "jump": "`goto STEP`",
    "until": "`break LINE`, then `continue`",
    "tbreak": "`break`, then `clear`",
    "condition": "`break PLACE if CONDITION`",
    "display": "`watch EXPRESSION`",
    "info": "`break`, `locals` or `registers`",
}


@frozen
class Command:
    names: tuple[str, ...]
    arguments: str
    summary: str
    run: Callable[[str], Iterable[str]]
    repeats: bool  # on an empty line


class Commands:
    def __init__(self, session: Session) -> None:
        self.session = s = session
        self._level = -1  # the frame that `up` and `down` have chosen
        self._listed: dict[str, Form] = {}  # what `registers` last showed
        self.all: list[Command] = []
        move, add = self._add_move, self._add
        move("step s", "one source line, into calls", s.step)
        move("next n", "one source line, over calls", s.next)
        move("stepi si", "one instruction, into calls", partial(s.step, "instruction"))
        move("nexti ni", "one instruction, over calls", partial(s.next, "instruction"))
        move("return r finish out", "finish the running call", s.out)
        move("continue c cont", "run to a breakpoint, or to the end", s.resume)
        move("back rstep rs reverse-step", "step, backwards", s.back)
        move("rnext rn reverse-next", "next, backwards", _backwards(s.next))
        move("backi rstepi reverse-stepi", "stepi, backwards", partial(s.back, "instruction"))
        move("rnexti reverse-nexti", "nexti, backwards", _backwards(s.next, "instruction"))
        move("rreturn rr reverse-finish", "go back to before this call", _backwards(s.out))
        move("rcontinue rc reverse-continue", "continue, backwards", _backwards(s.resume))
        add("goto g", "N|+N|-N|start|end", "go to a step, such as 1e9", self._goto)
        add("blame", "[BIT]", "go to the last write of a bit that differs", self._blame)
        add(
            "break b",
            "[PLACE] [if COND]",
            "stop at a routine, LINE or FILE:LINE; or list",
            self._break,
        )
        add("watch", "EXPR", "stop when a register or an expression changes", self._watch)
        add("clear cl delete", "[N]", "remove breakpoint N, or all", self._clear)
        add("where w bt", "", "the call stack", self._where)
        add("up u", "[N]", "look at the calling frame", partial(self._shift, -1), repeats=True)
        add("down d", "[N]", "look at the called frame", partial(self._shift, 1), repeats=True)
        add("list l ll", "", "the routine's source", lambda _: text.source(s, self._call()))
        add("disassemble dis", "", "the instructions", lambda _: text.instructions(s, self._call()))
        add("print p pp", "EXPR", "a word, a register, r[2:5], tape[8, 4], …", self._print)
        add("locals args a", "", "the frame's arguments and words", self._locals)
        add(
            "registers regs",
            "[all]",
            "each register in terms of the starting values",
            self._registers,
        )
        add("tapes t", "", "all five tapes", lambda _: text.tapes(s))
        add("meters m", "", "the meters so far", lambda _: text.meters(s))
        add("save", "FILE", "save this position", self._save)
        add("help h ?", "[COMMAND]", "this list", self._help)
        add("quit q exit", "", "leave", self._quit)

    def _add(
        self,
        names: str,
        arguments: str,
        summary: str,
        run: Callable[[str], Iterable[str]],
        repeats: bool = False,
    ) -> None:
        self.all.append(Command(tuple(names.split()), arguments, summary, run, repeats))

    def _add_move(self, names: str, summary: str, move: Callable[[], object]) -> None:
        def run(rest: str) -> Iterator[str]:
            passes = ("moved", "breakpoint") if "continue" in names else ("moved",)
            for _ in range(_number(rest or "1")):
                move()
                if self.session.stop.reason not in passes:
                    break
            return self.arrived(instruction=names.split()[0].endswith("i"))

        self._add(names, "[N]", summary, run, repeats=True)

    def named(self, name: str) -> Command:
        by_name = {name: command for command in self.all for name in command.names}
        if name not in by_name:
            close = difflib.get_close_matches(name, by_name, 1)
            hint = f"did you mean `{close[0]}`?" if close else "`help` lists them"
            hint = f"use {INSTEAD[name]}" if name in INSTEAD else hint
            raise InputError(f"there is no command `{name}`: {hint}")
        return by_name[name]

    def read(self, line: str) -> tuple[Command, str]:
        """The command and the rest of a line. As in pdb, a bare expression is printed."""
        name, rest, *_ = [*line.split(maxsplit=1), ""]
        if not any(name in command.names for command in self.all):
            with suppress(InputError):
                expression = Expression(line.lstrip("!"), inside(self.session)[0])
                return self.named("print"), expression.text
        return self.named(name), rest

    def arrived(self, instruction: bool = False) -> Iterator[str]:
        session, self._level = self.session, -1
        if session.stop.text:
            yield from (("fault: " if session.error else "") + session.stop.text).split("\n")
        yield from text.position(session, instruction=instruction)
        if isinstance(session.error, NotRestored):
            yield "`blame` goes to the last write of a bit that differs"
        elif session.halted:
            yield text.answer(session.answer)

    def _call(self) -> Call:
        if self.session.halted:
            raise InputError("the machine has halted, and no call is running: try `back`")
        return self.session.stack[self._level]

    def _goto(self, rest: str) -> Iterator[str]:
        if rest in ("start", "end"):
            self.session.seek(0 if rest == "start" else None)
        elif rest[:1] in ("+", "-"):
            distance = _number(rest[1:]) if rest[0] == "+" else -_number(rest[1:])
            self.session.seek(max(0, self.session.steps + distance))
        else:
            self.session.seek(_number(rest))
        return self.arrived(instruction=True)

    def _blame(self, rest: str) -> Iterator[str]:
        self.session.last_write(_number(rest) if rest else None)
        return self.arrived(instruction=True)

    def _break(self, rest: str) -> list[str]:
        if not rest:
            return [f"{n}  {what}" for n, what in self.session.breakpoints.items()] or ["none set"]
        return self._set(f"break {rest}")

    def _watch(self, rest: str) -> list[str]:
        return self._set(f"watch {_needed(rest, 'watch needs an expression, such as r[0]')}")

    def _set(self, what: str) -> list[str]:
        number = set_breakpoint(self.session, what)
        return [f"breakpoint {number}: {self.session.breakpoints[number]}"]

    def _clear(self, rest: str) -> Iterator[str]:
        for number in [_number(part) for part in rest.split()] or list(self.session.breakpoints):
            self.session.clear(number)
            yield f"cleared breakpoint {number}"

    def _where(self, rest: str) -> Iterator[str]:
        calls = self.session.stack
        yield f"step {self.session.steps:,}" + ("" if calls else ": halted")
        yield from text.stack(self.session, len(calls) + self._level)

    def _shift(self, direction: int, rest: str) -> Iterator[str]:
        self._call()
        level = self._level + direction * _number(rest or "1")
        self._level = max(-len(self.session.stack), min(-1, level))
        return text.position(self.session, self._level)

    def _print(self, rest: str) -> Iterator[str]:
        expression = _needed(rest, "print needs an expression")
        return text.value(self.session.evaluate(expression, self._level))

    def _locals(self, rest: str) -> list[str]:
        call = self._call()
        return [f"{call}  [{text.bits(call.bits)}]", *text.words(call.words)]

    def _registers(self, rest: str) -> Iterator[str]:
        yield from text.registers(self.session, self._listed, everything=rest == "all")
        self._listed = self.session.symbols

    def _save(self, rest: str) -> list[str]:
        name = re.sub(r"""^(["'])(.*)\1$""", r"\2", _needed(rest, "save needs a file name"))
        self.session.save(name)
        return [f"saved step {self.session.steps:,} to {name}; `catalytic debug open` reopens it"]

    def _help(self, rest: str) -> Iterator[str]:
        for command in [self.named(rest)] if rest else self.all:
            first, *others = command.names
            also = f"  ({', '.join(others if rest else others[:1])})" if others else ""
            yield f"{f'{first} {command.arguments}':<25}{command.summary}{also}"
        if not rest:
            yield "An empty line repeats a move. Ctrl-C stops a long one. Tab completes."

    def _quit(self, rest: str) -> list[str]:
        raise EOFError


def _backwards(move: Callable[..., object], *arguments: str) -> Callable[[], object]:
    return partial(move, *arguments, backward=True)


def _needed(rest: str, complaint: str) -> str:
    if not rest:
        raise InputError(complaint)
    return rest


def _number(rest: str) -> int:
    try:
        return parse_count(rest)
    except ValueError as error:
        raise InputError(str(error)) from None
