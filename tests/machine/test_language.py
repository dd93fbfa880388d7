"""What the language accepts and means, and what it refuses."""

import textwrap

import pytest
from generated_programs import load

import catalytic
from catalytic import DefinitionError, Machine

HEAD = """\
r = allocate(4, 11)
tape = r.tape
work = Shared(a=bits(8), b=bits(8), xs=Array(3, bits(8)))
given = Input(n=range(9))
TABLE = [4, 5, 6]
@subroutine
def bump():
    work.a += 1
@function
def noisy():
    work.b = 1
    return 1
@function
def double(x):
    return 2 * x
"""


def define(kind, body, parameters="x: Register, y: Register, k: int"):
    return load(f"{HEAD}@{kind}\ndef routine({parameters}):\n{textwrap.indent(body, '    ')}\n")


def answer(body, extra=""):
    source = (
        f"{HEAD}{textwrap.dedent(extra)}\n@driver\ndef main():\n{textwrap.indent(body, '    ')}"
    )
    return catalytic.run(load(source)["main"], {"n": 3}, engine="reference").answer


@pytest.mark.parametrize(
    ("kind", "body", "reason"),
    [
        ("subroutine", "x = y  # here", "overwriting `x` loses its old value"),
        ("subroutine", "r[0] = 0  # here", "overwriting `r\\[0\\]`"),
        ("subroutine", "work.a = 0  # here", "overwriting `work.a`"),
        ("subroutine", "x += x  # here", "`x` is on both sides"),
        ("subroutine", "r[k] -= 2 * r[k] + y  # here", "on both sides"),
        ("subroutine", "work.a ^= double(work.a)  # here", "on both sides"),
        ("subroutine", "x ^= 2  # here", "are \\+=, -=, \\*= and /="),
        ("subroutine", "x *= x  # here", "`x` is on both sides"),
        ("subroutine", "t = r[0]\nt += 1  # here", "`t` is a copy of what `r\\[0\\]` held"),
        ("driver", "t = r[k]\nt = t + 1  # here", "`t` is a copy of what `r\\[k\\]` held"),
        ("subroutine", "x, work.a = work.a, x  # here", "only with another register"),
        ("subroutine", "tape[0, 2], tape[4] = tape[4], tape[0, 2]  # here", "one width"),
        (
            "subroutine",
            "work.a, work.xs[work.a] = work.xs[work.a], work.a  # here",
            "`a` is changed",
        ),
        ("subroutine", "work.a %= 2  # here", "reversible updates of `work.a`"),
        ("subroutine", "tape[0] *= 1  # here", "are \\+=, -= and \\^="),
        ("subroutine", "k += 1  # here", "`k` cannot change"),
        ("subroutine", "if x == 0:  # here\n    x += 1", "the guard reads `x`"),
        ("subroutine", "if work.a:  # here\n    work.a -= 1", "the guard reads `work.a`"),
        ("subroutine", "if work.a:  # here\n    bump()", "the guard reads `a`"),
        ("subroutine", "if work.a:  # here\n    with bump():\n        bump()", "the guard reads"),
        ("subroutine", "for i in range(work.a):  # here\n    bump()", "`a` is changed"),
        ("subroutine", "t = work.a  # here\nbump()\nx += t", "`a` is changed"),
        ("subroutine", "work.xs[0] += k or work.xs[1]  # here", "`xs` is changed"),
        ("subroutine", "x += noisy()  # here", "computing a value here changes `b`"),
        ("subroutine", "x += random_bits(3)  # here", "random bits"),
        ("subroutine", "while k:  # here\n    pass", "`while` leaves no trace"),
        ("subroutine", "if k:\n    return  # here", "`return` leaves no trace"),
        ("subroutine", "double(k)  # here", "not used"),
        ("subroutine", "output(1)  # here", "only a @driver"),
        ("subroutine", "inverse(double)(k)  # here", "only a @subroutine has an inverse"),
        ("subroutine", "bump(1)  # here", "too many positional"),
        ("subroutine", "routine(1, y, k)  # here", "`x` must be a Register"),
        ("subroutine", "routine(x, y, TABLE)  # here", "`k` must be a number"),
        ("function", "x += 1  # here", "changes no catalytic bit"),
        ("function", "bump()  # here", "a function cannot call the subroutine bump"),
        ("function", "return routine(x, y, k)  # here", "must declare its result"),
        ("function", "TABLE[k] = 1  # here", "is a constant"),
        ("function", "return [[1], [2, 3]][k][0]  # here", "all have one length"),
        ("function", "return [0.5][k]  # here", "table of whole numbers"),
        ("function", "row = [[1], [2]][k]  # here", "give all its indices"),
        ("function", "return TABLE[7]  # here", "has no item 7"),
        ("function", "return divmod(k, 7)  # here", "cannot run on the machine"),
        ("function", "return k @ 2  # here", "outside the machine's language"),
        ("function", "return pow(2, -1, 4)  # here", "not invertible"),
        ("function", "return 1.5  # here", "not a whole number"),
        ("function", "return k + 1 // 0  # here", "by zero"),
        ("function", "return 1 << (k << 30)  # here", "shift can be enormous"),
        ("function", "return work.missing  # here", "has no `missing`"),
        ("function", "return k[0]  # here", "cannot be indexed"),
        ("function", "t = k\nt = t + 1  # here", "variable\\(range"),
        ("function", "t = variable(5)  # here", "non-empty range"),
        ("function", "if k:\n    t = 1\nreturn t  # here", "has no value here"),
        ("function", "for k in range(3):  # here\n    pass", "already in use"),
        ("function", "for i in 3:  # here\n    pass", "range.* or a tuple"),
        ("function", "for i in range(0, 3, 0):  # here\n    pass", "write range"),
        ("function", "for i in (1, 2):\n    break  # here", "cannot leave"),
        ("function", "given.n = 1  # here", "read-only"),
        ("function", "import math  # here", "outside the machine's language"),
        ("driver", "r[0] = 1  # here", "destroy borrowed data"),
        ("driver", "r.tape[k] = 1  # here", r"`r.tape\[k\] \^= value` writes a value"),
        ("function", "return all(i for i in range(k))  # here", "`for k in .* `if not test: "),
        ("function", "return sum(TABLE)  # here", "total \\+= term"),
        ("driver", "x += x  # here", "on both sides"),
        ("driver", "with bump():\n    return  # here", "skip the undoing"),
        ("driver", "with double(1):  # here\n    pass", "takes a call of a subroutine"),
        ("driver", "with bump() as b:  # here\n    pass", "no value to name"),
        ("driver", "output(bump())  # here", "has no value"),
    ],
)
def test_a_bad_routine_is_refused_at_its_definition_with_line_and_reason(kind, body, reason):
    with pytest.raises(DefinitionError, match=reason) as refusal:
        define(kind, body)
    offset = next(k for k, line in enumerate(body.splitlines()) if "# here" in line)
    assert f"line {HEAD.count(chr(10)) + 3 + offset}:" in str(refusal.value)
    assert str(refusal.value).endswith("# here")


