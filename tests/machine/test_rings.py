"""Scaling, fields and raw fields: against sympy and plain Python, in both engines."""

import random

import pytest
from generated_programs import FUZZ, indented, load
from sympy import GF as PrimeField
from sympy import Poly, factorint, symbols

import catalytic
from catalytic import GF, DefinitionError, Fault, Machine
from catalytic.machine import assemble, rings
from catalytic.machine import native_engine as engine

ENGINES = ("reference", "quick", "native")
X = symbols("x")


@pytest.fixture(autouse=True)
def compile_at_once(monkeypatch):
    for name, value in (("MARGIN", 8), ("WORTH_A_CALL", 1), ("WORTH_COMPILING", 40)):
        monkeypatch.setattr(engine, name, value)


def polynomial(bits):
    return Poly([int(bit) for bit in f"{bits:b}"], X, domain=PrimeField(2))


@pytest.mark.parametrize("k", [1, 2, 3, 4, 8, 13, 31])
def test_a_field_multiplies_as_polynomials_do_and_its_generator_generates(k):
    field, rng = GF(2**k), random.Random(k)
    modulus = polynomial(field.polynomial)
    assert modulus.degree() == k and modulus.is_irreducible
    for _ in range(8):
        a, b = rng.randrange(2**k), rng.randrange(1, 2**k)
        product = rings.ring_of(field).times(a, b)
        assert polynomial(product) == (polynomial(a) * polynomial(b)).rem(modulus)
        assert rings.ring_of(field).over(product, b) == a
    w = Element(field, int(field.generator))
    assert all((w ** ((2**k - 1) // q)).bits != 1 for q in factorint(2**k - 1))


class Element:
    """A field's element in plain Python, by long multiplication and long division."""

    def __init__(self, field, bits):
        self.field, self.bits = field, int(bits)

    def __int__(self):
        return self.bits

    def __add__(self, other):
        return Element(self.field, self.bits ^ int(other))

    def __mul__(self, other):
        total, f = 0, self.field.polynomial
        for k in range(32):
            total ^= (int(other) >> k & 1) * (self.bits << k)
        while total >= self.field:
            total ^= f << total.bit_length() - f.bit_length()
        return Element(self.field, total)

    def __pow__(self, e):
        if e <= 0:
            return (self ** (self.field * 2 - 3)) ** -e if e else Element(self.field, 1)
        half = self ** (e // 2)
        return half * half * (self if e % 2 else 1)

    def __truediv__(self, other):
        return self * Element(self.field, other) ** -1

    def __neg__(self):
        return self

    __radd__ = __sub__ = __rsub__ = __xor__ = __add__
    __rmul__ = __mul__


def field_expression(rng, atoms, depth):
    if not depth:
        return rng.choice([*atoms, "F.generator", "F(j & 1)"])
    a, b = (field_expression(rng, atoms, rng.randrange(depth)) for _ in "ab")
    return rng.choice(
        [
            *(f"({a} {op} {b})" for op in "+-**^"),
            f"(1 - {a})",
            f"(-{a})",
            f"({a} / {unit(rng)})",
            f"({a} ** {rng.choice([0, 2, 9, 'j'])})",
            f"({a} if j & 2 else {b})",
            f"square({a})",
        ]
    )


def unit(rng):
    return f"F.generator ** {rng.choice(['j', '(j - 3)', '-2', '5'])}"


@pytest.mark.parametrize("seed", range(6 * FUZZ))
def test_programs_over_a_field_mean_what_they_mean_in_python_and_are_undone(seed):
    rng, k = random.Random(seed), [3, 1, 8, 2, 31, 5][seed % 6]
    lines = []
    for _ in range(10):
        to, *others = rng.sample(["u[0]", "u[1]", "v[0]", "work.w"], 3)
        lines += rng.choice(
            [
                [f"{to} {rng.choice('+-^')}= {field_expression(rng, others, 3)}"],
                [f"{to} {rng.choice('*/')}= {unit(rng)}", f"{to} += {others[0]}"],
                ["u[0], v[j & 1] = v[j & 1], u[0]", "u[1] += v[1] * work.w"],
            ]
        )
    routines = "\n".join(
        [
            "@function\ndef square(a):\n    return a * a",
            "@subroutine\ndef mix(u, v):\n    for j in range(7):",
            *indented(indented(lines)),
        ]
    )
    head = f"F = GF({2**k})\nr = allocate(4, F)\nA, B = r.vectors(2, 2)\nwork = Shared(w=F)\n"
    main = "\n@driver\ndef main():\n    with mix(A, B):\n        for i in range(4):\n"
    program = assemble(load(head + routines + main + "            output(r[i])\n")["main"])
    assert program.catalytic_bits == 4 * k

    field = GF(2**k)
    for tape in ("ones", "random"):
        slow, *rest = (Machine(program, tape=tape, seed=seed, engine=e).run() for e in ENGINES)
        assert all(slow.state == fast.state for fast in rest)
        assert not any(slow.state.shared.values())
        start = int.from_bytes(slow.initial_tape, "little")
        cells = [Element(field, start >> k * i & 2**k - 1) for i in range(4)]

        def plain(bits):
            return Element(field, bits)

        plain.generator = plain(field.generator)
        work = type("Work", (), {"w": plain(0)})
        u, v = cells[:2], cells[2:]
        load(routines, F=plain, work=work, function=lambda f: f, subroutine=lambda f: f)["mix"](
            u, v
        )
        assert slow.output == tuple(map(int, u + v))


def both(source, **options):
    """The output, or the fault, on which the engines must agree."""
    program, ends = assemble(load(source)["main"]), []
    for name in ENGINES:
        machine = Machine(program, engine=name, **options)
        try:
            ends.append((machine.run().output, machine.meters()))
        except Fault as fault:
            ends.append((str(fault), machine.meters()))
    assert ends[0] == ends[1] == ends[2]
    return ends[0][0]


SCALING = """
r = allocate(1, {p})
@subroutine
def scale(w: int):
    r[0] {sign}= w
@driver
def main():
    with r.prepared():
        output(r[0])
        for k in range({count}):
            with scale({factors}[k]):
                output(r[0])
"""


@pytest.mark.parametrize("p", [2, 12, 101, 2**31 - 1, 2**31])
@pytest.mark.parametrize(("sign", "exponent"), [("*", 1), ("/", -1)])
def test_scaling_by_any_unit(p, sign, exponent):
    rng = random.Random(p)
    units = [
        w
        for w in (rng.randrange(-(2**40), 2**40) for _ in range(99))
        if w % 2 * (w % 3) * (w % 101)
    ]
    source = SCALING.format(p=p, sign=sign, count=len(units), factors=units)
    start, *scaled = both(source, tape="mixed", seed=p)
    assert scaled == [start * pow(w, exponent, p) % p for w in units]


@pytest.mark.parametrize(
    ("p", "factor", "reason"),
    [
        (12, 9, "only by a unit, and 9 has no inverse mod 12, as both are multiples of 3"),
        (7, 14, "14 has no inverse mod 7, as it is 0 mod 7"),
        ("GF(8)", 0, "0 has no inverse in GF(8)"),
        ("GF(8)", 8, "8 is no element of GF(8), whose elements are written 0..7"),
    ],
)
@pytest.mark.parametrize("sign", "*/")
def test_scaling_by_anything_else_is_a_fault_at_its_line(p, factor, reason, sign):
    source = SCALING.format(p=p, sign=sign, count=41, factors=[1] * 40 + [factor])
    fault = both(source, tape="zeros")
    assert reason in fault and "line 5" in fault


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("GF(9)", "power of two"),
        ("GF(8)(8)", "no element of GF"),
        ("output(r[0] % 8)", "need no `%`"),
        ("output(pow(r[0], 2, 8))", "takes no modulus"),
        ("r[0] += 9", "9 is no element of GF"),
        ("output(r[0] * G.generator)", r"an element of GF\(4\) is not one of GF\(8\)"),
        ("output(int(r[0]) / 2)", "divides only field elements"),
        ("output(int(r[0]) ** -1)", "negative exponent"),
        ("output(int(r[0]) ** 10**9)", "enormous"),
    ],
)
def test_misused_fields_are_refused(text, reason):
    body = text if text.startswith("GF") else f"@driver\ndef main():\n    {text}"
    with pytest.raises(DefinitionError, match=reason):
        load(f"r, G = allocate(1, GF(8)), GF(4)\n{body}")


RAW = """
tape = Tape(70)
work = Shared(w=bits(5))
@subroutine
def stir():
    for k in range(40):
        tape[k, 7] += 3 * k - 50
        tape[k + 9, 5] -= tape[k, 9]
        tape[k, 5], tape[60 - k // 4, 5] = tape[60 - k // 4, 5], tape[k, 5]
        tape[k], tape[39 - k] = tape[39 - k], tape[k]
        work.w, tape[k, 5] = tape[k, 5], work.w
        tape[8, 62] += k
@driver
def main():
    with stir():
        output(tape[0, 35])
        output(tape[35, 35])
"""


class RawTape:
    def __init__(self, bits):
        self.bits = bits

    def __getitem__(self, at):
        start, width = at if isinstance(at, tuple) else (at, 1)
        return (self.bits >> start) % 2**width

    def __setitem__(self, at, value):
        start, width = at if isinstance(at, tuple) else (at, 1)
        self.bits += value % 2**width - self[at] << start


@pytest.mark.parametrize("bits", [0, 2**70 - 1, 3**44])
def test_raw_fields_add_and_swap_as_in_python(bits):
    plain = RawTape(bits)
    work = type("Work", (), {"w": 0})
    load(RAW[RAW.index("def stir") : RAW.index("@driver")], tape=plain, work=work)["stir"]()
    assert both(RAW, tape=bits.to_bytes(9, "little")) == (plain[0, 35], plain[35, 35])


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("tape[0, 4], tape[k, 4] = tape[k, 4], tape[0, 4]", "raw fields of a swap overlap"),
        ("tape[0, 4] += tape[k, 4]", "reads the place that it changes"),
        ("tape[0, 4], tape[50, k] = tape[50, k], tape[0, 4]", "one width"),
        ("work.w, tape[k] = tape[k], work.w", "cannot hold"),
    ],
)
def test_raw_updates_with_no_inverse_are_faults(statement, reason):
    source = "tape, work = Tape(99), Shared(w=range(9))\n@driver\ndef main():\n    work.w = 2\n"
    source += f"    for k in reversed(range(1, 44)):\n        {statement}\n"
    assert reason in both(source, tape="zeros")


