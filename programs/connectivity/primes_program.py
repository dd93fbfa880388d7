"""Tests a count for zero by its residues: Proposition 2.10 (random prime), with a wider range."""

from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any

from attrs import frozen

from ...machine import Routine, Shared, driver, expect, function, random_bits, variable
from ..shared.amounts import between
from ..shared.arithmetic_program import is_prime, prime_search
from ..shared.facts import Facts

_ODDS = 101  # primes to choose from for each that can divide the count: just under 1%
_NARROWEST = 6
# Drawing until a number fits has no last attempt. It passes this many, at even odds, with a
# probability of 2^-64.
ATTEMPTS = 64
_LUCK = f"Each random draw that succeeds at even odds does so within {ATTEMPTS} tries."


def primes_of_width(width: int) -> int:
    """A lower bound, from π(2x) − π(x) > 3x / (5 ln x) for x ≥ 21 (Rosser and Schoenfeld, 1962)."""
    return (6 << width - 1) // (7 * (width - 1))


@frozen(slots=False)
class Primes:
    """The moduli for a count of at most 2^count_bits. All have one width, and so one tape length.

    A random prime is drawn by its rank, which takes O(log n) random bits. `by_trial` draws numbers
    until one is prime, which takes fewer steps and O(log² n) bits.
    """

    count_bits: int
    deterministic: bool = False
    fixed: int | None = None
    by_trial: bool = False

    @cached_property
    def width(self) -> int:
        if self.fixed:
            return (self.fixed - 1).bit_length()
        widths = count(max(_NARROWEST, self.count_bits.bit_length()))
        return next(w for w in widths if primes_of_width(w) >= self._choices(w))

    def _divisors(self, width: int) -> int:
        """The most primes of this width that can divide a count other than 0."""
        return max(0, self.count_bits - 1) // (width - 1)

    def _choices(self, width: int) -> int:
        divisors = self._divisors(width)
        if self.deterministic or not divisors:
            return divisors + 1
        return 1 << (_ODDS * divisors - 1).bit_length()

    @property
    def moduli(self) -> range:
        if self.fixed:
            return range(self.fixed, self.fixed + 1)
        return range((1 << self.width - 1) + 1, 1 << self.width)

    @property
    def choices(self) -> int:
        """The algorithm uses the first so many primes of `moduli`: one of them, or all."""
        return 1 if self.fixed else self._choices(self.width)

    @property
    def tries(self) -> int:
        """How many residues are computed when the count is 0."""
        return self.choices if self.deterministic else 1

    @property
    def error(self) -> float:
        """A bound on the chance that every residue tried is 0 though the count is not."""
        if self.fixed:
            return float((self.fixed - 1).bit_length() <= self.count_bits)
        return 0.0 if self.deterministic else self._divisors(self.width) / self.choices

    def facts(self, more_draws: bool = False) -> Facts:
        drawn = self.choices > self.tries  # and so lies some way up its range
        residues = (Fraction(3, 4) if self.by_trial else Fraction(5, 8)) if drawn else None
        luck = (_LUCK,) if more_draws or (drawn and self.by_trial) else ()
        return Facts({"primes in a row": {2: self.choices}, "residues": residues}, assumptions=luck)

    @property
    def parameters(self) -> dict[str, Any]:
        return {
            "deterministic": self.deterministic,
            "count_bits": self.count_bits,
            "prime_bits": self.width,
            "primes": self.tries,
        }


def residue_search(primes: Primes, work: Shared, count_mod_p: Routine) -> Routine:
    """`first_residue()`: the first residue that is not 0, or 0. It leaves the prime in `work.p`."""
    moduli, tries = primes.moduli, primes.tries
    fixed, drawn = bool(primes.fixed), primes.choices > tries
    next_prime = prime_search(moduli.start, moduli.stop - 1, 2)
    draw_prime = _draw_by_trial(primes) if primes.by_trial else _draw_by_rank(primes, next_prime)

    @driver
    def first_residue() -> int:
        #: Again: A 0 may be an accident of the prime, so we try {more} more prime(s).
        for tried in range(tries):
            expect(turns=between(1, tries, tries))
            if drawn:
                #: The count may be too long to hold, so it is taken mod a random prime: {p}.
                work.p = draw_prime()
            elif not fixed:
                #: The count may be too long to hold, so it is taken mod a prime: {p}.
                work.p = next_prime(work.p if tried else 0)
            residue = count_mod_p()
            if residue != 0:
                return int(residue)
        return 0

    return first_residue


def _draw_by_rank(primes: Primes, next_prime: Routine) -> Routine:
    rank_bits, values = max(1, primes.choices.bit_length() - 1), range(primes.moduli.stop)

    @function
    def draw_prime() -> int:
        prime = variable(values)
        for _ in range(random_bits(rank_bits) + 1):
            expect(turns=(1, primes.choices))
            prime = next_prime(prime)
        return prime

    return draw_prime


def _draw_by_trial(primes: Primes) -> Routine:
    least, free_bits = primes.moduli.start, max(1, primes.width - 2)

    @function
    def draw_prime() -> int:
        while True:
            expect(turns=between(1, ATTEMPTS * primes.width + 1, primes.width // 3 + 1))
            candidate = least + 2 * random_bits(free_bits)
            if is_prime(candidate):
                return candidate

    return draw_prime
