import pytest

import catalytic
from catalytic import Array, Input, InputError, Registers, Shared, Tape, bits, driver, output
from catalytic.machine.stepping import Access, Word
from catalytic.program_file import load_names


def inside_last_scale(stepper):
    stepper.break_at("scale_into", "out == r[0] and added(r[2]) != 0")
    return stepper.resume()


@pytest.mark.parametrize("tape", ["random", "zeros", "ones", "mixed"])
def test_registers_are_tau_plus_what_was_added(multiply, tape):
    stepper = catalytic.debug(multiply["main"], {"k": 3}, tape=tape, seed=2)
    assert stepper.registers == ()
    stepper.next()
    tau = [register.value for register in stepper.registers]
    assert [(r.tau, r.added) for r in stepper.registers] == [(t, 0) for t in tau]
    stepper.next().next()
    assert [r.added for r in stepper.registers] == [15 * tau[1] % 101, 0, 0]
    assert [r.tau for r in stepper.registers] == tau
    assert stepper.resume().registers == () and stepper.tapes.dirty_bits == 0


def test_the_stack_has_directions_arguments_and_widths(own):
    own.break_at("inverse(scale_into)")
    calls = own.resume().stack
    assert list(map(str, calls)) == [
        "main()",
        "multiply_into(out=r[0], x=r[1], scratch=r[2])",
        "inverse(scale_into)(out=r[0], x=r[2], k=5)",
    ]
    assert [call.backward for call in calls] == [False, False, True]
    assert calls[0].words == (Word("before", own.evaluate("tau(r[0])"), 7),)
    assert own.evaluate("before", frame=0) == calls[0].words[0].value


def test_all_five_tapes():
    given, work = Input(x=Array(3, bits(4))), Shared(last=bits(4), copy=Array(2, bits(4)))
    tape = Tape(16)
    cells = Registers(tape, 16, 4)

    @driver
    def main():
        work.last = given.x[2]
        work.copy[1] = work.last
        cells[1] += work.last
        output(7)
        cells[1] -= work.last

    stepper = catalytic.debug(main, {"x": [1, 2, 3]}, tape=b"\x21\x43")
    accesses = []
    while not stepper.tapes.output:
        accesses += stepper.tapes.address
        stepper.step("instruction")
    assert accesses == [Access("input", 8, 4), Access("work", 8, 4), Access("catalytic", 4, 4)]
    now = stepper.tapes
    assert now.input == (Word("x", (1, 2, 3), 4),) and now.output == (7,)
    assert now.work == (Word("last", 3, 4), Word("copy", (0, 3), 4))
    assert (now.catalytic, now.difference, now.dirty_bits) == (b"\x51\x43", 0x70, 3)
    assert str(stepper.evaluate("cells[1]")) == "τ + 3 = 5 (τ = 2, mod 16)"
    assert stepper.evaluate("given.x[1:]") == (2, 3)
    assert stepper.evaluate("tape[4, 8] + copy[1] + output[0]") == 0x35 + 3 + 7


@pytest.mark.parametrize(
    "text",
    [
        "-k ** 2 ** 3 + 0 ** 0",
        "k + given.k * 2",
        "-k // 2 % 7",
        "1 < k <= 5 and not k & 2",
        "max(k, 9) << 2 ^ ~abs(-k)",
    ],
)
def test_expressions_mean_what_they_do_in_python(own, text):
    given = type("given", (), {"k": 3})
    assert inside_last_scale(own).evaluate(text) == eval(text, {"k": 5, "given": given})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", "may use only"),
        ("r.__class__.__mro__", "may use only"),
        ("r.__class__", "nothing named"),
        ("[k for k in r]", "may use only"),
        ("9 ** 9 ** 9", "at most 512 bits"),
        ("2 ** -1", "from 0 up"),
        ("k / 2", "// but not /"),
        ("'text'", "may use only"),
        ("min(k, key=1)", "may use only"),
        ("1 << 99999999999", "shift"),
        ("k +", "not an expression"),
        ("\0", "not an expression"),
        ("(" * 500, "at most"),
        ("k // 0", "divides by zero"),
        ("r[3]", "outside 0..2"),
        ("r + 1", "no number"),
        ("k[0]", "can be indexed"),
        ("tape", "give an address"),
        ("tape[223, 2]", "224 bits"),
        ("tau(k)", "one register"),
        ("before", "not live"),
    ],
)
def test_bad_expressions_are_refused(own, text, message):
    with pytest.raises(InputError, match=message):
        inside_last_scale(own).evaluate(text)


def test_watching_a_parameter_follows_the_register_that_it_names_now(own):
    number = inside_last_scale(own).watch("x")
    assert own.breakpoints[number] == "watch r[2]"


def test_files_of_one_name_are_told_apart(tmp_path):
    files = [tmp_path / "a" / "part.py", tmp_path / "b" / "part.py"]
    for file in files:
        file.parent.mkdir()
        file.write_text(
            "from catalytic import driver, output\n@driver\ndef part():\n    output(1)\n"
        )
    first, second = (load_names(file)["part"] for file in files)

    @driver
    def main():
        first()
        second()

    stepper = catalytic.debug(main)
    with pytest.raises(InputError, match=r"a/part\.py, b/part\.py"):
        stepper.break_at("part.py:4")
    stepper.break_at(f"{files[1]}:4")
    assert stepper.breakpoints == {1: "break b/part.py:4"}
    assert "at b/part.py:4" in repr(stepper.resume()) and stepper.tapes.output == (1,)
