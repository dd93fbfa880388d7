"""The reference engine: the definition of what each instruction does.

An instruction either completes or raises, leaving the state as it was.
"""

from collections.abc import Sequence
from typing import assert_never

from .errors import Fault, OverBudget
from .instructions import (
    WIDEST_FIELD,
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    Instruction,
    Line,
    OtherOp,
    WordOp,
)
from .program import Program
from .state import DEEPEST_STACK, LONGEST_OUTPUT, Frame, Setup, State
from .tapes import flip_bits, read_bits
from .words import Elements, Interval, Variable, cell_width


def step(setup: Setup, state: State) -> None:
    """Execute the next instruction."""
    frame = state.frames[-1]
    pc = frame.pc
    instruction = setup.program.instructions[pc]
    local, shared = frame.values, state.shared
    values = [
        (local[x] if x.home == "frame" else shared[x]) if isinstance(x, Variable) else x
        for x in instruction.operands
    ]
    try:
        _execute(setup, state, frame, instruction, values)
    except (ArithmeticError, ValueError, Fault, OverBudget) as error:
        reason = "division by zero" if isinstance(error, ZeroDivisionError) else error
        where = f"at step {state.steps:,}, in {setup.program.code_at[pc].title}"
        kind = OverBudget if isinstance(error, OverBudget) else Fault
        line = users_line(setup.program, [each.pc for each in state.frames])
        raise kind(line.blame(f"{reason} ({where})")) from None
    state.executed[pc] += 1
    state.steps += 1


def users_line(program: Program, stack: Sequence[int]) -> Line:
    """The line that runs now or, inside a built-in routine, the user's line that led there."""
    own = (pc for pc in reversed(stack) if not program.code_at[pc].procedure.built_in)
    return program.instructions[next(own, stack[-1])].line


def _execute(setup: Setup, state: State, frame: Frame, i: Instruction, values: list[int]) -> None:
    following, result = frame.pc + 1, 0
    match op := i.op:
        case WordOp() | Comparison():
            result = int(op.compute(*values))
        case CellOp():
            result = _on_cells(setup, state, i, op, values)
        case BitOp():
            result = on_bits(setup, state, op, *values)
        case ArrayOp():
            result = _on_array(setup, state, i, op, values)
        case ControlOp.BRANCH:
            following = i.to if i.test.compute(*values) else following
        case ControlOp.NEXT:
            result, last, stride = values
            if result != last:
                result, following = result + stride, i.to
        case ControlOp.JUMP:
            following = i.to
        case ControlOp.CALL:
            return _call(setup, state, frame, i, values)
        case ControlOp.RET:
            if result_values := setup.program.code_at[frame.pc].procedure.result:
                _fitting(values[0], result_values, "the result")
            return leave(setup, state, *values)
        case OtherOp.CHECK:
            if not i.test.compute(*values):
                raise Fault(i.message)
        case OtherOp.RELEASE:
            if values[0] != values[1]:
                raise Fault(
                    f"`{i.read[0].name}` must be {values[1]} again at the end of its block, not"
                    f" {values[0]}, or the subroutine has no inverse"
                )
        case OtherOp.SWAP:
            pairs = list(zip(i.read, reversed(values), strict=True))
            for variable, value in pairs:
                _fitting(value, variable.values, f"`{variable.name}`")
            for variable, value in pairs:
                _write(state, frame, variable, value)
        case OtherOp.RANDOM:
            result = setup.draw(state.random_bits, values[0])
            state.random_bits += values[0]
        case OtherOp.OUTPUT:
            if len(state.output) >= LONGEST_OUTPUT:
                raise Fault(f"the output tape is full, at {LONGEST_OUTPUT:,} words")
            state.output.append(values[0])
        case _:
            assert_never(op)
    if i.target:
        _write(state, frame, i.target, result)
    frame.pc = following


def leave(setup: Setup, state: State, result: int = 0) -> None:
    """Drop the top frame, and hand its result to the caller."""
    state.frames.pop()
    if state.frames:
        caller = state.frames[-1]
        if target := setup.program.instructions[caller.pc].target:
            caller.values[target] = result
        caller.pc += 1


def _fitting(value: int, values: Interval, name: str) -> int:
    if not values.low <= value <= values.high:
        if isinstance(values, Elements):
            raise Fault(values.without(value))
        raise Fault(
            f"overflow: {name} holds {values} in {values.width} bits, and cannot be {value}"
        )
    return value


def _write(state: State, frame: Frame, variable: Variable, value: int) -> None:
    low, high = variable.values
    if not low <= value <= high:
        if variable.temporary and not isinstance(variable.values, Elements):
            raise Fault(f"bad index: the {variable.name} is {value}, outside {variable.values}")
        _fitting(value, variable.values, f"`{variable.name}`")
    (frame.values if variable.home == "frame" else state.shared)[variable] = value


