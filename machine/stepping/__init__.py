"""Steps through any program's run, forwards and backwards. Every debugger is built on this."""

from ..unknowns.notation import Form
from .stepper import Stepper
from .values import Access, Call, RegisterValue, Stop, Tapes, Word

__all__ = ["Access", "Call", "Form", "RegisterValue", "Stepper", "Stop", "Tapes", "Word"]
