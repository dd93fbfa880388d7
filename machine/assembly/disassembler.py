"""Programs as text."""

from ..instructions import ArrayOp, ControlOp, Instruction, Op, OtherOp
from ..language.routine import Routine
from ..program import Program
from ..words import Operand, Variable
from .assembler import assemble


def describe(instruction: Instruction) -> str:
    """One instruction, such as `add t3:5 <- row, 1`; the number after the colon is a width."""
    i = instruction
    parts = [_operand(operand) for operand in i.operands]
    if i.array and i.array.home != "catalytic":
        parts[0] = f"{i.array.name}[{parts[0]}]" if i.array.length is not None else i.array.name
    if i.table:
        parts[1] = f"{i.table.name}[{parts[1]}:]"
    text = ", ".join(parts)
    if i.callee:
        text = f"{f'inverse({i.callee.name})' if i.backward else i.callee.name}({text})"
    elif i.to >= 0:
        text = f"{text} -> {i.to}".lstrip()
    if i.target and i.op is not ControlOp.NEXT:
        text = f"{_operand(i.target)}:{i.target.width} <- {text}"
    modes: dict[Op, Op] = {ControlOp.BRANCH: i.test, OtherOp.CHECK: i.test, ArrayOp.STORE: i.update}
    name = f"{i.op}.{modes[i.op]}" if i.op in modes else str(i.op)
    return f"{name:<10}{text}".rstrip()


def disassemble(program: Program | Routine) -> str:
    """Lists a driver's instructions as text, by routine and source line, with the inverses."""
    if not isinstance(program, Program):
        program = assemble(program)
    rows = [f"table {t.name}:{t.width} = {list(t.constants)}\n" for t in program.tables]
    for code in program.codes:
        parameters = ", ".join(f"{p.name}:{p.width}" for p in code.procedure.parameters)
        rows.append(f"{code.title}({parameters})  {code.procedure.kind}, {code.frame_bits} bits")
        line = None
        for pc in range(code.entry, code.end):
            instruction = program.instructions[pc]
            if instruction.line != line:
                line = instruction.line
                rows.append(f"       # {line.number}: {line.text.strip()}")
            rows.append(f"{pc:>5}  {describe(instruction)}")
        rows.append("")
    return "\n".join(rows)


def _operand(operand: Operand) -> str:
    if not isinstance(operand, Variable):
        return repr(operand)
    return ("@" if operand.home == "shared" else "") + operand.name.replace(" ", "_")