def _call(setup: Setup, state: State, frame: Frame, i: Instruction, values: list[int]) -> None:
    code = setup.program.code_at[i.to]
    try:
        arguments = {
            parameter: _fitting(value, parameter.values, f"the parameter `{parameter.name}`")
            for parameter, value in zip(code.procedure.parameters, values, strict=True)
        }
    except Fault as fault:
        if any(setup.program.code_at[each.pc].procedure is i.callee for each in state.frames):
            fault.args = (f"{fault}; a recursion needs its range stated: Annotated[int, range(…)]",)
        raise
    if len(state.frames) >= DEEPEST_STACK:
        raise Fault(f"runaway recursion: calls are nested more than {DEEPEST_STACK} deep")
    base = frame.base + setup.program.kept_bits[frame.pc]
    check_work(setup, base + code.frame_bits)
    state.highest[code.index] = max(state.highest[code.index], base + code.frame_bits)
    state.frames.append(Frame(i.to, arguments, base, state.steps + 1))


def check_work(setup: Setup, work_bits: int) -> None:
    limit = setup.limits.work_bits
    if limit is not None and work_bits > limit:
        raise OverBudget(f"the run needs {work_bits:,} work bits, over its limit of {limit:,}")


def _on_array(setup: Setup, state: State, i: Instruction, op: ArrayOp, values: list[int]) -> int:
    array, index = i.array, values[0]
    assert array
    if not 0 <= index < array.words:
        raise Fault(f"bad index: `{array.name}` has {array.words} words, and none at {index}")
    match op:
        case ArrayOp.LOOKUP:
            return array.constants[index]
        case ArrayOp.INPUT:
            return setup.inputs[array][index]
        case ArrayOp.LOAD:
            return state.arrays[array][index]
        case ArrayOp.STORE:
            new = i.update.compute(*i.combined(state.arrays[array][index], values[1]))
            state.arrays[array][index] = _fitting(new, array.values, f"`{array.name}[{index}]`")
            return new


def on_bits(setup: Setup, state: State, op: BitOp, address: int, width: int, word: int = 0) -> int:
    if not 1 <= width <= WIDEST_FIELD:
        raise Fault(f"a field of the catalytic tape has 1 to {WIDEST_FIELD} bits, not {width}")
    if op is BitOp.FLIP:
        _fitting(word, Interval(0, (1 << width) - 1), "the field")
    (old,) = fetch(setup, state, [address], width)
    new = old if op is BitOp.PEEK else op.compute(old, word) % (1 << width)
    _commit(setup, state, address, width, old ^ new)
    return old


def _on_cells(setup: Setup, state: State, i: Instruction, op: CellOp, values: list[int]) -> int:
    p = values[-1]
    if p < 2:
        raise Fault(f"registers need a modulus of at least 2, and it is {p}")
    width = cell_width(p)
    addresses = [cell * width for cell in i.cells(values)]
    old = new = fetch(setup, state, addresses, width)
    if op is not CellOp.PROBE and max(old) >= p:
        raise Fault(
            f"a register's cell holds {max(old)}, which is no residue mod {p}: use registers"
            " only while they are prepared"
        )
    match op:
        case CellOp.PROBE | CellOp.CREAD:
            pass
        case CellOp.CSWAP:
            new = old[::-1]
        case CellOp.CMAP:
            assert i.table
            new = [i.table.constants[values[1] + old[0]]]
        case CellOp.CADD | CellOp.CSUB | CellOp.CMUL | CellOp.CDIV:
            try:
                new = [op.compute(old[0], values[1], p)]
            except ArithmeticError as error:
                raise Fault(f"a register can be scaled only by a unit, and {error}") from None
        case _:
            assert_never(op)
    for address, before, after in zip(addresses, old, new, strict=True):
        _commit(setup, state, address, width, before ^ after)
    return int(old[0] < p) if op is CellOp.PROBE else old[0]


def fetch(setup: Setup, state: State, addresses: Sequence[int], width: int) -> list[int]:
    length, limit = setup.program.catalytic_bits, setup.limits.catalytic_bits
    for address in addresses:
        end = address + width
        if address < 0 or end > length:
            raise Fault(
                f"bad index: bits {address} to {end - 1} are not all on the catalytic tape, which"
                f" has {length:,}"
            )
        if limit is not None and end > limit:
            raise OverBudget(f"the run needs {end:,} catalytic bits, over its limit of {limit:,}")
    return [read_bits(state.tape, address, width) for address in addresses]


def _commit(setup: Setup, state: State, address: int, width: int, mask: int) -> None:
    state.span = max(state.span, address + width)
    if mask:
        flip_bits(state.tape, address, mask)
        if setup.watch is not None and setup.watch >= address:
            state.watched_changes += mask >> setup.watch - address & 1
