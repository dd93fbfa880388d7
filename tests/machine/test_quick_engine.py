"""What the quick engine caches or leaves out must never show. Generated programs test the rest."""

import json
import random
import subprocess
import sys

import pytest
from generated_programs import load

from catalytic import CatalyticError, Machine, debug
from catalytic.analysis.measure import start
from catalytic.machine import Limits, assemble
from catalytic.machine.quick.translation import translated
from catalytic.machine.state import initial_state
from catalytic.programs.catalog import NAMES, problem_named
from catalytic.viewer.page import record

HEAD = """
work = Shared(p=range(5, 8), offset=range(3))
tape = Tape(3 * 8)
cells = Registers(tape, work.p, 8)

@function
def first_residue(k: Annotated[int, range(2)]):
    for cell in range(4 * k + work.offset, 4 * k + 4):
        if is_residue(cells[cell]):
            return cell
    return 0

@function
def wrapped(k: Annotated[int, range(2)]):
    return (first_residue(k) * 3 + first_residue(1 - k) * 5) % 7 + k

@driver
def deeper(n: Annotated[int, range(2000)]):
    if n:
        deeper(n - 1)
    output(wrapped(1))

@driver
def main():
    for turn in range(60):
        output(first_residue(turn & 1) + wrapped(1))
"""
SHEARS = """
r = allocate(2, 101)

@subroutine
def shear(out: Register, x: Register):
    for k in range(9):
        out += k * x + 1

@subroutine
def shears():
    for turn in range(40):
        shear(r[turn & 1], r[1 - turn % 2])

@driver
def main():
    with r.prepared(), shears():
        output(0)
"""
CELLS = [6, 5, 1, 2, 7, 7, 2, 1]


def packed(cells):
    return sum(cell << 3 * k for k, cell in enumerate(cells)).to_bytes(3, "little")


def ended(machine, until=None):
    try:
        machine.run(until)
    except CatalyticError as error:
        return str(error), machine.state
    return "", machine.state


@pytest.mark.parametrize(
    ("midway", "limits"),
    [
        ("tape[2] ^= 1", Limits()),
        ("work.p = 7", Limits()),
        ("work.offset = 2\n            work.p = 6", Limits()),
        ("cells[2] += 3\n            work.p = 7\n            cells[2] += 2; work.p = 5", Limits()),
        ("deeper(300)", Limits()),
        ("deeper(300)", Limits(work_bits=2000)),
        ("deeper(996)", Limits()),  # the last frame that fits
        ("deeper(997)", Limits()),
        ("cells[2], cells[4] = cells[4], cells[2]", Limits()),
        ("cells[7] *= turn - 30", Limits()),
    ],
)
def test_a_cache_holds_only_while_a_call_would_go_the_same_way(midway, limits):
    program = assemble(load(f"{HEAD}        if turn == 30:\n            {midway}\n")["main"])
    assert {code.name for code in translated(program).cached} == {"first_residue", "wrapped"}
    options = {"tape": packed(CELLS), "limits": limits}
    quick, slow = (Machine(program, engine=e, **options) for e in ("quick", "reference"))
    assert ended(quick) == ended(slow)


def test_one_engine_serves_any_state_of_any_tape():
    program = assemble(load(HEAD)["main"])
    machine = Machine(program, engine="quick")
    for cells in CELLS, CELLS, [0] * 8, CELLS[::-1]:
        machine.initial_tape, slow = packed(cells), Machine(program, tape=packed(cells))
        slow.engine, machine.state = "reference", initial_state(program, packed(cells))
        assert ended(machine) == ended(slow)
    # These two have reached the same cells and heights, and differ only in their residues.
    for cells in [7, 7, 7, 1] * 2, [7, 7, 7, 1, 7, 7, 7, 7]:
        slow = Machine(program, tape=packed(cells), engine="reference").run(500)
        machine.initial_tape, machine.state = slow.initial_tape, slow.state.copy()
        assert ended(machine) == ended(slow)


def test_loops_may_be_nested_deeper_than_the_translation_nests_them():
    turns = [2 if k % 3 == 0 or k > 14 else 1 for k in range(19)]
    loops = "".join(f"{' ' * (k + 1)}for i{k} in range({n}):\n" for k, n in enumerate(turns))
    program = assemble(load(f"@driver\ndef main():\n{loops}{' ' * 20}output(i0 + i18)")["main"])
    assert ended(Machine(program, engine="quick")) == ended(Machine(program, engine="reference"))


@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [
        (problem, algorithm)
        for problem in map(problem_named, NAMES)
        for algorithm in problem.algorithms or [None]
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_the_built_in_programs_agree_with_the_reference_engine(problem, algorithm):
    """It is too slow for whole runs, so it repeats a stretch after each long one."""
    generator = random.Random(f"{problem.name} {algorithm}")
    options = {"algorithm": algorithm} if algorithm else {}
    job = problem.sampled(3, generator, problem.families[0], **options)
    how = {"tape": generator.choice(["mixed", "ones", "random"]), "seed": 1}
    quick, slow = (start(job, engine=engine, **how) for engine in ("quick", "reference"))
    for _ in range(3):
        until = quick.steps + generator.randrange(4000, 9000)
        assert ended(quick, until) == ended(slow, until)
        slow.state = quick.run(until + 100_000).state.copy()


def test_a_whole_run_of_the_paper_has_the_native_engines_state():
    job = problem_named("edit-distance").job("cat", "cut", classes=2)
    quick, native = (start(job, engine=e, tape="mixed").run() for e in ("quick", "native"))
    assert quick.state == native.state and quick.halted


def test_without_llvmlite_it_is_chosen_by_itself():
    hidden = "import sys; sys.modules['llvmlite'] = None; from catalytic.cli import main; main()"

    def run(*arguments):
        command = [sys.executable, "-c", hidden, "run", "edit-distance", *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    result = json.loads(run("cat", "cut", "--json").stdout)
    assert (result["answer"], result["engine"]) == (1, "quick")
    assert "on the quick engine" in run("a" * 16, "b" * 16).stderr


@pytest.mark.parametrize(
    "job",
    [
        ("edit-distance", "cat", "cut"),
        ("stconn", [(0, 1), (1, 2), (2, 3)], 0, 3),
        (load(SHEARS)["main"],),
    ],
    ids=lambda job: str(job[0]),
)
def test_symbols_are_those_of_the_native_engine(job):
    quick, native = (debug(*job, engine=engine, seed=1) for engine in ("quick", "native"))
    end, seen = native.seek(10**9).steps, set()
    for share in 0.21, 0.22, 0.5, 0.83, 0.4:
        forms = [dict(own.seek(int(share * end)).symbols) for own in (quick, native)]
        assert forms[0] == forms[1] and not any(form.note for form in forms[0].values())
        seen.add(str(forms[0]))
    assert len(seen) > 3


def test_a_page_is_that_of_the_native_engine():
    main = load(SHEARS)["main"]
    quick, native = (record(debug(main, engine=e), depth=1) for e in ("quick", "native"))
    assert quick == native