def test_unannotated_parameters_do_not_hide_a_refusal():
    for body in ("a += a", "a = b", "if a:\n    a += b"):
        with pytest.raises(DefinitionError, match="cannot be inverted"):
            define("subroutine", body, "a, b")


def test_what_depends_on_an_argument_routine_is_refused_at_assembly():
    extra = """
    @subroutine
    def guarded(base: Routine):
        if work.a == 0:
            base()
    """
    with pytest.raises(DefinitionError, match=r"the guard reads `a`"):
        answer("guarded(bump)", extra)


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("output(missing)", "`missing` is not defined"),
        ("other[0] ^= 1\ntape[0] ^= 1", "one catalytic tape"),
        ("output(given.n + twin.n)", "both named `n`"),
    ],
)
def test_a_program_that_does_not_fit_together_is_refused(body, reason):
    with pytest.raises(DefinitionError, match=reason):
        answer(body, "other = Tape(8)\ntwin = Input(n=range(2))")


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("bump()", "runs on the machine, not in Python"),
        ("output(1)", "use it inside a routine"),
        ("work.a = 1", "only a routine can change it"),
        ("Shared(x=5)", "non-empty range"),
        ("Shared(x=Array(-1, bits(1)))", "at least 0"),
        ("allocate(0, 7)", "at least one register"),
        ("allocate(3, 1)", "from 2 up"),
        ("allocate(3, 7.0)", "from 2 up"),
        ("r.vectors(3, 2)", "do not fit"),
        ("subroutine(print)", "plain `def`"),
        ("subroutine(eval('lambda: 0'))", "cannot be found|plain `def`"),
        ("@driver\ndef f(*k):\n    pass", "no \\*arguments"),
        ("@function\ndef f(k: int):\n    if k:\n        return\n    return 1", "must give a value"),
        ("@function\ndef f(k: 'Nothing'):\n    pass", "the annotation `Nothing`"),
        ("Machine(double)", "has parameters"),
        ("Machine(print)", "not a routine"),
    ],
)
def test_misuse_from_python_is_explained(source, reason):
    with pytest.raises(DefinitionError, match=reason):
        load(HEAD + source)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("for i in range(7, 0, -3):\n    output(i)", [7, 4, 1]),
        ("for i in range(given.n, 3):\n    output(i)", []),
        ("work.a = 2\nfor i in range(work.a):\n    work.a = 9\n    output(i)", [0, 1]),
        ("work.xs[work.b] += noisy()\noutput(work.xs[0])", [1]),
        ("work.b = 5\noutput(work.b + noisy() + work.b)", [7]),
        ("work.a, work.b = 3, 4\nwork.a, work.b = work.b, work.a + work.b\noutput(work.b)", [7]),
        (
            "work.xs[0] = 1\nwork.xs[0], work.xs[1] = work.xs[1], work.xs[0]\noutput(work.xs[1])",
            [1],
        ),
        ("work.xs[1] = 2\nwork.xs[1] *= work.xs[1] + 1\noutput(work.xs[1])", [6]),
        ("i, j = given.n, 2\noutput(double(x=i) * j + TABLE[1] + len(work.xs))", [20]),
        ("with bump(), bump():\n    output(work.a)\noutput(work.a)", [2, 0]),
        (
            "for i in range(9):\n    if i == 1:\n        continue\n"
            "    if i == 3:\n        break\n    output(i)",
            [0, 2],
        ),
    ],
)
def test_statements_mean_what_they_mean_in_python(body, expected):
    assert answer(body) == expected


