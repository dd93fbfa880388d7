"""The metered machine and the language in which its programs are written."""

from .assembly.assembler import assemble
from .assembly.disassembler import disassemble
from .errors import CatalyticError, DefinitionError, Fault, InputError, NotRestored, OverBudget
from .language.decorators import driver, function, subroutine
from .language.intrinsics import branch, expect, is_residue, output, random_bits, variable
from .language.routine import Routine, inverse
from .language.storage import Array, Input, Register, Registers, Shared, Tape, Vector, Vectors, bits
from .machine import Machine
from .meters import Meters, RoutineMeters
from .program import Program
from .rings import GF
from .state import Limits

__all__ = [
    "GF",
    "Array",
    "CatalyticError",
    "DefinitionError",
    "Fault",
    "Input",
    "InputError",
    "Limits",
    "Machine",
    "Meters",
    "NotRestored",
    "OverBudget",
    "Program",
    "Register",
    "Registers",
    "Routine",
    "RoutineMeters",
    "Shared",
    "Tape",
    "Vector",
    "Vectors",
    "assemble",
    "bits",
    "branch",
    "disassemble",
    "driver",
    "expect",
    "function",
    "inverse",
    "is_residue",
    "output",
    "random_bits",
    "subroutine",
    "variable",
]
