"""The routines behind `**` and `pow`. They loop, so they are metered as a user's own would be."""

from functools import lru_cache

from ..instructions import WordOp
from ..instructions.intervals import result_of
from ..words import Interval, Variable
from .decorators import function
from .intrinsics import variable
from .routine import Routine


# An Interval equals the Elements with the same ends, and so the caches go by type too.
@lru_cache(maxsize=256, typed=True)
def power(values: Interval, roots: Interval, exponents: Interval) -> Routine:
    """`base ** exponent` in `values`, by squaring. All that it squares is in `roots`."""
    length, signed = exponents.high.bit_length(), exponents.low < 0

    @function(name="pow")
    def by_squaring(base: int, exponent: int) -> int:
        if signed:
            assert exponent >= 0, "a negative exponent gives no whole number; pow(a, -1, p) inverts"
        result = variable(values, 1)  # type: ignore[arg-type]
        for k in reversed(range(length)):
            root = variable(roots, result)  # type: ignore[arg-type]
            result = root * root * (base if exponent >> k & 1 else 1)
        return result

    return by_squaring


@lru_cache(maxsize=256)
def modular_power(exponents: Interval, moduli: Interval) -> Routine:
    """`pow(base, exponent, p)`. As in Python, a negative exponent inverts the base."""
    largest, signed = max(moduli.high, -moduli.low), exponents.low < 0
    length = max(exponents.high, -exponents.low).bit_length()
    residues = result_of(WordOp.MOD, [-1, Variable("p", moduli)])
    remainders, factors = range(largest + 1), range(-largest, largest + 1)
    divisions = 3 * largest.bit_length() // 2 + 2  # by Lamé's theorem

    @function
    def euclid(value: int, p: int) -> int:
        """A number whose product with `value` is 1 mod p."""
        a, b = variable(remainders, p), variable(remainders, value % p)
        x, y = variable(factors, 0), variable(factors, 1)
        for _ in range(divisions):
            if b == 0:
                break
            a, b, x, y = b, a % b, y, x - a // b * y
        assert a == 1, "the base of this pow() has no inverse for its modulus"
        return x

    @function(name="pow")
    def by_squaring(base: int, exponent: int, p: int) -> int:
        factor = (euclid(base, abs(p)) if signed and exponent < 0 else base) % p
        size = abs(exponent) if signed else exponent
        result = variable(residues, 1 % p)  # type: ignore[arg-type]
        for k in reversed(range(length)):
            result = result * result % p
            if size >> k & 1:
                result = result * factor % p
        return result

    return by_squaring