def test_recursive_functions_and_routines_as_arguments():
    extra = """
    @function
    def fibonacci(n: Annotated[int, range(20)]) -> Annotated[int, bits(16)]:
        return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)
    @subroutine
    def thrice(base: Routine):
        for _ in range(3):
            base()
    """
    body = (
        "output(fibonacci(10))\nthrice(bump)\nthrice(bump)\nthrice(inverse(bump))\noutput(work.a)"
    )
    assert answer(body, extra) == [55, 3]


def test_postponed_annotations_see_local_names():
    source = """from __future__ import annotations
def make(n):
    @function
    def f(k: Annotated[int, range(n)]) -> int:
        return k
    @driver
    def main():
        output(f(4))
    return main
"""
    assert Machine(load(source)["make"](5), engine="reference").run().output == (4,)
    with pytest.raises(catalytic.Fault, match=r"`k` holds 0\.\.3"):
        Machine(load(source)["make"](4), engine="reference").run()


def test_the_disassembly_shows_the_derived_inverse():
    extra = "@subroutine\ndef both():\n    work.a += 2\n    work.b ^= work.a\n"
    main = load(f"{HEAD}{extra}@driver\ndef main():\n    with both():\n        pass")["main"]
    backward = catalytic.disassemble(main).split("inverse(both)()  subroutine")[1]
    instructions = [line.split(maxsplit=1)[1] for line in backward.splitlines() if "<-" in line]
    assert instructions == ["xor       @b:8 <- @b, @a", "sub       @a:8 <- @a, 2"]


@pytest.mark.parametrize("call", ["add(work.a)", "inverse(add)(work.a)", "mark(r[work.a])"])
def test_with_undoes_a_call_that_changes_its_own_argument(call):
    extra = f"""
    @subroutine
    def add(k: int):
        work.a += k
    @subroutine
    def mark(x: Register):
        x += 1
        work.a += 1
    @subroutine
    def nothing():
        with {call}:
            pass
    """
    body = "with r.prepared():\n    nothing()\n    output(work.a)\n    inverse(nothing)()"
    assert answer(f"work.a = 2\n{body}\noutput(work.a)", extra) == [2, 2]


def test_a_recursive_call_may_stand_in_a_with_list():
    extra = """
    @subroutine
    def deeper():
        if work.a == 2:
            tape[0] ^= 1
        else:
            with bump(), deeper():
                tape[work.a, 1] ^= 1
    """
    assert answer("old = tape[0, 3]\nwith deeper():\n    output(tape[0, 3] ^ old)", extra) == [2]


def test_arithmetic_by_another_modulus_counts_as_changing_the_residues():
    source = """
work = Shared(p=range(5, 9))
r = Registers(Tape(3), work.p, 1)
@subroutine
def widen():
    work.p += 3
@subroutine
def guarded(x: Register):
    if is_residue(x):
        with widen():
            r[0] += 6
@driver
def main():
    guarded(r[0])
"""
    with pytest.raises(catalytic.Fault, match="guard no longer tells"):
        Machine(load(source)["main"], tape="zeros", engine="reference").run()


@pytest.mark.parametrize(("note", "expected"), [("", 1), (": Register", 1), (": int", 0)])
def test_a_register_goes_by_reference_unless_the_parameter_is_a_number(note, expected):
    extra = f"""
    @driver
    def moved(x{note}):
        before = x
        r[0] += 1
        after = x
        r[0] -= 1
        return (after - before) % 11
    """
    assert answer("with r.prepared():\n    output(moved(r[0]))", extra) == [expected]
