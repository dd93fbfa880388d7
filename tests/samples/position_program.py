"""The program in which position_own_v1.json was saved."""

from catalytic import Input, Register, allocate, driver, inverse, output, subroutine

r = allocate(3, modulus=101)
given = Input(k=range(10))
inputs = {"k": 3}


@subroutine
def scale_into(out: Register, x: Register, k: int):
    out += k * x


@subroutine
def multiply_into(out: Register, x: Register, scratch: Register):
    """out += k * 5 * x, whatever scratch holds."""
    inverse(scale_into)(out, scratch, 5)
    with scale_into(scratch, x, given.k):
        scale_into(out, scratch, 5)


@driver
def main():
    with r.prepared():
        before = r[0]
        with multiply_into(r[0], r[1], r[2]):
            output((r[0] - before - 5 * given.k * r[1]) % 101)
