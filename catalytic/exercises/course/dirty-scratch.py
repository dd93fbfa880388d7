"""A dirty tape

multiply_into gets the product right, but leaves the tape dirty. Mend it with one more call.
"""

from catalytic import Register, allocate, driver, inverse, subroutine

r = allocate(3, modulus=101)


@subroutine
def times_three(out: Register, x: Register):
    out += 3 * x


@subroutine
def times_five(out: Register, x: Register):
    out += 5 * x


@subroutine
def multiply_into(out: Register, x: Register, scratch: Register):
    """Should add 15·x to `out`, and leave the other two as they were."""
    inverse(times_five)(out, scratch)
    times_three(scratch, x)
    times_five(out, scratch)


@driver
def main():
    """Takes 15·r[1] out again, so the tape is clean if `multiply_into` is right."""
    with r.prepared():
        multiply_into(r[0], r[1], r[2])
        r[0] -= 15 * r[1]


from catalytic.exercises import Exercise

exercise = Exercise(
    multiply_into,
    lambda out, x, scratch: (out + 15 * x, x, scratch),
    uses=[times_three, times_five],
)
