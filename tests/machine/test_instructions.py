"""The records of the instructions, against the manual and against assembled programs."""

import pickle
import re
from pathlib import Path
from typing import get_args

import pytest

from catalytic import GF, InputError, driver, evaluate_formula, function, output, run
from catalytic.machine.instructions import Comparison, Op
from catalytic.programs.catalog import NAMES, problem_named

OPS = [op for kind in get_args(Op) for op in kind]
MANUAL = (Path(__file__).parents[2] / "docs" / "machine.md").read_text("utf-8")


def documented(text):
    rows = text.partition("| instruction | effect |")[2].partition("\n\n")[0].splitlines()[2:]
    for row in rows:
        names, _, inverses, cost = (cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1])
        names, inverses = (re.findall(r"`(\w+)`", cell) for cell in (names, inverses))
        for name, inverse in zip(names, inverses or ["None"] * len(names), strict=True):
            yield name, inverse, cost.replace("\\", "")


def test_the_manuals_table_has_each_records_inverse_and_cost():
    records = sorted((str(op), str(op.inverse), op.cost.text) for op in OPS)
    assert sorted(documented(MANUAL)) == records
    assert sorted(documented(MANUAL.replace("| 2k² |", "| k² |"))) != records


def test_records_pair_up_and_survive_pickling():
    assert all(op.inverse.inverse is op for op in OPS if op.value.inverse)
    assert [str(test.opposite) for test in Comparison] == ["ne", "eq", "ge", "lt", "gt", "le"]
    assert pickle.loads(pickle.dumps(OPS)) == OPS


@pytest.mark.parametrize("name", NAMES)
def test_instructions_have_the_operands_of_their_records(name):
    for i in problem_named(name).plan(3).program.instructions:
        assert len(i.operands) == len(i.op.operands) or i.op.operands[-1].endswith("*")


def test_a_field_is_not_taken_for_its_order():
    values = {"x": 3, "y": 7}
    assert evaluate_formula("x * y + x", values, modulus=8).answer == 0
    with pytest.raises(InputError, match=r"whole number, at least 2, not GF\(8\)"):
        evaluate_formula("x * y + x", values, modulus=GF(8))

    @function
    def kind_of(moduli):
        return kinds[moduli[0] is field]

    field, kinds = GF(8), (1, 2)
    plain, in_field = (8,), (field,)

    @driver
    def main():
        output(kind_of(plain))
        output(kind_of(in_field))

    assert run(main, engine="reference").answer == [1, 2]
