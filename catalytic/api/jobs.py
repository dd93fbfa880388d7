"""A problem's job by its name, from the arguments that its own public function takes."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..analysis.user_problem import known_options
from ..machine import InputError
from ..programs.catalog import folder_of, problem_named
from ..programs.problem import Job, Problem


def job_named(name: str, /, *instance: Any, **options: Any) -> Job:
    """A problem's reader, if it has one, is `job_of` in the module named like its folder."""
    problem = problem_named(name)
    module = f"{__package__}.{folder_of(name)}"
    job_of = import_module(module).job_of if find_spec(module) else Problem.job
    try:
        with known_options(problem):
            return job_of(problem, *instance, **options)
    except TypeError as error:
        raise InputError(f"these arguments do not fit {name}: {error}") from error


def job_to_analyse(name: str, /, *instance: Any, **options: Any) -> Job:
    """`predict` and `verify` also take what a position saves, such as (names, edges, s, t)."""
    try:
        return job_named(name, *instance, **options)
    except InputError as refusal:
        try:
            return problem_named(name).job(*instance, **options)
        except (TypeError, InputError) as error:
            only_this_fits = isinstance(refusal.__cause__, TypeError) and type(error) is InputError
            raise (error if only_this_fits else refusal) from None
