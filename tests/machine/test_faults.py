"""Every way in which a run can go wrong, in both engines."""

import textwrap

import pytest
from generated_programs import load

from catalytic import Fault, InputError, Machine, NotRestored, OverBudget
from catalytic.machine import Limits, assemble

HEAD = """
work = Shared(a=bits(4), zero=bits(4), p=range(20), xs=Array(3, bits(4)), none=Array(0, bits(1)))
given = Input(ys=Array(2, bits(4)))
tape = Tape(64)
r = Registers(tape, work.p, 20)
u, v = r.vectors(2, 2)
@subroutine
def add(out: Register, x: Register):
    out += x
@subroutine
def guarded(out: Register, x: Register):
    if x == 0:
        out += 1
@subroutine
def remembered(out: Register, x: Register):
    old = x
    out += old + 1
@subroutine
def forgetful():
    t = variable(bits(2))
    t += 1
@subroutine
def misled():
    if branch(before=work.a == 0, after=work.a == 2):
        work.a += 1
@subroutine
def scaled(k: int):
    work.a *= k
@subroutine
def forever():
    forever()
@function
def small(k: Annotated[int, range(3)]) -> bool:
    if k:
        return k
@function
def slow():
    total = variable(bits(16))
    for i in range(5000):
        total ^= i
    return total
"""


def program(body):
    # The loop comes first so that the fault lies inside compiled code.
    start = "work.zero = slow() & 0\nwork.p = 11\n"
    return assemble(
        load(f"{HEAD}@driver\ndef main():\n{textwrap.indent(start + body, '    ')}")["main"]
    )


def failure(code, kind, reason, **options):
    machines, messages = [], []
    for engine in ("reference", "quick", "native"):
        machine = Machine(code, {"ys": [1, 2]}, **{"tape": "zeros", "engine": engine, **options})
        with pytest.raises(kind, match=reason) as caught:
            machine.run()
        machines.append(machine)
        messages.append(str(caught.value))
    assert messages[0] == messages[1] == messages[2]
    assert machines[0].state == machines[1].state == machines[2].state
    return machines[2], caught.value


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("work.a += 16", r"overflow: `a` holds 0\.\.15 in 4 bits, and cannot be 16"),
        ("work.a -= 1", "cannot be -1"),
        ("work.xs[0] = work.p * 2", r"overflow: `xs\[0\]`"),
        ("work.p = 19\nwork.a, work.p = work.p, work.a", "cannot be 19"),
        ("small(work.p)", "the parameter `k`"),
        ("small(2)", "the result"),
        ("small(0)", "ended without returning a value"),
        ("output(5 // work.zero)", "division by zero"),
        ("output(5 % work.zero)", "division by zero"),
        ("output(5 >> work.zero - 1)", "negative shift"),
        ("output(work.xs[work.p])", "bad index: `xs` has 3 words, and none at 11"),
        ("output(work.none[0])", "bad index"),
        ("output(given.ys[work.zero - 1])", "none at -1"),
        ("u[2] += 1", "the vector index is 2"),
        ("r[work.p * 2] += 1", "the register number is 22"),
        ("r[16] += 1", "not all on the catalytic tape"),
        ("tape[work.zero - 1] ^= 1", "not all on the catalytic tape"),
        ("tape[0, 2] ^= 4", "overflow: the field"),
        ("output(tape[0, work.zero])", "1 to 62 bits"),
        ("tape[0, 4] ^= 15\nr[0] += 1", "no residue mod 11"),
        ("work.p = 1\nr[0] += 1", "modulus of at least 2"),
        ("add(r[1], r[1])", "aliasing"),
        ("tape[0, 4] ^= tape[3, 2]", "aliasing"),
        ("guarded(r[1], r[1])", "guard no longer tells"),
        ("remembered(r[1], r[1])", "aliasing"),
        ("forgetful()", "`t` must be 0 again"),
        ("misled()", "guard no longer tells"),
        ("scaled(work.zero)", "multiplying by zero"),
        ("work.a = 3\ninverse(scaled)(2)", "loses a remainder"),
        ("assert work.p < 5, 'too large'", "too large"),
        ("assert 1 < work.p < 5", "the assertion `1 < work.p < 5` failed"),
        ("forever()", "runaway recursion"),
    ],
)
def test_a_fault_names_its_cause_and_line(body, reason):
    machine, error = failure(program(body), Fault, reason)
    assert ", line " in str(error) and f"at step {machine.steps:,}" in str(error)


