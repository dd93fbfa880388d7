"""Dense registers: the last remark of the appendix."""

import json
import random

import pytest
from command_line import in_process
from counting_registers import counting_program
from hypothesis import given, settings
from hypothesis import strategies as st

from catalytic import Fault, Machine, NotRestored, Shared, allocate, driver, output
from catalytic.analysis import predict
from catalytic.analysis.measure import measure
from catalytic.analysis.predictions.crossover import tape_bits
from catalytic.machine import DefinitionError, InputError
from catalytic.programs.catalog import NAMES, problem_named
from catalytic.programs.shared.registers_program import DenseGrouping


def counted(count, p, tape):
    machine = Machine(counting_program(count, p, "dense"), tape=tape).run()
    before, after = list(machine.output)[:count], list(machine.output)[count:]
    assert after == [(value + k + 1) % p for k, value in enumerate(before)]
    assert all(value < p for value in before)
    return machine


def packed(cells, w):
    number = sum(cell << w * k for k, cell in enumerate(cells))
    return number.to_bytes(-(-len(cells) * w // 8), "little")


def test_every_unhealthy_group_of_15_cells_takes_up_the_longest_link():
    """Mod 3, the cells 3 and 0 differ in being residues. The third group links to the second."""
    patterns = [x for x in range(1 << 15) if x.bit_count() < 5]
    for pattern in patterns:
        cells = [0 if pattern >> k & 1 else 3 for k in range(15)]
        machine = counted(15, 3, packed(cells * 3, 2))
    assert len(patterns) == 1941 and machine.meters().routines["heal"].calls == 6


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.sampled_from([(2, 5), (16, 3), (70, 17), (225, 257)]), st.data())
def test_groups_near_the_threshold_with_their_zeros_in_clusters(sizes, data):
    count, p = sizes
    grouping, w = DenseGrouping(count), (p - 1).bit_length()
    rng, cells, unhealthy = random.Random(data.draw(st.integers(0, 999))), [], 0
    cluster = data.draw(st.integers(1, 5))  # the residues in each block that has any
    for _ in range(grouping.groups):
        places = [
            block + k
            for block in rng.sample(range(0, grouping.group_size, 5), grouping.group_size // 5)
            for k in rng.sample(range(5), cluster)
        ][: grouping.per_group + rng.choice([-2, -1, -1, -1, 0])]
        unhealthy += len(places) < grouping.per_group
        cells += [
            rng.randrange(p) if k in places else rng.randrange(p, 2**w)
            for k in range(grouping.group_size)
        ]
    meters = counted(count, p, packed(cells, w)).meters()
    assert meters.routines["heal"].calls == 2 * unhealthy
    assert meters.catalytic_bits == len(cells) * w


def test_it_takes_three_cells_a_register_and_never_more_than_the_standard():
    for count in [1, 2, 3, 6, 15, 16, 70, 71, 225, 226, 1000, 10**6, 2**100]:
        dense, standard = (allocate(count, 101, way).tape.length for way in ("dense", "standard"))
        assert dense <= min(standard, 7 * 3 * (count + 5 * count.bit_length()))
    assert allocate(1000, 101, "dense").tape.length == 3 * 7 * 1000


@pytest.mark.parametrize("tape", ["random", "ones"])
def test_mod_a_power_of_two_a_register_takes_its_bits(tape):
    assert counted(11, 8, tape).meters().catalytic_bits == 33


@pytest.mark.parametrize("tape", ["random", "ones", "mixed"])
def test_a_modulus_that_changes(tape):
    work = Shared(p=range(2, 300))
    r = allocate(17, work.p, packing="dense")

    @driver
    def main():
        for p in range(2, 300, 14):
            work.p = p
            with r.prepared():
                before = r[16]
                r[16] += 1000
                output((r[16] - before) % p)
                r[16] -= 1000

    assert list(Machine(main, tape=tape).run().output) == [1000 % p for p in range(2, 300, 14)]


@pytest.mark.parametrize("tape", ["random", "ones", "mixed"])
@pytest.mark.parametrize("added", [1, 40, 90])
def test_registers_left_changed_are_named_as_the_cause(tape, added):
    r = allocate(20, 101, packing="dense")

    @driver
    def main():
        with r.prepared():
            for k in range(20):
                r[k] += added

    with pytest.raises((NotRestored, Fault)) as caught:
        Machine(main, tape=tape, engine="reference").run()
    assert caught.type is NotRestored or "left changed" in str(caught.value)


CASES = [
    *((name, {}) for name in NAMES),
    ("grid", {"modulus": 16, "classes": 2}),
    ("formula", {"modulus": 256}),
    *(("stconn", {"algorithm": a}) for a in ("cook-pyne", "cook-pyne-linear", "edenhofer")),
]


@pytest.mark.parametrize(("name", "options"), CASES)
def test_each_problem_answers_as_predicted_on_a_hostile_tape(name, options):
    options = {**options, "packing": "dense"}
    job = problem_named(name).sampled(3, random.Random(1), "random", **options)
    result = measure(job, tape="ones", seed=1)
    assert (job.encoding.acceptable or job.solve().__eq__)(result.answer) is True
    prediction = predict(name, 3, **options)
    for meter in ("steps", "work_bits", "catalytic_bits"):
        assert getattr(result, meter) in getattr(prediction, meter)
    standard = problem_named(name).plan(3, **{**options, "packing": "standard"})
    assert job.plan.program.catalytic_bits == tape_bits(job.plan)
    if name not in ("random-walk", "tree-evaluation"):
        assert result.catalytic_bits < 0.7 * standard.program.catalytic_bits


def test_the_flag_gives_a_grid_one_bit_a_register():
    arguments = "run grid --n 15 --classes 8 --modulus 2 --prune --packing dense --json"
    result = json.loads(in_process(*arguments.split()))
    assert result["catalytic_bits"] == result["parameters"]["registers"] == 30


def test_an_unknown_packing_is_refused():
    with pytest.raises(DefinitionError, match="standard or dense"):
        allocate(3, 101, packing="tight")
    for name in NAMES:
        with pytest.raises(InputError, match="standard, dense"):
            predict(name, 3, packing="tight")
