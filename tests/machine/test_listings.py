"""What papers' listings use, and the messages for a newcomer's mistakes."""

import runpy
import subprocess
import sys

import numpy as np
import pytest
from generated_programs import load
from IPython.core.interactiveshell import InteractiveShell

import catalytic
from catalytic import DefinitionError, Fault, Machine
from catalytic.analysis import predict

TAPES = ("zeros", "ones", "random")


def run(source, names=None, **options):
    return catalytic.run(load(source, **names or {})["main"], engine="reference", **options)


def test_a_table_counts_once_in_the_size_of_the_program():
    source = "@driver\ndef main():\n    for k in range(len(T)):\n        output(T[k] + T[0 * k])\n"
    small, large = (run(source, {"T": np.arange(5, 5 + n)}) for n in (4, 1004))
    assert small.answer == [10, 11, 12, 13]
    assert large.instructions - small.instructions == 1000
    assert (small.input_bits, small.jumps, large.address_bits) == (0, 8, 14)
    main = load(source, T=tuple(range(50)))["main"]
    assert predict(lambda n: main, 1).instructions == small.instructions + 46
    assert "table T:6 = [0, 1, 2," in catalytic.disassemble(main)


@pytest.mark.parametrize("item", ["T[k][k]", "T[k - 1][0]", "T[0, k]", "T[1][k]"])
def test_an_index_outside_a_table_is_a_fault(item):
    source = f"@driver\ndef main():\n    for k in range(3):\n        output({item})\n"
    with pytest.raises(Fault, match="bad index"):
        run(source, {"T": [[1, 2], [3, 4], [5, 6]]})


def test_loops_run_over_reversed_ranges_and_lists():
    loops = [
        "reversed(R)",
        "R",
        "reversed(T)",
        "reversed(reversed(range(2)))",
        "reversed(range(0))",
    ]
    source = "@driver\ndef main():\n" + "".join(
        f"    for k in {x}:\n        output(k)\n" for x in loops
    )
    assert run(source, {"R": range(1, 9, 3), "T": [5, 3]}).answer == [7, 4, 1, 1, 4, 7, 3, 5, 0, 1]


def test_pow_is_metered_and_predicted_as_a_routine():
    source = "@driver\ndef main():\n    for k in range(1, 9):\n        output(pow(k, k - 5, 101))\n"
    result = run(source)
    assert result.answer == [pow(k, k - 5, 101) for k in range(1, 9)]
    assert (result.routines["pow"].calls, result.routines["euclid"].calls) == (8, 4)
    assert result.steps in predict(lambda n: load(source)["main"], 1).steps


@pytest.mark.parametrize(
    ("text", "reason"), [("pow(k, -1, 6)", "no inverse"), ("3 ** (2 - k)", "negative exponent")]
)
def test_a_fault_in_the_library_names_the_users_line(text, reason):
    with pytest.raises(Fault, match=f"line 4: .*{reason}") as fault:
        run(f"@driver\ndef main():\n    for k in range(1, 4):\n        output({text})\n")
    assert text in str(fault.value)


NAMED = """
def build():
    r = allocate(2, 101)
    x, y = r[0], r[1]
    @subroutine
    def mix():
        {}
        x += y
        y *= 2
        x, y = y, x
    @driver
    def main():
        with r.prepared():
            a, b = x, y
            with mix():
                output((x - 2 * b) % 101)
                output((y - a - b) % 101)
    return main
main = build()
"""


@pytest.mark.parametrize("first", ["pass", "nonlocal x, y"])
def test_registers_may_be_named_outside_a_routine(first):
    in_a_file = "\n".join(line[4:] for line in NAMED.splitlines()[2:-2]).format("pass")
    for source in (NAMED.format(first), in_a_file):
        assert run(source).answer == [0, 0]


@pytest.mark.parametrize(
    ("first", "reason"),
    [("x = x + y", "would make a new `x`"), ("z += 1", "`z` cannot change: it is no register")],
)
def test_a_name_that_is_not_the_register_is_explained(first, reason):
    with pytest.raises(DefinitionError, match=f"line 7: .*{reason}"):
        load(NAMED.format(first))


@pytest.mark.parametrize(
    ("guard", "deeper", "leaves"), [("u >= 16", "2 * u + k", 16), ("u == 5", "u + 1", 16)]
)
def test_a_recursion_that_counts_up_gets_the_width_that_it_needs(guard, deeper, leaves):
    source = f"""
work = Shared(leaves=range(99))
@subroutine
def visit(u: int):
    if {guard}:
        work.leaves += 1
    else:
        for k in range(2):
            visit({deeper})
@driver
def main():
    visit(1)
    output(work.leaves)
"""
    assert run(source).answer == [leaves]
    with pytest.raises(Fault, match="a recursion needs its range stated"):
        run(source.replace(guard, "work.leaves > u").replace("work.leaves += 1", "pass"))


