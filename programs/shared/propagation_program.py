"""Lemma 3.4 (the propagation subroutine), for any base case, C and ℓ."""

from types import SimpleNamespace
from typing import Annotated

from ...machine import DefinitionError, Routine, Shared, Vector, expect, inverse, subroutine
from ...machine.language.routine import is_subroutine


def propagation(
    base: Routine, *, levels: int, classes: int = 1, name: str = "propagate"
) -> Routine:
    """Builds the propagation subroutine of Lemma 3.4 from a subroutine `base` for one step.

    Both take the arguments (r_in, r_out, r_mid, c_in, c_out). `base` adds r_in · W to r_out, for
    some matrix W, and the new subroutine adds r_in · W^(2^levels). The vectors are three from one
    call of `vectors`. r_in stands for the vertices of the colour class c_in, r_out for those of
    c_out, and r_mid is scratch.

    It calls `base` or its inverse (4 · classes)^levels times, and is metered under `name`.
    """
    if not is_subroutine(base):
        raise DefinitionError(f"the base case must be a @subroutine, not {base!r}")
    for what, number, least in (("levels", levels, 0), ("classes", classes, 1)):
        if not isinstance(number, int) or number < least:
            raise DefinitionError(f"{what} must be a whole number from {least} up, not {number!r}")
    colour, leaves = range(classes), (4 * classes) ** levels
    # One word for all frames, as a level passed by value would cost log ℓ bits in each. It is
    # named after the routine, so that nested propagations can be told apart.
    word = f"{name}_depth"
    work = SimpleNamespace(depth=getattr(Shared(**{word: range(levels + 1)}), word))

    @subroutine(name=f"{name}_descend")
    def descend() -> None:
        work.depth += 1

    @subroutine(name=name)
    def propagate(
        r_in: Vector,
        r_out: Vector,
        r_mid: Vector,
        c_in: Annotated[int, colour],
        c_out: Annotated[int, colour],
    ) -> None:
        """Adds r_in · W[length {2 ** (levels - work.depth)}] to r_out, as two half walks."""
        expect(depth=levels + 1, leaves=leaves, forks=(leaves - 1) // (4 * classes - 1), even=True)
        if work.depth == levels:
            base(r_in, r_out, r_mid, c_in, c_out)
        else:
            with descend():
                #: Again: The same four calls follow for {more} more class(es) of midpoints.
                for c_mid in range(classes):
                    #: r_mid is not empty. What it would send to r_out is subtracted in advance.
                    inverse(propagate)(r_mid, r_out, r_in, c_mid, c_out)
                    #: r_in flows along the first half of each walk, on top of r_mid.
                    propagate(r_in, r_mid, r_out, c_in, c_mid)
                    #: r_mid flows along the second half. The unknown values τ that it held before
                    #: cancel, so only what came from r_in arrives.
                    propagate(r_mid, r_out, r_in, c_mid, c_out)
                    #: The first half is taken back, so r_mid is as it was.
                    inverse(propagate)(r_in, r_mid, r_out, c_in, c_mid)

    return propagate
