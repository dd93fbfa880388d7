"""Run, watch and measure catalytic computation on a metered machine."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.result import Result as Result
    from .api.own import run as run
    from .api.strings import edit_distance as edit_distance
    from .machine import *  # noqa: F403
    from .programs import allocate as allocate

# Names are imported on first use, so that the command line starts quickly.
_HOMES = {
    "analysis.result": "Result",
    "api.own": "run",
    "api.strings": "edit_distance lcs",
    "api.curves": "frechet",
    "api.grids": "total_path_weight",
    "api.graphs": "stconn count_walks",
    "api.formulas": "evaluate_formula",
    "api.comparison": "compare",
    "api.stepping": "debug",
    "api.viewing": "view",
    "programs": "allocate",
    "machine": """
        Array CatalyticError DefinitionError Fault Input InputError Machine NotRestored OverBudget
        Register Registers Routine Shared Tape Vector bits branch disassemble driver function
        inverse is_residue output random_bits subroutine variable
    """,
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version("catalytic-machine")
    if name in ("analysis", "machine", "programs"):
        return import_module(f".{name}", __name__)
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOME_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
