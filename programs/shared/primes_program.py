"""Sets of primes whose product is large enough, and the test for zero that they give."""

from attrs import frozen

from ...machine import Routine, driver, variable
from .arithmetic_program import prime_search


@frozen
class Basis:
    """The first `primes` primes in `moduli`. Their product exceeds 2^product_bits."""

    product_bits: int

    @property
    def prime_bits(self) -> int:
        """More than x / (3 ln 2x) primes lie between x and 2x, so this width has enough."""
        return (8 * (self.product_bits + 8)).bit_length()

    @property
    def moduli(self) -> range:
        """One width for all primes, so that each borrows the same length of tape."""
        return range((1 << self.prime_bits - 1) + 1, 1 << self.prime_bits)

    @property
    def primes(self) -> int:
        return -(-self.product_bits // (self.prime_bits - 1))

    def search(self) -> Routine:
        """`next_prime(after)`: from 0, it goes through the basis in order."""
        return prime_search(self.moduli.start, self.moduli.stop - 1)


def zero_test(basis: Basis, residue: Routine) -> Routine:
    """`is_nonzero()`, for a number below the basis's product. `residue(p)` gives it mod p."""
    next_prime = basis.search()

    @driver
    def is_nonzero() -> bool:
        """Is the count other than 0? One residue other than 0 shows that."""
        p = variable(range(basis.moduli.stop))
        #: Again: A 0 may be an accident of the prime, so we try {more} more prime(s).
        for _ in range(basis.primes):
            p = next_prime(p)
            if residue(p) != 0:
                return True
        return False

    return is_nonzero
