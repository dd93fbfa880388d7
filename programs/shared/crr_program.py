"""Reads a number x from its Chinese remainder representation, in logarithmic space.

Let M be the product of the primes, and h_p the inverse of M/p mod p. For any F that is known mod
each prime, the fractional part of xF/M is that of Σ (x·F·h_p mod p) / p. One pass over the primes
gives this *phase* to O(log n) bits. A residue is asked for again whenever it is needed.
"""

from attrs import frozen

from ...machine import Routine, bits, driver, expect, function, variable
from .amounts import between, exactly, ratio
from .arithmetic_program import power_function, reciprocal_function
from .facts import about
from .primes_program import Basis


@frozen
class Phases:
    """The fixed-point format of a phase: `stride` bits to read, above `guard` bits of noise."""

    basis: Basis

    @property
    def stride(self) -> int:
        return self.basis.prime_bits

    @property
    def guard(self) -> int:
        """Each prime's term is rounded down, so all together lose under 2^guard / 8."""
        return self.basis.primes.bit_length() + 3

    @property
    def precision(self) -> int:
        return self.stride + self.guard


@frozen
class Digits:
    """The sizes for an x above 0 that has `digits` digits of `digit_bits` bits."""

    digits: int
    digit_bits: int

    @property
    def basis(self) -> Basis:
        """M exceeds 8x."""
        return Basis(self.digits * self.digit_bits + 3)

    @property
    def phases(self) -> Phases:
        return Phases(self.basis)

    @property
    def most_passes(self) -> int:
        """Neither reading takes more phases than this."""
        return self.basis.primes * self.basis.prime_bits // (self.phases.stride - 2) + 2

    def quantities(self, lowest: int) -> dict[str, object]:
        """For a number that has a digit other than 0 at the place `lowest` or below."""
        primes, passes = self.basis.primes, self.most_passes
        usual = 1 + ratio(passes, 3)  # a reading stops at the answer
        from_below = -(-(lowest + 1) * self.digit_bits // self.phases.stride)
        return {
            "passes": between(1, passes, usual),
            "passes from below": between(1, min(passes, from_below), usual),
            "primes": exactly(primes),
            "other primes": exactly(ratio(primes - 1, primes)),
            "primes in a row": {1: primes},
        }


def cofactor_function(next_prime: Routine, largest_prime: int, largest_modulus: int) -> Routine:
    """`cofactor(p, count, q)`: the product of the first `count` primes, all but p, mod q."""

    @function
    def cofactor(p: int, count: int, q: int) -> int:
        product = variable(range(largest_modulus), 1)
        other = variable(range(largest_prime + 1))
        for _ in range(count):
            expect(turns=about("primes"))
            other = next_prime(other)
            if other != p:
                expect(share=about("other primes"))
                product = product * other % q
        return product

    return cofactor


def phase_driver(phases: Phases, residue: Routine, factor: Routine) -> Routine:
    """`phase(count, j)`: the phase over the first `count` primes, in units of 2^-precision.

    `residue(p)` is x mod p, and `factor(j, p)` is F mod p.
    """
    largest, precision = phases.basis.moduli.stop - 1, phases.precision
    next_prime = phases.basis.search()
    cofactor = cofactor_function(next_prime, largest, largest)
    reciprocal = reciprocal_function(largest)

    @driver
    def phase(count: int, j: int) -> int:
        total = variable(bits(precision))
        p = variable(range(largest + 1))
        #: Again: {more} more prime(s) like this. Only a few bits of each residue are kept.
        for _ in range(count):
            expect(turns=about("primes"))
            p = next_prime(p)
            scaled = residue(p) * factor(j, p) % p
            term = scaled * reciprocal(cofactor(p, count, p), p) % p
            total = (total + (term << precision) // p) % (1 << precision)
        return total

    return phase


def lowest_digit(sizes: Digits, residue: Routine) -> Routine:
    """`lowest_digit()`: the place of the lowest digit of x that is not 0.

    With F = 2^-j the phase is t/2^j and a tiny term, where t = -x/M mod 2^j. M is odd, so t has
    the same lowest set bit as x.
    """
    stride, guard, primes = sizes.phases.stride, sizes.phases.guard, sizes.basis.primes
    stop = sizes.digits * sizes.digit_bits + stride
    power = power_function(sizes.basis.moduli.stop, 2 * stop)

    @function
    def power_of_half(j: int, p: int) -> int:
        return int(power((p + 1) // 2, j, p))

    phase = phase_driver(sizes.phases, residue, power_of_half)

    @driver
    def lowest_digit() -> int:
        #: Again: {more} more pass(es) over the primes, until a digit is not 0.
        for j in range(stride, stop, stride):
            expect(turns=about("passes from below"))
            # The earlier passes found the lower bits of t to be 0, so this rounding is exact.
            top = (phase(primes, j) + (1 << guard - 1) >> guard) % (1 << stride)
            if top != 0:
                return int((j - stride + (top & -top).bit_length() - 1) // sizes.digit_bits)
        assert False, "the number is 0, so it has no lowest digit"  # noqa: B011

    return lowest_digit


def highest_digit(sizes: Digits, residue: Routine) -> Routine:
    """`highest_digit()`: the place of the highest digit of x, if 1.2x has no more digits than x.

    With F = 2^j the phase is 2^j x/M until it wraps. Once it is clear of the noise, it and the
    leading bits of M give those of x. Both are rounded up, by under 7% each.
    """
    basis, phases = sizes.basis, sizes.phases
    guard, precision, primes = phases.guard, phases.precision, basis.primes
    stop = primes * basis.prime_bits + phases.stride
    power = power_function(basis.moduli.stop, 2 * stop)
    next_prime = basis.search()

    @function
    def power_of_two(j: int, p: int) -> int:
        return int(power(2, j, p))

    phase = phase_driver(phases, residue, power_of_two)

    @function
    def length_of_multiple(multiplier: int) -> int:
        """The bit length of multiplier · M, with M in floating point."""
        mantissa = variable(bits(guard + 3), 1)
        exponent = variable(range(stop))
        p = variable(range(basis.moduli.stop))
        for _ in range(primes):
            p = next_prime(p)
            product = mantissa * p
            excess = max(0, product.bit_length() - guard - 2)
            mantissa = -(-product >> excess)
            exponent += excess
        return int((multiplier * mantissa).bit_length() + exponent)

    @driver
    def highest_digit() -> int:
        # A phase that is still in the noise stays below 1/2 after the next step.
        #: Again: {more} more pass(es) over the primes, until the leading digit shows.
        for j in range(0, stop, phases.stride - 2):
            expect(turns=about("passes"))
            above = (phase(primes, j) + primes) % (1 << precision)
            if above >= 2 << guard:
                return int((length_of_multiple(above) - 1 - precision - j) // sizes.digit_bits)
        assert False, "the number is 0, so it has no highest digit"  # noqa: B011

    return highest_digit
