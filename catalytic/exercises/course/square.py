"""A square

Make twice_square add 2·x² to out, by calls of add_x and add_square alone. Think of (τ + 2x)².
"""

from catalytic import Input, Register, allocate, driver, inverse, subroutine

r = allocate(2, modulus=101)
given = Input(x=range(101))
inputs = {"x": 4}


@subroutine
def add_x(scratch: Register):
    scratch += given.x


@subroutine
def add_square(out: Register, scratch: Register):
    out += scratch * scratch


@subroutine
def twice_square(out: Register, scratch: Register):
    """Should add 2·x² to `out`, and leave `scratch` as it was."""
    inverse(add_square)(out, scratch)
    with add_x(scratch):
        add_square(out, scratch)


@driver
def main():
    """Takes 2·x² out again, so the tape is clean if `twice_square` is right."""
    with r.prepared():
        twice_square(r[0], r[1])
        r[0] -= 2 * given.x * given.x


from catalytic.exercises import Exercise

exercise = Exercise(
    twice_square,
    lambda out, scratch, given: (out + 2 * given.x**2, scratch),
    cases=[{"x": x} for x in (4, 1, 5)],
    uses=[add_x, add_square],
)
