"""Registers mod p on arbitrary bits, as in the paper's appendix.

The tape is cut into groups of 8L cells, or 3L if they are dense, for L registers each. A group's
j-th register lives in its j-th cell that holds a residue. A group with fewer than L such cells is
unhealthy, and is healed before use.
"""

from bisect import bisect_left
from fractions import Fraction
from functools import cached_property
from typing import Annotated, ClassVar

from attrs import frozen

from ...machine import (
    GF,
    Registers,
    Routine,
    Shared,
    Tape,
    bits,
    branch,
    expect,
    function,
    is_residue,
    subroutine,
    variable,
)
from ...machine.blocks.structure import Procedure
from ...machine.errors import DefinitionError
from ...machine.words import Interval, Operand, Variable, cell_width, interval_of
from .amounts import Amount, between, percent, ratio
from .dense_program import BLOCK, dense_healing
from .facts import Derived, Facts

PACKINGS = ("standard", "dense")


@frozen
class Grouping:
    """How `count` registers are spread over groups."""

    count: int
    spread: ClassVar[int] = 8  # the cells for each register

    @property
    def link_bits(self) -> int:
        """The appendix's log M. It is never 0, and that many bits can name any group or none."""
        return max(1, self.count.bit_length())

    @property
    def per_group(self) -> int:
        return self.link_bits

    @property
    def group_size(self) -> int:
        return self.spread * self.per_group

    @property
    def groups(self) -> int:
        return -(-self.count // self.per_group)

    @property
    def cells(self) -> int:
        return self.group_size * self.groups

    def tape_bits(self, modulus: int) -> int:
        return self.cells * cell_width(modulus)


@frozen
class DenseGrouping(Grouping):
    """Groups of 5k registers, for the least k at which a link of k + 1 bits can name them all."""

    spread: ClassVar[int] = 3

    @cached_property
    def link_bits(self) -> int:
        def is_enough(k: int) -> bool:
            return BLOCK * k * ((2 << k) - 1) >= self.count

        return 1 + bisect_left(range(self.count.bit_length()), True, key=is_enough)

    @property
    def per_group(self) -> int:
        return BLOCK * (self.link_bits - 1)


def grouping_of(count: int, modulus: Interval, packing: str) -> Grouping | None:
    """None stands for a cell for each register, where any bits are a residue."""
    if packing == "standard":
        return Grouping(count)
    if modulus.low == modulus.high and modulus.high.bit_count() == 1:
        return None
    return min(DenseGrouping(count), Grouping(count), key=lambda grouping: grouping.cells)


@frozen(eq=False)
class Bank(Registers):
    """Registers that can be used inside `with bank.prepared():`, whatever the tape holds."""

    prepared: Routine = None  # type: ignore[assignment]
    grouping: Grouping | None = None


def allocate(count: int, modulus: Operand, packing: str = "standard") -> Bank:
    """Borrows `count` registers on the catalytic tape, and returns them as `Registers`.

    After `r = allocate(2, 101)`, a routine uses `r[0]` and `r[1]` inside `with r.prepared():`. The
    modulus is a number, a shared word, or `GF(2**k)` for the elements of that field.

    A register of w bits borrows about 8w. With `packing="dense"` it borrows about 3w, or exactly w
    if the modulus is a constant power of two. A field's element always borrows just its bits.
    """
    if not isinstance(count, int) or count < 1:
        raise DefinitionError(f"allocate needs at least one register, not {count!r}")
    if not isinstance(modulus, int | Variable):
        raise DefinitionError(f"a modulus is a shared word or a number from 2 up, not {modulus!r}")
    if packing not in PACKINGS:
        raise DefinitionError(f"the packing is {' or '.join(PACKINGS)}, not {packing!r}")
    if isinstance(modulus, GF):
        return Bank(Tape(count * cell_width(modulus)), modulus, count, None, _nothing_to_prepare)
    moduli = interval_of(modulus)
    if not (grouping := grouping_of(count, moduli, packing)):
        return _side_by_side(count, moduli.high)
    tape = Tape(grouping.tape_bits(moduli.high))
    cells = Registers(tape, modulus, grouping.cells)
    per_group, group_size = grouping.per_group, grouping.group_size
    probes, hits = _scanning(grouping, max(2, moduli.low))

    @function
    def locate(register: Annotated[int, range(count)]) -> int:
        """The cell that holds a register."""
        start = register // per_group * group_size
        skip = variable(range(per_group), register % per_group)
        for cell in range(start, start + group_size):
            expect(turns=probes)
            if is_residue(cells[cell]):
                expect(share=hits)
                if skip == 0:
                    return cell
                skip -= 1
        assert False, "this register has no cell: use it inside `with registers.prepared():`"  # noqa: B011

    return Bank(tape, modulus, count, locate, _preparation(grouping, cells), grouping)


def _side_by_side(count: int, modulus: int) -> Bank:
    cells = Registers(Tape(count * cell_width(modulus)), modulus, count)

    @subroutine
    def prepare() -> None:
        """Any bits are residues. Reaching the last cell lets the meter count all the registers."""
        assert is_residue(cells[count - 1])

    return Bank(cells.tape, modulus, count, None, prepare)


@subroutine(name="prepare")
def _nothing_to_prepare() -> None:
    """Any k bits are an element of GF(2^k)."""


def _scanning(grouping: Grouping, p: int) -> tuple[Derived, Derived]:
    """The cells that a scan looks at, and the share of those passed that hold a residue."""
    per_group, group_size = grouping.per_group, grouping.group_size

    def probes(_: Procedure, facts: Facts) -> Amount:
        residues = facts.quantities.get("residues") or residue_share(p)
        return between(1, group_size, Fraction(per_group + 1, 2) / residues)

    def hits(procedure: Procedure, facts: Facts) -> Amount:
        # However many cells are passed, fewer than `per_group` of them hold residues.
        skipped = Fraction(per_group - 1, 2) / (probes(procedure, facts).expected - 1 or 1)
        return Amount(0, skipped, ratio(per_group - 1, group_size - 1))

    return probes, hits


def residue_share(p: int) -> int | Fraction:
    """Of random cells."""
    return ratio((p << 10) >> cell_width(p), 1 << 10)


def _preparation(grouping: Grouping, cells: Registers) -> Routine:
    """The pre-processing phase. Its derived inverse is the post-processing phase."""
    p, per_group, group_size = cells.modulus, grouping.per_group, grouping.group_size
    # One more than the number of the last group healed, and 0 for none.
    work = Shared(unhealthy_list=bits(grouping.link_bits))

    @function
    def top_bit(cell: int) -> int:
        """The address of a cell's most significant bit."""
        return (cell + 1) * (p - 1).bit_length() - 1  # type: ignore[operator]

    @function
    def is_unhealthy(group: int) -> bool:
        residues = variable(range(group_size + 1))
        for cell in range(group * group_size, (group + 1) * group_size):
            residues += is_residue(cells[cell])
        return residues < per_group

    healing = dense_healing if isinstance(grouping, DenseGrouping) else _standard_healing
    heal = healing(grouping.link_bits, cells.tape, top_bit, work)

    @subroutine
    def prepare() -> None:
        for group in range(grouping.groups):
            # Unchecked, so that registers left changed reach the halt, which names their bits.
            if branch(is_unhealthy(group), work.unhealthy_list == group + 1, checked=False):
                expect(share=percent(0))
                heal(group)

    return prepare


def _standard_healing(log_m: int, tape: Tape, top_bit: Routine, work: Shared) -> Routine:
    group_size = 8 * log_m

    @subroutine
    def heal(group: int) -> None:
        """Makes room for registers in a group with too few residues, by compressing it."""
        # Most top bits are 1. Clearing them in the first quarter makes room for the registers.
        for cell in range(group * group_size, group * group_size + 2 * log_m):
            tape[top_bit(cell)] ^= 1

        # Take the other 6L top bits off the tape in triples. Fewer than L triples are not 111.
        rest = group * group_size + 2 * log_m
        indicators = variable(bits(2 * log_m))
        explicit = variable(bits(3 * log_m))
        for t in range(2 * log_m):
            zeros = variable(bits(3))
            for k in range(3):
                at = top_bit(rest + 3 * t + k)
                zeros ^= (tape[at] ^ 1) << k
                tape[at] ^= zeros >> k & 1 ^ 1
            if branch(before=zeros != 0, after=indicators >> t & 1):
                indicators ^= 1 << t
                explicit *= 8
                explicit += zeros
                zeros -= explicit & 7

        # Those bits are now 0. Move in the compressed form, and the link to the previous group.
        for k in range(2 * log_m):
            at = top_bit(rest + k)
            tape[at] ^= indicators >> k & 1
            indicators ^= tape[at] << k
        for k in range(3 * log_m):
            at = top_bit(rest + 2 * log_m + k)
            tape[at] ^= explicit >> k & 1
            explicit ^= tape[at] << k
        for k in range(log_m):
            at = top_bit(rest + 5 * log_m + k)
            tape[at] ^= work.unhealthy_list >> k & 1
            work.unhealthy_list ^= tape[at] << k
        work.unhealthy_list += group + 1

    return heal
