"""The built-in problems by name. Each is imported when it is first asked for."""

from importlib import import_module

from .problem import Problem, one_of

_HOMES = {
    "edit-distance": ("strings", "EDIT_DISTANCE"),
    "lcs": ("strings", "LCS"),
    "frechet": ("curves", "FRECHET"),
    "grid": ("grids.problem", "GRID"),
    "stconn": ("connectivity", "STCONN"),
    "formula": ("formulas.problem", "FORMULA"),
    "random-walk": ("walks.problem", "RANDOM_WALK"),
    "tree-evaluation": ("trees.problem", "TREE_EVALUATION"),
}
NAMES = tuple(_HOMES)


def problem_named(name: str) -> Problem:
    module, attribute = _HOMES[one_of(name, "the problem", NAMES)]
    problem: Problem = getattr(import_module(f".{module}", __package__), attribute)
    return problem


def folder_of(name: str) -> str:
    return _HOMES[name][0].partition(".")[0]


def problem_title(name: str) -> str:
    """The name may be that of a user's program."""
    return (name in NAMES and problem_named(name).title) or name


def resources_of(name: str) -> tuple[str, ...]:
    """The meters that tables and plots show first. The name may be that of a user's program."""
    in_total = name in NAMES and bool(problem_named(name).rival)
    return ("steps", "work_bits", "catalytic_bits", *(["total_bits"] if in_total else []))


def title_of(problem: str, algorithm: object) -> str:
    """An algorithm's proper name, if the problem's description has one."""
    known = problem in NAMES and algorithm in problem_named(problem).algorithms
    return problem_named(problem).algorithm(str(algorithm)).title if known else str(algorithm)