USES = """
r = allocate(2, {p})
@subroutine
def bump():
    r[0] += 1  # here
@driver
def look(inside: bool):
    if inside:
        output(r[1] < {p})
@driver
def main():
{body}
"""


@pytest.mark.parametrize(
    "body",
    [
        "    with bump():\n        pass",
        "    with r.prepared(), bump():\n        pass\n    bump()\n    inverse(bump)()",
        "    r.prepared()\n    inverse(r.prepared)()\n    if r[0]:  # here\n        pass",
    ],
)
@pytest.mark.parametrize("engine", ["reference", "quick", "native"])
def test_a_register_outside_prepared_is_a_fault_on_every_tape(body, engine):
    main = load(USES.format(p=101, body=body))["main"]
    for tape in TAPES:
        with pytest.raises(Fault, match=r"outside `with r.prepared\(\):`.*\n.*# here"):
            Machine(main, tape=tape, engine=engine).run()
    assert "cread" in catalytic.disassemble(main) or "cadd" in catalytic.disassemble(main)


@pytest.mark.parametrize(
    ("p", "body"),
    [
        (8, "    with bump():\n        look(True)"),
        (101, "    look(False)\n    with r.prepared():\n        look(True)"),
        (
            101,
            "    for k in range(3):\n        if k == 0:\n            r.prepared()\n"
            "        look(k == 1)\n    inverse(r.prepared)()",
        ),
    ],
)
def test_right_uses_of_registers_are_not_blamed(p, body):
    assert [run(USES.format(p=p, body=body), tape=tape).answer for tape in TAPES] == [[1]] * 3


def test_a_use_that_only_the_run_shows_names_the_users_line():
    body = "    look(True)\n    with r.prepared():\n        look(True)"
    with pytest.raises(Fault, match=r"line 9: .*prepared\(\)"):
        run(USES.format(p=101, body=body), tape="ones")


def test_a_value_returned_from_main_is_explained():
    with pytest.raises(DefinitionError, match=r"line 3: .*main returns goes nowhere.*output"):
        run("@driver\ndef main():\n    return 5\n")
    with pytest.warns(UserWarning, match="line 4: .*goes nowhere"):
        assert run("@driver\ndef main():\n    output(1)\n    return 0\n").answer == [1]


@pytest.mark.parametrize(
    ("second", "reason"),
    [
        ("7", "second modulus, 7, and .*line 4 uses 8"),
        ("GF(8)", r"second modulus, GF\(8\)"),
        ("8", "second tape"),
    ],
)
def test_a_second_modulus_names_both_lines(second, reason):
    source = f"r, s = allocate(1, 8), allocate(1, {second})\n@driver\ndef main():\n"
    source += "    with r.prepared():\n        output(r[0])\n    output(s[0])\n"
    with pytest.raises(DefinitionError, match=f"line 6: .*{reason}"):
        run(source)


def test_a_refusal_in_a_notebook_is_a_few_lines():
    shell, shown = InteractiveShell(), []
    shell._showtraceback = lambda kind, error, lines: shown.extend(lines)
    shell.run_cell("from catalytic import *\n@subroutine\ndef f(x: Register):\n    x += x\n")
    assert len(shown) == 2 and "line 4: f cannot be inverted" in shown[0] and "x += x" in shown[1]


TYPED = """from catalytic import *
@function
def double(x):
    return 2 * x

@driver
def main():
    output(double(21))

print("the answer is", run(main, engine="reference").answer)
"""


def test_routines_typed_at_pythons_own_prompt():
    done = subprocess.run([sys.executable, "-i"], input=TYPED, capture_output=True, text=True)
    if sys.version_info >= (3, 13):
        assert "the answer is [42]" in done.stdout
    else:
        assert "keeps what is typed at its prompt only from version 3.13" in done.stderr


def test_a_file_that_changed_after_its_import_gives_no_other_routine(tmp_path):
    text = "def program():\n    @driver\n    def {}():\n        output(1)\n    return main\n"
    (file := tmp_path / "edited.py").write_text(text.format("main"))
    program = runpy.run_path(str(file), {"driver": catalytic.driver, "output": catalytic.output})[
        "program"
    ]
    file.write_text(text.format("another"))
    with pytest.raises(DefinitionError, match="line 2 no longer defines main"):
        program()
