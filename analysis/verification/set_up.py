"""Tries the appendix's register set-up on every tape of a tiny size."""

from collections.abc import Callable
from functools import lru_cache

from ...machine import Fault, Machine, Shared, driver, is_residue, subroutine
from ...machine.words import Operand, cell_width
from ...programs.shared.registers_program import Bank, Grouping, allocate
from .report import Claim, Counterexample

# One register takes 8 cells. The next size, at 2 registers or modulus 5, has 256 times the tapes.
MODULI = range(2, 5)
_CELLS = Grouping(1).cells


@lru_cache(maxsize=1)
def exhaust_set_up(allocator: Callable[[int, Operand], Bank] = allocate) -> Claim:
    """The machine itself counts through the tapes: a run from Python for each would be slow."""
    work = Shared(p=MODULI, tape=range(1 << _CELLS * cell_width(MODULI[-1])))
    r = allocator(1, work.p)
    tape, first, stop = r.tape, MODULI.start, MODULI.stop

    @subroutine
    def write(length: int) -> None:
        tape[0, length] ^= work.tape

    @driver
    def every_tape() -> None:
        for p in range(first, stop):
            work.p = p
            length = _CELLS * (p - 1).bit_length()
            for contents in range(1 << length):
                work.tape = contents
                with write(length):
                    with r.prepared():
                        assert is_residue(r[0]), "the register's cell holds no residue"
                    assert tape[0, tape.length] == contents, "the undoing left the tape changed"

    machine = Machine(every_tape, tape="zeros")
    name = "register set-up"
    statement = "the register gets a cell, and the undoing restores the tape"
    try:
        machine.run()
    except Fault as error:
        p, contents = (machine.state.shared[word] for word in (work.p, work.tape))
        example = Counterexample(contents.to_bytes(len(machine.tape), "little"), str(error))
        return Claim(name, "failed", statement, f"1 register mod {p}", counterexample=example)
    tapes = sum(1 << _CELLS * cell_width(p) for p in MODULI)
    scope = f"all {tapes:,} tapes for 1 register mod {first} to {stop - 1}, not this run's size"
    return Claim(name, "exhausted", statement, scope)