def test_distinct_registers_are_no_fault():
    code = program("with guarded(r[0], r[1]), remembered(r[2], r[0]):\n    output(r[2])")
    assert Machine(code, tape="zeros").run().output == (2,)


def test_a_changed_tape_is_caught_with_its_bits():
    code = program("tape[3, 3] ^= 7\ntape[40] ^= 1")
    _, error = failure(code, NotRestored, "4 of its 64 bits differ, at 3-5, 40$", tape="random")
    assert error.bits == (3, 4, 5, 40)


def test_an_endless_loop_stops_at_the_step_limit():
    code = program("while True:\n    pass")
    machine, _ = failure(code, OverBudget, "limit of 30,000 steps", limits=Limits(steps=30_000))
    assert machine.steps == 30_000


def test_an_endless_writer_fills_the_output_tape():
    with pytest.raises(Fault, match="output tape is full"):
        Machine(program("while True:\n    output(1)")).run()


@pytest.mark.parametrize("meter", ["steps", "work_bits", "catalytic_bits"])
def test_each_limit_is_exact(meter):
    code = program("with add(r[3], r[1]):\n    output(slow() * slow() + small(1))")
    used = getattr(Machine(code, tape="zeros").run().meters(), meter)
    assert Machine(code, tape="zeros", limits=Limits(**{meter: used})).run().halted
    failure(code, OverBudget, f"limit of {used - 1:,}", limits=Limits(**{meter: used - 1}))


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("w = Shared(x=bits(40))\n@driver\ndef main():\n    output(w.x * w.x)", "word of 80 bits"),
        ("t = Tape(2**40)\n@driver\ndef main():\n    t[0] ^= 0", "catalytic bits"),
        ("w = Shared(x=Array(2**40, bits(1)))\n@driver\ndef main():\n    w.x[0] = 0", "words"),
        ("r = allocate(1, 2**32)\n@driver\ndef main():\n    r[0] += 0", "modulus of at most"),
    ],
)
def test_what_no_engine_holds_assembles_but_does_not_run(source, reason):
    code = assemble(load(source)["main"])
    with pytest.raises(OverBudget, match=reason):
        Machine(code)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"inputs": {}}, "`ys`, which was not given"),
        ({"inputs": {"ys": 3}}, "list of whole numbers"),
        ({"inputs": {"ys": [1]}}, "needs 2 words, not 1"),
        ({"inputs": {"ys": [1, 16]}}, r"outside its range 0\.\.15"),
        ({"tape": b"1234567"}, "too short: it has 7 bytes"),
        ({"tape": "no such file"}, "readable file"),
        ({"tape": 7}, "a name, a file or bytes"),
        ({"seed": -1}, "the seed"),
        ({"limits": Limits(steps=-1)}, "a limit"),
        ({"engine": "turbo"}, "native or reference"),
    ],
)
def test_bad_settings_are_refused(options, reason):
    code = program("output(given.ys[0] + tape[0])")
    with pytest.raises(InputError, match=reason):
        Machine(code, **{"inputs": {"ys": [1, 2]}, **options}).run()


def test_runaway_recursion_with_large_frames_spares_the_processors_stack():
    body = "".join(f"    work.xs[k % 3] ^= work.a * {n} % 7 if k else 0\n" for n in range(500))
    source = (
        f"{HEAD}@function\ndef deep(k: int):\n    deep(k)\n{body}@driver\ndef main():\n    deep(1)"
    )
    failure(assemble(load(source)["main"]), Fault, "runaway recursion", limits=Limits(steps=10**6))


def test_a_wrong_unchecked_guard_cannot_send_a_loop_out_of_bounds():
    source = """
@subroutine
def liar():
    if branch(work.a < 15, False, checked=False):
        work.a += 1
@subroutine
def loop():
    for i in range(work.a, 3):
        with liar(), liar(), liar():
            work.xs[i] ^= 1
@driver
def main():
    inverse(loop)()
"""
    failure(assemble(load(HEAD + source)["main"]), Fault, "overflow: `i`")
