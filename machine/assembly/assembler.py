"""Builds a program from a main routine: both directions of all it calls, and every frame size."""

from collections import Counter
from collections.abc import Sequence

from attrs import evolve

from ..errors import DefinitionError
from ..instructions import CellOp, Instruction
from ..language.lowering import lower
from ..language.routine import Routine
from ..program import Code, Program
from ..words import Variable
from .flattening import flatten
from .misuse import check_one_tape


def assemble(main: Routine) -> Program:
    """Translates the driver `main` into instructions, even at a size that no engine could run."""
    if not isinstance(main, Routine):
        raise DefinitionError(f"{main!r} is not a routine: mark it with @driver")
    if main.definition.signature.parameters:
        raise DefinitionError(f"{main.name} has parameters: run a @driver that calls it")

    instructions: list[Instruction] = []
    wanted = [(lower(main), main.backward)]
    bounds, constructs = {}, {}
    for procedure, backward in wanted:
        flat, constructs[procedure, backward] = flatten(procedure, backward, len(instructions))
        bounds[procedure, backward] = (len(instructions), len(instructions) + len(flat))
        instructions += flat
        for call in flat:
            if call.callee and (call.callee, call.backward) not in wanted:
                wanted.append((call.callee, call.backward))
    for pc, call in enumerate(instructions):
        if call.callee:
            instructions[pc] = evolve(call, to=bounds[call.callee, call.backward][0])

    sites = Counter(call.callee for call in instructions)
    sites[wanted[0][0]] += 1  # the start of the run
    codes: list[Code] = []
    live: list[tuple[Variable, ...]] = []
    for (procedure, backward), (entry, end) in bounds.items():
        before, busiest = _liveness(instructions[entry:end], entry, procedure.parameters)
        return_bits = (sites[procedure] - 1).bit_length() + (procedure.kind == "subroutine")
        layout = entry, end, return_bits, return_bits + busiest, (*constructs[procedure, backward],)
        codes.append(Code(len(codes), procedure, backward, *layout))
        live += before
    return _with_tapes(instructions, codes, live)


def _with_tapes(
    instructions: list[Instruction], codes: list[Code], live: list[tuple[Variable, ...]]
) -> Program:
    used = dict.fromkeys(
        v for i in instructions for v in (*i.read, i.target, i.array, i.table) if v
    )
    homes = ("shared", "input", "catalytic", "program")
    shared, inputs, tapes, tables = (tuple(v for v in used if v.home == home) for home in homes)
    check_one_tape(codes, instructions)
    modulus = next((i.operands[-1] for i in instructions if isinstance(i.op, CellOp)), None)
    for name, count in Counter(variable.name for variable in inputs).items():
        if count > 1:
            raise DefinitionError(f"two inputs are both named `{name}`")
    length = sum(tape.bits for tape in tapes)
    return Program(
        tuple(instructions), tuple(codes), tuple(live), shared, inputs, length, modulus, tables
    )


def _liveness(
    code: Sequence[Instruction], entry: int, parameters: Sequence[Variable]
) -> tuple[list[tuple[Variable, ...]], int]:
    """The frame's words that are still needed before each instruction, and their most bits."""
    words = [*parameters, *(v for i in code for v in (*i.read, *i.written) if v.home == "frame")]
    order = {word: k for k, word in enumerate(dict.fromkeys(words))}
    reads = [frozenset(v for v in i.read if v in order) for i in code]
    writes = [frozenset(v for v in i.written if v in order) for i in code]
    following = [[to - entry for to in i.successors(entry + k)] for k, i in enumerate(code)]
    before = list(reads)
    after = list(writes)
    unsettled = True
    while unsettled:
        unsettled = False
        for k in reversed(range(len(code))):
            after[k] = writes[k].union(*(before[to] for to in following[k]))
            needed = reads[k] | (after[k] - writes[k])
            unsettled |= len(needed) != len(before[k])
            before[k] = needed
    busiest = max(sum(v.width for v in held) for held in {*before, *after, frozenset(parameters)})
    return [tuple(sorted(held, key=order.__getitem__)) for held in before], busiest
