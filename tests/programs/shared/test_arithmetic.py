import pytest
import sympy

from catalytic import Fault, Machine, driver, output
from catalytic.programs.grids.alignment_program import count_bits
from catalytic.programs.shared.arithmetic_program import (
    is_prime,
    power_function,
    prime_search,
    reciprocal_function,
    root_search,
)
from catalytic.programs.strings.interpolation_program import Interpolation


def test_powers_and_inverses_match_python():
    power, reciprocal = power_function(101, 40), reciprocal_function(101)

    @driver
    def main():
        for p in (2, 13, 101):
            for base in range(1, p):
                output(reciprocal(base, p))
                for exponent in range(41):
                    output(power(base, exponent, p))

    exponents = range(-1, 41)
    expected = [pow(b, e, p) for p in (2, 13, 101) for b in range(1, p) for e in exponents]
    assert list(Machine(main).run().output) == expected


def test_zero_has_no_inverse():
    reciprocal = reciprocal_function(7)

    @driver
    def main():
        output(reciprocal(14, 7))

    with pytest.raises(Fault, match="zero has no inverse"):
        Machine(main, engine="reference").run()


def test_primality_matches_sympy():
    @driver
    def main():
        for n in range(2000):
            output(is_prime(n))

    assert list(Machine(main).run().output) == [sympy.isprime(n) for n in range(2000)]


@pytest.mark.parametrize("order", [1, 2, 12, 17])
def test_prime_search_and_roots_of_unity(order):
    next_prime, root_of_unity = prime_search(20, 400, order), root_search(400, order)

    @driver
    def main():
        for after in range(410):
            p = next_prime(after)
            output(p)
            output(root_of_unity(p) if p else 0)

    words = Machine(main).run().output
    primes = [p for p in sympy.primerange(20, 401) if (p - 1) % order == 0]
    assert list(words[::2]) == [next((p for p in primes if p > k), 0) for k in range(410)]
    assert all(
        sympy.n_order(g, p) == order for p, g in zip(words[::2], words[1::2], strict=True) if p
    )


@pytest.mark.parametrize("tight", [False, True])
def test_interpolation_has_enough_primes_for_every_count(tight):
    for length in range(300):
        m, n = length // 2, length - length // 2
        delannoy = sum(sympy.binomial(m, k) * sympy.binomial(n, k) * 2**k for k in range(m + 1))
        sizes = Interpolation(product_bits=count_bits(m, n, tight), order=length + 1)
        first = sizes.moduli.start + (1 - sizes.moduli.start) % sizes.order
        found = filter(sympy.isprime, range(first, sizes.moduli.stop, sizes.order))
        assert sympy.prod(next(found) for _ in range(sizes.primes)) > delannoy
