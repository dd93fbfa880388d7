"""Runs one of a program's routines on a copy of a state. The run and its meters see none of it."""

from attrs import evolve

from .. import reference
from ..errors import Fault
from ..instructions import ControlOp
from ..program import Code
from ..state import Frame, Limits, Setup, State

LONGEST_CALL = 2_000_000


class Sandbox:
    def __init__(self, setup: Setup, state: State) -> None:
        self._setup = evolve(setup, limits=Limits())
        self.state = state.copy()

    def call(self, code: Code, *arguments: int) -> int:
        """The routine's result, or 0 if it has none."""
        setup, state = self._setup, self.state
        words = dict(zip(code.procedure.parameters, arguments, strict=True))
        state.frames = [frame := Frame(code.entry, words, 0, 0)]
        for _ in range(LONGEST_CALL):
            instruction = setup.program.instructions[frame.pc]
            if instruction.op is ControlOp.RET:
                (result,) = instruction.operands or (0,)
                return result if isinstance(result, int) else (state.shared | frame.values)[result]
            reference.step(setup, state)
        raise Fault(f"{code.title} takes too long to be run for a look")
