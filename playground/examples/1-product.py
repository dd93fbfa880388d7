"""A product in borrowed registers

Watch τ₂ enter r[0] and cancel again. Then change k, or the program, and run it anew.
"""

from catalytic import Input, Register, allocate, driver, inverse, output, subroutine

r = allocate(3, modulus=101)
given = Input(k=range(10))
inputs = {"k": 3}


@subroutine
def scale_into(out: Register, x: Register, k: int):
    """Adds {k} times `x` to `out`."""
    out += k * x


@subroutine
def multiply_into(out: Register, x: Register, scratch: Register):
    """Adds 5·k·x to `out`, whatever `scratch` holds."""
    inverse(scale_into)(out, scratch, 5)
    with scale_into(scratch, x, given.k):
        scale_into(out, scratch, 5)


@subroutine
def add_one(x: Register):
    """The signal: the only number that is not borrowed."""
    x += 1


@driver
def main():
    """Finds 5·k as the difference that a 1 in r[1] makes to r[0]."""
    with r.prepared():
        multiply_into(r[0], r[1], r[2])
        before = r[0]
        inverse(multiply_into)(r[0], r[1], r[2])
        with add_one(r[1]), multiply_into(r[0], r[1], r[2]):
            output((r[0] - before) % 101)
