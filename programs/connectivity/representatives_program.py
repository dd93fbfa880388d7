"""The representative multiset U of Section 4.1. Members are computed from the seed on demand.

A pair (a, b) other than (0, 0) is both the hash function ax + b over F_q and a vertex of the
expander of Lubotzky, Phillips and Sarnak. The expander has one generator for each solution of
s0² + s1² + s2² + s3² = r with s0 odd, the others even, and a sum that is 1 mod 4.
"""

from fractions import Fraction
from typing import Annotated

from attrs import frozen

from ...machine import (
    Array,
    Routine,
    Shared,
    bits,
    driver,
    expect,
    function,
    output,
    random_bits,
    variable,
)
from ..shared.amounts import between, ratio
from ..shared.arithmetic_program import prime_search
from ..shared.facts import about
from .hash_shape import HashShape
from .primes_program import ATTEMPTS

DUMMY = -1  # an isolated vertex, in no colour class


@frozen
class Representatives:
    """Call `set_up()`, then `draw_seed()` or `first_seed()`, and then `member(i)` at will."""

    work: Shared
    set_up: Routine
    draw_seed: Routine
    first_seed: Routine
    next_seed: Routine  # false after the last one
    member: Routine


def representatives(shape: HashShape) -> Representatives:
    element = range(shape.q_values.stop - 1)
    work = Shared(
        q=shape.q_values,
        r=shape.r_values,
        i=element,  # √-1
        scale=element,  # 1 / √r
        a=element,
        b=element,
        walk=Array(shape.hashes - 1, bits(4 * shape.field_bits)),
    )
    next_generator = _generator_search(shape, work)
    return Representatives(
        work,
        _set_up(shape, work),
        _seed_drawing(shape, work, next_generator),
        *_seed_counting(shape, work, next_generator),
        _member(shape, work),
    )


def listing(shape: HashShape) -> Routine:
    """A program that draws a seed and writes q, r, a, b, the K − 1 generators, and all of U."""
    u, steps, size = representatives(shape), shape.hashes - 1, shape.size

    @driver
    def list_members() -> None:
        u.set_up()
        u.draw_seed()
        output(u.work.q)
        output(u.work.r)
        output(u.work.a)
        output(u.work.b)
        for step in range(steps):
            output(u.work.walk[step])
        for i in range(size):
            output(u.member(i))

    return list_members


def _set_up(shape: HashShape, work: Shared) -> Routine:
    next_r = prime_search(shape.r_values.start, shape.r_values.stop - 1, 4)
    next_q = prime_search(shape.q_values.start, shape.q_values.stop - 1, 4)

    @function
    def inverse_root(value: int) -> int:
        """The least x with x² · value = 1 in F_q, or 0 if there is none."""
        for x in range(1, work.q // 2 + 1):
            expect(turns=between(1, shape.q_values.stop // 2, shape.q_values.start // 3))
            if x * x % work.q * value % work.q == 1:
                return x
        return 0

    @function
    def set_up_expander() -> None:
        work.r = next_r(0)
        work.q = next_q(0)
        while inverse_root(work.r) == 0:
            expect(turns=between(0, (shape.q_values.stop - shape.q_values.start) // 4, 1))
            q = next_q(work.q)
            assert q != 0, "no prime q in range has r as a square: try another beta"
            work.q = q
        work.scale = inverse_root(work.r)
        work.i = inverse_root(work.q - 1)

    return set_up_expander


def _generator_search(shape: HashShape, work: Shared) -> Routine:
    width = shape.field_bits
    mask, offset = (1 << width) - 1, 1 << width

    @function
    def next_generator(after: int) -> int:
        """The next word whose four fields spell a solution, or 0, which spells none."""
        for word in range(after + 1, 1 << 4 * width):
            expect(turns=about("words tried"))
            s0 = 2 * (word & mask) - offset + 1
            s1 = 2 * (word >> width & mask) - offset
            s2 = 2 * (word >> 2 * width & mask) - offset
            s3 = 2 * (word >> 3 * width) - offset
            if s0 * s0 + s1 * s1 + s2 * s2 + s3 * s3 == work.r and (s0 + s1 + s2 + s3) % 4 == 1:
                return word
        return 0

    return next_generator


def _seed_drawing(shape: HashShape, work: Shared, next_generator: Routine) -> Routine:
    steps, largest = shape.hashes - 1, max(shape.q_values.stop, shape.r_values.stop)

    @function
    def uniform(bound: int) -> int:
        """A number below `bound`. Fewer than two attempts are expected."""
        while True:
            expect(turns=between(1, ATTEMPTS + 1, Fraction(3, 2)))
            drawn = variable(range(2 * largest))
            for _ in range((bound - 1).bit_length()):
                drawn = 2 * drawn + random_bits(1)
            if drawn < bound:
                return drawn

    @function
    def draw_seed() -> None:
        while work.a == 0 and work.b == 0:
            expect(turns=between(1, ATTEMPTS, 1))
            work.a = uniform(work.q)
            work.b = uniform(work.q)
        for step in range(steps):
            for _ in range(uniform(work.r + 1) + 1):
                expect(turns=between(1, shape.r_values.stop, shape.r_values.start // 2))
                work.walk[step] = next_generator(work.walk[step])

    return draw_seed


def _seed_counting(
    shape: HashShape, work: Shared, next_generator: Routine
) -> tuple[Routine, Routine]:
    steps = shape.hashes - 1

    @function
    def first_seed() -> None:
        work.a = 1
        for step in range(steps):
            work.walk[step] = next_generator(0)

    @function
    def next_seed() -> bool:
        work.a = (work.a + 1) % work.q
        if work.a == 0:
            work.b = (work.b + 1) % work.q
        if work.a != 0 or work.b != 0:
            expect(share=between(1 - Fraction(1, shape.q_values.start**2 - 1), 1, 1))
            return True
        work.a = 1
        for step in range(steps):
            work.walk[step] = next_generator(work.walk[step])
            if work.walk[step] != 0:
                return True
            work.walk[step] = next_generator(0)
        return False

    return first_seed, next_seed


def _member(shape: HashShape, work: Shared) -> Routine:
    n, m, width = shape.n, shape.hash_size, shape.field_bits
    mask, offset = (1 << width) - 1, 1 << width
    element, position = range(shape.q_values.stop - 1), range(shape.size)

    # This calls no other routine, so that the native engine can cache it.
    @function
    def member(k: Annotated[int, position]) -> int:
        """Hash function ⌊k / m⌋ of the walk, at the point k mod m."""
        a = variable(element, work.a)
        b = variable(element, work.b)
        for step in range(k // m):
            expect(turns=ratio(shape.hashes - 1, 2))
            word = work.walk[step]
            s0 = 2 * (word & mask) - offset + 1
            s1 = 2 * (word >> width & mask) - offset
            s2 = 2 * (word >> 2 * width & mask) - offset
            s3 = 2 * (word >> 3 * width) - offset
            top = (s0 * a + s2 * b + (s1 * a + s3 * b) % work.q * work.i) % work.q
            b = (
                (s0 * b - s2 * a + (s3 * a - s1 * b) % work.q * work.i)
                % work.q
                * work.scale
                % work.q
            )
            a = top * work.scale % work.q
        value = (a * (k % m) + b) % work.q
        # Every vertex gets the same number of field elements. Those left over are dummies.
        return int(value % n if value < work.q - work.q % n else DUMMY)

    return member
