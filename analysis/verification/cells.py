"""Finds the cells that a call can use as registers, and names them."""

from attrs import evolve

from ...machine import CatalyticError, Limits, Machine, Register, Registers, Vector, driver, output
from ...machine.blocks.effects import VALIDITY
from ...machine.blocks.structure import Effects
from ...machine.instructions import ArrayOp, CellOp, Instruction
from ...machine.state import initial_state
from ...machine.words import Variable
from .calls import Replay, reachable
from .report import Unproved

Cells = dict[int, str]

MOST_REGISTERS = 2048
_MOST_LOCATING_STEPS = 10**7


def cells_of(replay: Replay) -> Cells:
    """Every cell whose content the call could read or change, with a name for each."""
    code = reachable(replay.program, replay.codes)
    banks = {i.bank for i in code if i.bank and i.op is not CellOp.PROBE}
    every = range(replay.program.catalytic_bits // replay.width)
    if len(banks) == 1 and (located := _located(replay, bank := banks.pop(), code)) is not None:
        names = _names(replay, bank)
        cells = {located[k]: names[k] for k in names if located[k] in every}
    else:
        _check_count(len(every))
        cells = {cell: f"cell[{cell}]" for cell in every}
    # Touching a cell that holds no residue is a fault, whatever the others hold.
    return {c: name for c, name in cells.items() if replay.read(replay.entry, c) < replay.modulus}


def _check_count(count: int) -> None:
    if count > MOST_REGISTERS:
        raise Unproved(f"it has {count:,} registers, and a proof takes at most {MOST_REGISTERS:,}")


def _located(replay: Replay, bank: Registers, code: list[Instruction]) -> list[int] | None:
    """Each register's cell, unless they might move during the call."""
    _check_count(bank.count)
    if (locate := bank.locate) is None:
        return list(range(bank.count))

    @driver
    def locate_all() -> None:
        for register in range(bank.count):
            output(locate(register))

    given = replay.machine.setup.inputs.items()
    inputs = {word.name: words[0] if word.length is None else words for word, words in given}
    try:
        limits = Limits(_MOST_LOCATING_STEPS)
        finder = Machine(locate_all, inputs, tape="zeros", limits=limits, engine="reference")
        if not _is_steady(finder.program.codes[0].procedure.effects, code):
            return None
        entry = replay.entry.copy()
        finder.initial_tape = bytes(entry.tape)
        start = initial_state(finder.program, finder.initial_tape)
        finder.state = evolve(start, shared=entry.shared, arrays=entry.arrays)
        return list(finder.run(progress=replay.pulse).output)
    except CatalyticError:
        return None


def _is_steady(locating: Effects, code: list[Instruction]) -> bool:
    """Whether locating changes nothing, and reads nothing that affine `code` can change."""
    written = {
        word for i in code for word in (*i.written, i.array if i.op is ArrayOp.STORE else None)
    }
    return locating.writes <= {"the output tape"} and all(
        at == VALIDITY or (isinstance(at, Variable) and at not in written) for at in locating.reads
    )


def _names(replay: Replay, bank: Registers) -> dict[int, str]:
    """A name for each register number: from a parameter if it has one, and those first."""
    names: dict[int, str] = {}
    values = replay.arguments
    for name, meaning in replay.code.procedure.arguments.items():
        if isinstance(meaning, Register) and meaning.bank is bank and meaning.number in values:
            names.setdefault(values[meaning.number], name)
        if isinstance(meaning, Vector) and meaning.family.bank is bank and meaning.name in values:
            family = meaning.family
            first = family.start + family.length * values[meaning.name]
            for k in range(family.length):
                names.setdefault(first + k, f"{name}[{k}]")
    for number in range(bank.count):
        names.setdefault(number, f"register[{number}]")
    return names
