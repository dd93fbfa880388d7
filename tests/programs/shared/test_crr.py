import math
import random
from functools import cache
from itertools import islice

import pytest
import sympy

import catalytic
from catalytic import Array, Fault, Input, InputError, bits, driver, function, output, variable
from catalytic.analysis.measure import measure
from catalytic.programs import crr_bit
from catalytic.programs.problem import Encoding, Job, Plan
from catalytic.programs.shared.crr_bit_program import BitReading
from catalytic.programs.shared.crr_program import Digits, highest_digit, lowest_digit
from catalytic.programs.shared.primes_program import Basis, zero_test


def residue_of_input(n):
    """An oracle for the number whose n bits, highest first, are on the input tape."""
    given = Input(x=Array(n, bits(1)))

    @function
    def residue(p: int) -> int:
        total = variable(bits(31))
        for k in range(n):
            total = (2 * total + given.x[k]) % p
        return total

    return residue


def runner(main, n):
    """Assembles once, and runs on any x."""
    plan = Plan(lambda: main)

    def run(x, **inputs):
        inputs = inputs or {"x": [x >> k & 1 for k in reversed(range(n))]}
        return measure(Job("program", Encoding(plan, inputs, lambda out: (list(out), {}))))

    return run


def every_bit(n, bit):
    @driver
    def main():
        for j in range(n):
            output(bit(j))

    return runner(main, n)


def hard_numbers(n):
    generator = random.Random(n)
    places = range(n) if n < 20 else generator.sample(range(n), 12)
    powers = {x for k in places for x in (2**k, 2**k - 1, 2**n - 2**k)}
    return sorted({0, 2**n - 1, *powers, *(generator.getrandbits(n) for _ in range(10))})


def as_number(low_first):
    return sum(bit << j for j, bit in enumerate(low_first))


@pytest.mark.parametrize("n", [1, 2, 3, 7, 19])
def test_every_bit_comes_from_the_first_n_residues(n):
    given = Input(residues=Array(n, bits(8)), primes=Array(n, bits(8)))

    @function
    def residue(i: int, p: int) -> int:
        assert given.primes[i] == p
        return given.residues[i]

    run = every_bit(n, crr_bit(n, residue))
    primes = [sympy.prime(i + 1) for i in range(n)]
    for x in hard_numbers(n):
        assert as_number(run(x, residues=[x % p for p in primes], primes=primes).answer) == x


def test_every_bit_of_a_number_wider_than_a_word():
    n = 70
    run = every_bit(n, crr_bit(n, residue_of_input(n), any_prime=True))
    for x in hard_numbers(n):
        result = run(x)
        assert as_number(result.answer) == x
    assert result.routines["residue"].calls <= n * BitReading(n).most_queries


def test_a_bit_past_the_end_is_a_fault():
    bit = crr_bit(4, residue_of_input(4), any_prime=True)

    @driver
    def main():
        output(bit(4))

    with pytest.raises(Fault, match="no such bit"):
        catalytic.run(main, {"x": [1, 0, 0, 1]})


def test_a_plain_python_oracle_is_refused():
    with pytest.raises(InputError, match="@function"):
        crr_bit(8, lambda i, p: 5 % p)


@cache
def digit_reader(read, sizes):
    n = sizes.digits * sizes.digit_bits
    digit = read(sizes, residue_of_input(n))

    @driver
    def main():
        output(digit())

    return runner(main, n)


@pytest.mark.parametrize("sizes", [Digits(90, 1), Digits(7, 16)], ids=str)
def test_the_lowest_digit(sizes):
    n = sizes.digits * sizes.digit_bits
    for k in range(n):
        for x in (2**k, 2**n - 2**k):
            assert digit_reader(lowest_digit, sizes)(x).answer == [k // sizes.digit_bits]


@pytest.mark.parametrize("sizes", [Digits(90, 1), Digits(7, 16)], ids=str)
def test_the_highest_digit_at_both_ends_of_its_promise(sizes):
    for place in range(sizes.digits):
        least = 1 << place * sizes.digit_bits
        for x in (least, (least << sizes.digit_bits) * 5 // 6):
            assert digit_reader(highest_digit, sizes)(x).answer == [place]


@pytest.mark.parametrize("read", [lowest_digit, highest_digit])
def test_zero_has_no_such_digit(read):
    with pytest.raises(Fault, match="the number is 0"):
        digit_reader(read, Digits(7, 16))(0)


def primes_of(basis):
    return list(islice(sympy.primerange(basis.moduli.start, basis.moduli.stop), basis.primes))


def test_a_basis_has_its_primes_and_its_product():
    for product_bits in [*range(1, 140), 247, 503, 1015, 4087]:
        primes = primes_of(basis := Basis(product_bits))
        assert len(primes) == basis.primes and math.prod(primes) > 2**product_bits
    for n in range(1, 600):
        sizes = BitReading(n)
        assert sizes.digits * sizes.group_primes <= sizes.basis.primes


def test_the_zero_test_goes_on_to_the_last_prime():
    basis = Basis(60)
    is_nonzero = zero_test(basis, residue_of_input(60))

    @driver
    def main():
        output(is_nonzero())

    run = runner(main, 60)
    stubborn = run(math.prod(primes_of(basis)[:-1]))
    assert stubborn.answer == [1] and stubborn.routines["residue"].calls == basis.primes
    assert run(0).answer == [0]
