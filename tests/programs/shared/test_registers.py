"""The appendix: registers mod p on arbitrary bits."""

import random

import pytest
from counting_registers import counting_program
from hypothesis import given, settings
from hypothesis import strategies as st

from catalytic import Fault, Machine, NotRestored, Shared, allocate, driver, output
from catalytic.programs.shared.registers_program import Grouping


def tape_with(residues, count, p, rng):
    """A tape whose groups have these numbers of residues, and its registers by the appendix."""
    size, w = Grouping(count).per_group, (p - 1).bit_length()
    cells, registers = [], []
    for wanted in residues:
        group = [
            rng.randrange(p) if k < wanted else rng.randrange(p, 2**w) for k in range(8 * size)
        ]
        rng.shuffle(group)
        cells += group
        if wanted < size:
            group = [cell ^ 1 << w - 1 for cell in group[: 2 * size]]
        registers += [cell for cell in group if cell < p][:size]
    number = sum(cell << w * k for k, cell in enumerate(cells))
    return number.to_bytes(len(cells) * w // 8, "little"), registers[:count]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.sampled_from([(1, 3), (2, 5), (7, 17), (20, 127), (33, 257)]), st.data())
def test_registers_are_independent_and_the_tape_comes_back(sizes, data):
    count, p = sizes
    grouping = Grouping(count)
    near_the_threshold = st.integers(0, grouping.per_group + 1) | st.just(8 * grouping.per_group)
    residues = [data.draw(near_the_threshold) for _ in range(grouping.groups)]
    tape, registers = tape_with(residues, count, p, random.Random(data.draw(st.integers(0, 99))))

    machine = Machine(counting_program(count, p), tape=tape).run()
    assert list(machine.output) == registers + [(v + k + 1) % p for k, v in enumerate(registers)]
    assert machine.tape == tape
    meters = machine.meters()
    assert meters.routines["heal"].calls == 2 * sum(n < grouping.per_group for n in residues)
    assert meters.catalytic_bits == 8 * grouping.per_group * grouping.groups * (p - 1).bit_length()


def test_the_mixed_tape_has_both_kinds_of_group():
    meters = [
        Machine(counting_program(33, 257), tape="mixed", seed=s).run().meters() for s in range(8)
    ]
    assert all(0 < m.routines["heal"].calls < 2 * Grouping(33).groups for m in meters)


@pytest.mark.parametrize("tape", ["random", "zeros", "ones", "mixed"])
def test_the_cell_width_follows_the_modulus(tape):
    work = Shared(p=range(2, 300))
    r = allocate(5, work.p)

    @driver
    def main():
        for p in range(2, 300, 9):
            work.p = p
            with r.prepared():
                before = r[4]
                r[4] += 1000
                output((r[4] - before) % p)
                r[4] -= 1000

    assert list(Machine(main, tape=tape).run().output) == [1000 % p for p in range(2, 300, 9)]


@pytest.mark.parametrize("count", [1, 2, 9])
@pytest.mark.parametrize("tape", ["random", "zeros", "ones", "mixed"])
def test_registers_left_changed_are_reported_as_such(count, tape):
    r = allocate(count, 101)

    @driver
    def main():
        with r.prepared():
            for k in range(count):
                r[k] += 1

    with pytest.raises(NotRestored):
        Machine(main, tape=tape, engine="reference").run()


def test_an_unprepared_register_is_a_fault_on_a_hostile_tape():
    r = allocate(3, 101)

    @driver
    def main():
        output(r[0])

    with pytest.raises(Fault, match=r"prepared\(\)"):
        Machine(main, tape="ones", engine="reference").run()
