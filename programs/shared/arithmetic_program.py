"""Arithmetic mod p and the search for primes, as functions of the machine."""

from math import isqrt

from ...machine import Routine, expect, function, variable
from ...machine.blocks.structure import Procedure
from .amounts import Amount, between
from .facts import Facts


def power_function(largest_modulus: int, largest_exponent: int) -> Routine:
    """`power(base, exponent, p)`: base to the exponent mod p, by repeated squaring."""
    width = max(1, largest_exponent.bit_length())

    @function
    def power(base: int, exponent: int, p: int) -> int:
        result = variable(range(largest_modulus), 1 % p)
        square = variable(range(largest_modulus), base % p)
        rest = variable(range(largest_exponent + 1), exponent)
        while rest > 0:
            expect(turns=between(0, width, width - 1))
            if rest & 1:
                result = result * square % p
            square = square * square % p
            rest >>= 1
        return result

    return power


def reciprocal_function(largest_modulus: int) -> Routine:
    """`reciprocal(value, p)`: the inverse of value mod the prime p, by Fermat's little theorem."""
    power = power_function(largest_modulus, largest_modulus)

    @function
    def reciprocal(value: int, p: int) -> int:
        assert value % p != 0, "zero has no inverse mod p"
        return int(power(value, p - 2, p))

    return reciprocal


def _divisors_tried(procedure: Procedure, _: Facts) -> Amount:
    n = procedure.parameters[0].values
    root = isqrt(n.high) + 1
    return between(0, root, 1 + 3 * root // n.width)


@function
def is_prime(n: int) -> bool:
    """Trial division."""
    for divisor in range(2, n):
        expect(turns=_divisors_tried)
        if divisor * divisor > n:
            break
        if n % divisor == 0:
            return False
    return n >= 2


def prime_search(low: int, high: int, stride: int = 1) -> Routine:
    """`next_prime(after)`: the least prime p > after in [low, high] with p ≡ 1 mod `stride`.

    It is 0 if there is none.
    """

    def candidates(_: Procedure, facts: Facts) -> Amount:
        """So many calls in a row may share one pass over the range."""
        calls = facts.quantities.get("primes in a row", {}).get(stride, 1)
        most = max(1, -(-((high - low + 1) // stride + 1) // calls))
        return between(0, most, high.bit_length() // 2)

    @function
    def next_prime(after: int) -> int:
        start = max(after + 1, low)
        for candidate in range(start + (1 - start) % stride, high + 1, stride):
            expect(turns=candidates)
            if is_prime(candidate):
                return candidate
        return 0

    return next_prime


def root_search(largest_modulus: int, order: int) -> Routine:
    """`root_of_unity(p)`: an element of exactly this order mod the prime p, or 0 if none."""
    power = power_function(largest_modulus, largest_modulus)

    @function
    def has_full_order(root: int, p: int) -> bool:
        for divisor in range(2, order + 1):
            if order % divisor == 0 and power(root, order // divisor, p) == 1:
                return False
        return True

    @function
    def root_of_unity(p: int) -> int:
        for base in range(1, p):
            expect(turns=between(1, largest_modulus + 1, 4))
            root = power(base, (p - 1) // order, p)
            if has_full_order(root, p):
                return int(root)
        return 0

    return root_of_unity
