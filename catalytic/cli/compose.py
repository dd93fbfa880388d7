"""Joins each verb (run, debug, …) with each problem's own arguments."""

import inspect
import pkgutil
from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from .jobs import OWN, problem_command

# Help lists these first, in the order in which a new user needs them.
_FIRST = ("run", "compare", "debug", "view", "predict", "check", "sweep", "plot", "verify")
_FIRST_PROBLEMS = ("edit-distance", "lcs", "frechet", "stconn")


class _Group(TyperGroup):
    def names(self) -> list[str]:
        return list(self.commands)

    def list_commands(self, ctx: Any) -> list[str]:
        first = [name for name in (*_FIRST, *_FIRST_PROBLEMS) if name in self.names()]
        return list(dict.fromkeys([*first, *self.names()]))

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Wrap each summary, where the default would cut it short."""
        for command in filter(None, (self.get_command(ctx, name) for name in self.names())):
            command.short_help = " ".join((command.help or "").split("\n\n")[0].split())
        super().format_commands(ctx, formatter)


class _WithInput(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except Exception as error:  # Typer keeps the class of an unknown option to itself
            if hasattr(error, "possibilities") and not vars(error)["option_name"].startswith("--"):
                ctx.fail(
                    f"{error}. If an input starts with a dash, put the options, then --, then it."
                )
            raise


def modules_of(package: ModuleType) -> Iterator[ModuleType]:
    for found in pkgutil.iter_modules(package.__path__):
        yield import_module(f"{package.__name__}.{found.name}")


def group(text: str, member: str = "COMMAND", kind: type[_Group] = _Group) -> typer.Typer:
    # Plain help: rendering it with rich would double the start-up time.
    return typer.Typer(
        cls=kind,
        help=text,
        subcommand_metavar=f"{member} [ARGS]...",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def for_each_problem(
    verb: Callable[..., None],
    compares: bool = False,
    by_size: Callable[..., None] | None = None,
) -> typer.Typer:
    """A group with one command a problem. `verb` takes the job, and then its own options.

    A verb that `compares` is for the problems with several algorithms. `by_size`, where --n needs
    no input, takes the problem, n and the options in place of the job. So it does for --growth,
    which needs no n either. A verb that `compares` uses it for that alone.
    """

    # The commands are made on demand, since reading a description takes longer than `--help` may.
    class Problems(_Group):
        def names(self) -> list[str]:
            from ..programs.catalog import NAMES, problem_named

            names = [name for name in NAMES if not compares or problem_named(name).algorithms]
            return list(dict.fromkeys([*names, *([OWN] if not compares else []), *self.commands]))

        def get_command(self, ctx: Any, name: str) -> Any:
            if name not in self.commands and name in self.names():
                command, text = problem_command(name, verb, by_size)
                (one := group("")).command(name, cls=_WithInput, help=text)(command)
                self.commands[name] = typer.main.get_command(one)
            return self.commands.get(name)

    return group(inspect.getdoc(verb) or "", "PROBLEM", Problems)
