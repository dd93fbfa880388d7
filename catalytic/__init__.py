"""Run, watch and measure catalytic computation on a metered machine."""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.result import Result as Result
    from .api.comparison import compare as compare
    from .api.connectivity import count_walks as count_walks
    from .api.connectivity import stconn as stconn
    from .api.curves import frechet as frechet
    from .api.formulas import evaluate_formula as evaluate_formula
    from .api.grids import total_path_weight as total_path_weight
    from .api.stepping import debug as debug
    from .api.strings import edit_distance as edit_distance
    from .api.strings import lcs as lcs
    from .api.trees import evaluate_tree as evaluate_tree
    from .api.user_program import run as run
    from .api.viewing import view as view
    from .api.walks import random_walk as random_walk
    from .machine import GF as GF
    from .machine import Array as Array
    from .machine import CatalyticError as CatalyticError
    from .machine import DefinitionError as DefinitionError
    from .machine import Fault as Fault
    from .machine import Input as Input
    from .machine import InputError as InputError
    from .machine import Machine as Machine
    from .machine import NotRestored as NotRestored
    from .machine import OverBudget as OverBudget
    from .machine import Register as Register
    from .machine import Registers as Registers
    from .machine import Routine as Routine
    from .machine import Shared as Shared
    from .machine import Tape as Tape
    from .machine import Vector as Vector
    from .machine import bits as bits
    from .machine import branch as branch
    from .machine import disassemble as disassemble
    from .machine import driver as driver
    from .machine import expect as expect
    from .machine import function as function
    from .machine import inverse as inverse
    from .machine import is_residue as is_residue
    from .machine import output as output
    from .machine import random_bits as random_bits
    from .machine import subroutine as subroutine
    from .machine import variable as variable
    from .programs import allocate as allocate
    from .readers.shared.notes import InputWarning as InputWarning

# In a clone, machine/, programs/ and analysis/ lie beside this folder. The links to them here,
# which editors follow, may have been checked out as plain files.
if not os.path.isdir(os.path.join(os.path.dirname(__file__), "machine")):
    __path__.append(os.path.dirname(os.path.dirname(__file__)))

# Names are imported on first use, so that the command line starts quickly.
_HOMES = {
    "analysis.result": "Result",
    "api.user_program": "run",
    "api.strings": "edit_distance lcs",
    "api.curves": "frechet",
    "api.grids": "total_path_weight",
    "api.connectivity": "stconn count_walks",
    "api.formulas": "evaluate_formula",
    "api.walks": "random_walk",
    "api.trees": "evaluate_tree",
    "api.comparison": "compare",
    "api.stepping": "debug",
    "api.viewing": "view",
    "programs": "allocate",
    "readers.shared.notes": "InputWarning",
    "machine": """
        Array CatalyticError DefinitionError Fault Input InputError Machine NotRestored OverBudget
        GF Register Registers Routine Shared Tape Vector bits branch disassemble driver expect
        function inverse is_residue output random_bits subroutine variable
    """,
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
if not TYPE_CHECKING:  # they cannot read this, and take the imports above in its place
    __all__ = sorted(_HOME_OF)


def _job_to_analyse(*given: Any, **options: Any) -> Any:
    from .api.jobs import job_to_analyse

    return job_to_analyse(*given, **options)


vars(import_module(".analysis.hooks", __name__))["job_of"] = _job_to_analyse


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module(".version", __name__).VERSION
    if name in ("analysis", "machine", "programs"):
        return import_module(f".{name}", __name__)
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOME_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(_HOME_OF)
