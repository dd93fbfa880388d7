"""Joins a verb with each problem's arguments, where a size may stand in for the input."""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, get_args

import typer
from typer.models import OptionInfo

from . import options, problems
from .compose import group, joined, modules_of, signed

_ABOUT_THE_INPUT = (
    "files",
    "encoding",
    "header",
    "decimal",
    "undirected",
    "distances",
    "columns",
    "layout",
)
_EDGES = inspect.Parameter(
    "edges", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=options.Edges
)


def for_each_size_or_input(verb: Callable[..., None], helps: Mapping[str, str]) -> typer.Typer:
    """`verb` takes a problem's name, then its job or (given `n`) its options, then its own."""
    app = group(inspect.getdoc(verb) or "", "PROBLEM")
    for module in modules_of(problems):
        for name, load in module.LOADERS.items():
            if name in helps:
                app.command(name, help=helps[name])(_either(name, load, verb))
    return app


def _either(
    problem: str, load: Callable[..., Any], verb: Callable[..., None]
) -> Callable[..., None]:
    own = inspect.signature(load).parameters
    required = [name for name, parameter in own.items() if parameter.default is parameter.empty]
    offered = {name: _optional(p) if name in required else p for name, p in own.items()}
    about_input = [
        name
        for name, parameter in own.items()
        if name in _ABOUT_THE_INPUT or not isinstance(get_args(parameter.annotation)[1], OptionInfo)
    ]
    about_size = [_EDGES] * (problem == "stconn")

    def command(**given: Any) -> None:
        chosen = {name: given.pop(name) for name in own}
        sizes = {parameter.name: given.pop(parameter.name) for parameter in about_size}
        has_input = any(chosen[name] not in (offered[name].default, []) for name in about_input)
        if has_input == (given["n"] is not None):
            raise typer.BadParameter("give either an input, as for `run`, or a size with --n")
        if not has_input:
            sized = {name: value for name, value in chosen.items() if name not in about_input}
            return verb(problem, sized | sizes, **given)
        if missing := [name.upper() for name in required if chosen[name] is None]:
            raise typer.BadParameter(f"the input lacks {' and '.join(missing)}")
        if any(value is not None for value in sizes.values()):
            raise typer.BadParameter("--edges goes with --n: a graph has its own")
        joined(load, lambda job, **own: verb(problem, job, **own))(**chosen, **given)

    verbs_own = list(inspect.signature(verb).parameters.values())[2:]
    return signed(command, [*verbs_own, *offered.values(), *about_size])


def _optional(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, info = get_args(parameter.annotation)
    return parameter.replace(default=None, annotation=Annotated[kind | None, info])