def test_the_bit_costs_are_those_of_the_manual():
    def cost(head, statement):
        main = load(f"{head}\n@subroutine\ndef main():\n    {statement}")["main"]
        result = catalytic.run(main, engine="reference", tape="zeros")
        return result.steps - 1, result.bit_cost - 2 - result.jumps * result.address_bits

    field, mod = "r = allocate(2, GF(16))", "r = Registers(Tape(8), 11, 2)"
    assert cost(field, "r[0] += 0") == (1, 4)
    assert cost(field, "r[0] *= 5") == cost(field, "r[0] /= 5") == (1, 4 + 2 * 4 * 4)
    assert cost(mod, "r[0] *= 5") == cost(mod, "r[0] /= 5") == (1, 4 + 3 * 4 + 2 * 4 * 4)
    assert cost("t = Tape(9)", "t[1, 5] += 64") == (1, 7)
    assert cost("w = Shared(x=GF(16))", "w.x *= 3") == (2, 2 + 4 * 4)
    assert cost("w = Shared(x=GF(16))", "w.x /= 3") == (2, 2 + 2 * 4 * 4)


@pytest.mark.parametrize("power", ["a ** (b * b)", "pow(3, b, 7)", "a ** F.generator"])
def test_an_element_as_an_exponent_gets_a_warning_that_int_silences(power, recwarn):
    source = "@driver\ndef main():\n    a, b = variable(F, 2), variable(F, 3)\n    output({})"
    plain = load(source.format("a ** (int(b) * int(b)) + (a ** int(b)) ** int(b)"), F=GF(256))
    assert catalytic.run(plain["main"], engine="reference").answer == [0] and not recwarn
    with pytest.warns(UserWarning, match=r"line 4: the exponent is an element of GF\(256\)"):
        assemble(load(source.format(power), F=GF(256))["main"])
