"""A program that restores nearly every tape, so that ordinary runs do not show its flaw.

catalytic run examples/failing_program.py       passes
catalytic verify examples/failing_program.py    finds a tape that is not restored
"""

from catalytic import Register, allocate, driver, inverse, output, subroutine

r = allocate(2, modulus=101)


@subroutine
def scale_into(out: Register, x: Register, k: int):
    out += k * x


@driver
def main():
    with r.prepared():
        before = r[0]
        scale_into(r[0], r[1], 3)
        output((r[0] - before - 3 * r[1]) % 101)
        # The flaw: this is meant to skip the undoing when nothing was added, but 3 · 100 is not 0.
        if r[1] % 100 != 0:
            inverse(scale_into)(r[0], r[1], 3)
