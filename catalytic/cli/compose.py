"""Joins each verb (run, debug, …) with each problem's own arguments."""

import inspect
import pkgutil
from collections.abc import Callable, Collection, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

import typer
from typer.core import TyperGroup

from . import problems
from .streams import notes_on_standard_error

# Help lists these first, in the order in which a new user needs them.
_FIRST = ("run", "compare", "debug", "view", "predict", "check", "sweep", "plot", "verify")
_FIRST_PROBLEMS = ("edit-distance", "lcs", "frechet", "stconn")


class _Group(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        first = [name for name in (*_FIRST, *_FIRST_PROBLEMS) if name in self.commands]
        return list(dict.fromkeys([*first, *self.commands]))

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Wrap each summary, where the default would cut it short."""
        for command in self.commands.values():
            command.short_help = " ".join((command.help or "").split("\n\n")[0].split())
        super().format_commands(ctx, formatter)


def modules_of(package: ModuleType) -> Iterator[ModuleType]:
    for found in pkgutil.iter_modules(package.__path__):
        yield import_module(f"{package.__name__}.{found.name}")


def group(text: str, member: str = "COMMAND") -> typer.Typer:
    # Plain help: rendering it with rich would double the start-up time.
    return typer.Typer(
        cls=_Group,
        help=text,
        subcommand_metavar=f"{member} [ARGS]...",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def for_each_problem(verb: Callable[..., None], only: Collection[str] | None = None) -> typer.Typer:
    """A group with one command a problem. `verb` takes the job, and then its own options."""
    app = group(inspect.getdoc(verb) or "", "PROBLEM")
    for module in modules_of(problems):
        for name, load in module.LOADERS.items():
            if only is None or name in only:
                app.command(name, help=inspect.getdoc(load))(joined(load, verb))
    return app


def joined(load: Callable[..., Any], verb: Callable[..., None]) -> Callable[..., None]:
    own = inspect.signature(load).parameters
    parameters = [*own.values(), *list(inspect.signature(verb).parameters.values())[1:]]

    def command(**given: Any) -> None:
        from ..analysis.measure import reading_of

        with notes_on_standard_error():
            job = load(**{name: given.pop(name) for name in own})
            # The report of `run` has a row for this.
            if verb.__name__ != "run" and given.get("as_json") is False and reading_of(job):
                print(f"input: {reading_of(job)}\n")
            verb(job, **given)

    return signed(command, parameters)


def signed(
    command: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
    named = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]
    vars(command)["__signature__"] = inspect.Signature(named)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command
