"""The meters. All follow from the state, so no engine can read them differently."""

from collections.abc import Mapping

from attrs import frozen

from .instructions import BitOp, CellOp, Instruction, OtherOp
from .instructions.operations import Widths
from .program import Program
from .rings import ring_of
from .state import State
from .words import cell_width, interval_of


@frozen
class RoutineMeters:
    """One routine's own share, with its inverse's. What it calls is not included."""

    calls: int  #: How often it was called.
    steps: int  #: How many of its instructions were executed.
    bit_cost: int  #: What those cost in operations on bits.
    jumps: int  #: Their accesses through the address tape.
    frame_bits: int  #: The work bits of one call's own frame.
    work_bits: int  #: The most bits in use, on the whole work tape, while this routine ran.


@frozen
class Meters:
    """What a run has used so far: `steps`, `work_bits` and the other meters of a `Result`."""

    steps: int
    bit_cost: int
    work_bits: int
    catalytic_bits: int
    address_bits: int
    jumps: int
    input_bits: int
    output_bits: int
    random_bits: int
    routines: Mapping[str, RoutineMeters]


def bit_cost(program: Program, pc: int, address_bits: int) -> int:
    """Bit operations for one instruction, by the cost in its record."""
    i = program.instructions[pc]
    widths = [interval_of(operand).width for operand in i.operands]
    moved, reduced, passed = 0, 0, program.code_at[i.to if i.callee else pc].return_bits
    if isinstance(i.op, CellOp):
        ring = ring_of(i.operands[-1])
        moved, reduced = cell_width(ring.order), 0 if ring.field else widths[1]
    elif isinstance(i.op, BitOp) and i.writes_tape:
        moved = max(1, interval_of(i.operands[1]).high)
    elif i.array:
        moved = (i.target or i.array).width
    elif i.callee:
        passed += sum(parameter.width for parameter in i.callee.parameters)
    widest = max([1, *widths, i.target.width if i.target else 0])
    return i.op.cost.bits(Widths(widths, widest, address_bits, moved, reduced, passed))


def read_meters(program: Program, state: State) -> Meters:
    work_bits = max(state.highest)
    address_bits = program.address_bits(work_bits)
    names = [code.name for code in program.codes]
    calls, steps, cost, jumps, frames, highest = (dict.fromkeys(names, 0) for _ in range(6))
    calls[names[0]] = 1
    output_bits = 0
    for code in program.codes:
        name = code.name
        frames[name] = max(frames[name], code.frame_bits)
        highest[name] = max(highest[name], state.highest[code.index])
        for pc in range(code.entry, code.end):
            if count := state.executed[pc]:
                instruction = program.instructions[pc]
                steps[name] += count
                cost[name] += count * bit_cost(program, pc, address_bits)
                jumps[name] += count * instruction.op.jumps
                output_bits += count * _written_out(instruction)
                if instruction.callee:
                    calls[instruction.callee.name] += count
    routines = {
        n: RoutineMeters(calls[n], steps[n], cost[n], jumps[n], frames[n], highest[n])
        for n in calls
    }
    return Meters(
        steps=state.steps,
        bit_cost=sum(cost.values()),
        work_bits=work_bits,
        catalytic_bits=state.span,
        address_bits=address_bits,
        jumps=sum(jumps.values()),
        input_bits=program.input_bits,
        output_bits=output_bits,
        random_bits=state.random_bits,
        routines=routines,
    )


def _written_out(instruction: Instruction) -> int:
    return interval_of(instruction.operands[0]).width if instruction.op is OtherOp.OUTPUT else 0
