"""One command for a verb and a problem: from the problem's description, and its reader."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from . import lists, options
from .streams import notes_on_standard_error

if TYPE_CHECKING:
    from ..programs.problem import Job, Option, Problem

OWN = "program"
_SLOW_TO_DRAW = 1 << 20  # bits of input
_GROUPS = (options.Running, options.Space)
Parameters = dict[str, inspect.Parameter]


def problem_command(
    name: str, verb: Callable[..., None], by_size: Callable[..., None] | None
) -> tuple[Callable[..., None], str]:
    """The function that Typer reads, and its help."""
    from ..programs.catalog import problem_named

    problem = None if name == OWN else problem_named(name)
    read = _reader(problem) if problem else _program_file
    reading = parameters_of(read)
    described = [*problem.options, *problem.size_options] if problem else []
    takes = dict(list(parameters_of(verb).items())[1:])
    groups = {k: p.annotation for k, p in takes.items() if p.annotation in _GROUPS}
    verbs_own: Parameters = {}
    for key, parameter in takes.items():
        verbs_own |= parameters_of(groups[key]) if key in groups else {key: parameter}

    def command(**given: Any) -> None:
        source = {key: given[key] for key in reading}
        chosen = {o.name: o.parse(given[o.name]) if o.parse else given[o.name] for o in described}
        chosen |= lists.single_settings(given["settings"] or ())
        n, family, seed = given["n"], given["family"], given["seed"]
        rest = {key: given[key] for key in verbs_own}
        with notes_on_standard_error():
            no_input = all(v in (_default(reading[k]), []) for k, v in source.items())
            if not problem:
                job = _program_file(**source, n=n, family=family, seed=seed, parameters=chosen)
            elif by_size and rest.get("growth"):
                if not no_input:
                    raise typer.BadParameter("--growth is about all sizes, so it takes no input")
                return by_size(problem, n, chosen, **rest)
            elif (n is None) == no_input:
                raise typer.BadParameter("give either an input, or a size with --n")
            elif n is None:
                job = _read(problem, read, source, family, chosen)
            elif by_size and verb.__name__ == "predict" and family is None and seed is None:
                return by_size(problem, n, chosen, **rest)
            else:
                running = rest if verb.__name__ == "run" else None
                job = generated(problem, n, family, seed, chosen, running)
            # The report of `run` has a row for this.
            if verb.__name__ != "run" and rest.get("as_json") is False and job.reading:
                aside = sys.stderr if rest.get("form") else None
                print(f"input: {job.reading}\n", file=aside)
            for key, group in groups.items():
                rest[key] = group(*map(rest.pop, group._fields))
            verb(job, **rest)

    # With --n, an input is not required.
    inputs = {k: _optional(p) for k, p in reading.items()} if problem else reading
    set_signature(command, inputs | _flags(described) | parameters_of(_generating) | verbs_own)
    if not problem:
        return command, inspect.getdoc(read) or ""
    sized = f"With --n, the input is {problem.size}. Families: {', '.join(problem.families)}."
    return command, f"{problem.summary}\n\n{sized}"


def _generating(
    n: options.Size = None,
    family: options.Family = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
) -> None:
    """The options of every such command."""


def _program_file(
    file: Annotated[Path, typer.Argument(help="A Python file. It is executed, as by import.")],
    main: options.Main = "main",
    **sized: Any,
) -> "Job":
    """Your own program: FILE's driver `main` on its `inputs`, or its `program(n)` on a `sample`."""
    from ..program_file import load_job

    return load_job(file, main, **sized)


def _reader(problem: "Problem") -> Callable[..., "Job"]:
    """The function `read` of the module in cli/inputs that is named like the problem's folder."""
    from ..programs.catalog import folder_of

    module = f"{__package__}.inputs.{folder_of(problem.name)}"
    return import_module(module).read if find_spec(module) else lambda **options: NotImplemented


def _read(
    problem: "Problem",
    read: Callable[..., "Job"],
    source: Mapping[str, Any],
    family: str | None,
    chosen: dict[str, Any],
) -> "Job":
    from ..analysis.user_problem import known_options

    required = [key for key, p in parameters_of(read).items() if p.default is p.empty]
    if missing := [key.upper() for key in required if source[key] is None]:
        raise typer.BadParameter(f"the input lacks {' and '.join(missing)}")
    sizes = {"family": family} | {o.name: chosen.pop(o.name) for o in problem.size_options}
    for name in (name for name, value in sizes.items() if value is not None):
        raise typer.BadParameter(f"--{name.replace('_', '-')} goes with --n: an input has its own")
    with known_options(problem):
        return read(problem, **source, **chosen)


def generated(
    problem: "Problem",
    n: int,
    family: str | None,
    seed: int | None,
    chosen: Mapping[str, Any],
    running: Mapping[str, Any] | None = None,
) -> "Job":
    """`running` has the options of a run, which need not be drawn if it cannot end."""
    from ..analysis.budget import time_limit
    from ..analysis.sizes import check_fits, check_steps
    from ..analysis.user_problem import plan_of
    from ..machine.machine import ENGINES
    from ..programs.problem import Job, input_generator, one_of

    family = one_of(family or problem.families[0], "the family", problem.families)
    plan = plan_of(problem, n, chosen)
    blank = Job.without_input(problem.name, plan, chosen)
    check_fits(blank)  # a huge input cannot even be drawn
    if running and plan.program.input_bits > _SLOW_TO_DRAW:
        engine = one_of(running["engine"], "the engine", ENGINES)
        if running["max_steps"] is None:
            time_limit(blank, engine, running["fast_forward"])
        else:
            check_steps(blank, n, running["max_steps"])
    job = problem.sampled(n, input_generator(seed or 0), family, **chosen)
    return job.read_as(f"generated with --n {n} --family {family} --seed {seed or 0}")


def parameters_of(function: Callable[..., Any]) -> Parameters:
    named = inspect.signature(function).parameters.values()
    return {p.name: p for p in named if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


def _default(parameter: inspect.Parameter) -> Any:
    return None if parameter.default is parameter.empty else parameter.default


def _optional(parameter: inspect.Parameter) -> inspect.Parameter:
    if parameter.default is not parameter.empty:
        return parameter
    kind, info = get_args(parameter.annotation)
    return parameter.replace(default=None, annotation=Annotated[kind | None, info])


def _flags(described: Iterable["Option"]) -> Parameters:
    flags = {}
    for option in described:
        flag, default = f"--{option.name.replace('_', '-')}", option.default
        kind: Any = bool if not option.metavar else int if default is None else type(default)
        info = typer.Option(
            flag + (f"/--no-{flag[2:]}" if kind is bool and default is None else ""),
            *filter(None, [option.alias]),
            help=option.help,
            metavar=option.metavar or None,
            parser=options.large_number if kind is int else None,
        )
        annotation = Annotated[kind | None, info]
        flags[option.name] = inspect.Parameter(
            option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
        )
    return flags


def set_signature(command: Callable[..., None], parameters: Parameters) -> None:
    named = [p.replace(kind=p.KEYWORD_ONLY) for p in parameters.values()]
    vars(command)["__signature__"] = inspect.Signature(named)
    command.__annotations__ = {name: p.annotation for name, p in parameters.items()}
