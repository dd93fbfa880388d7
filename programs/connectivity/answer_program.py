"""The drivers that the catalytic algorithms share: from a count of walks mod p to the answer."""

from collections.abc import Sequence

from ...machine import Input, Routine, Shared, driver, expect, inverse, output, subroutine
from ...machine.words import Variable
from ..problem import Decoded
from ..shared.registers_program import Bank
from .primes_program import Primes
from .verdict import SAME_ENDS, certain, worth


def count_by_difference(
    given: Input, work: Shared, r: Bank, push: Routine, last: int, class_size: int | None = None
) -> Routine:
    """`count_mod_p()`, for a linear `push()` from the first vector of `r` to the one at `last`.

    With `class_size`, the two vectors stand only for the classes of s and of t.
    """

    @subroutine
    def raise_source() -> None:
        """Adds the signal: 1 in the register of {given.s:vertex}, on top of what it held."""
        r[given.s if class_size is None else given.s % class_size] += 1

    @driver
    def arriving() -> int:
        """What the last copy of t holds after the push, which is then undone."""
        push()
        sigma: int = r[last + (given.t if class_size is None else given.t % class_size)]
        #: The register of {given.t:vertex} holds {sigma}. That is noted, and the push is undone.
        inverse(push)()
        return sigma

    @driver
    def count_mod_p() -> int:
        """Counts walks by the difference that a 1 at {given.s:vertex} makes at {given.t:vertex}."""
        r.prepared()
        #: A first push carries only borrowed values. {given.t:vertex} then holds {sigma}, which is
        #: pure noise. That is noted, and the push is undone.
        sigma = arriving()
        raise_source()
        difference = (arriving() - sigma) % work.p
        #: The signal is taken out, so every register is as it was.
        inverse(raise_source)()
        inverse(r.prepared)()
        #: Both pushes brought the same noise. Their difference counts walks: {difference}, mod {p}.
        return int(difference)

    return count_mod_p


def answering(
    name: str, given: Input, work: Shared, search: Routine, also: tuple[Variable, ...] = ()
) -> Routine:
    """Writes whether s reaches t; then, unless s = t, what `search()` found, p, and `also`."""

    @driver(name=name)
    def answer() -> None:
        """Does a path lead from {given.s:vertex} to {given.t:vertex}? We count the walks."""
        if given.s == given.t:
            expect(share=SAME_ENDS)
            output(1)
            return
        residue = search()
        #: The count is {residue} mod {p}. Any count but 0 shows that there is a path.
        output(residue != 0)
        output(residue)
        output(work.p)
        for word in also:
            output(word)

    return answer


def decode(primes: Primes, words: Sequence[int]) -> Decoded:
    """For an algorithm that can err only through its prime."""
    if len(words) == 1:
        return True, certain()
    connected, residue, p = words
    details = worth(bool(connected), primes.error)
    return bool(connected), details | {"prime": p, "walks_mod_prime": residue}
