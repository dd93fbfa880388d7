"""The product of n numbers mod 101, in borrowed registers, written so that it can be swept.

catalytic sweep examples/swept_program.py --n 2..32x2 --family all --seeds 2
"""

from catalytic import Array, Input, Shared, allocate, driver, inverse, output, subroutine

families = ("random", "ones")


def program(n, modulus=101):
    """The driver for size n. Further arguments are parameters, which --set can vary."""
    given = Input(x=Array(n, range(100)))
    r = allocate(n + 1, modulus)
    work = Shared(seen=range(modulus))

    @subroutine
    def push():
        for k in range(n):
            r[k + 1] += r[k] * given.x[k]

    @subroutine
    def add_one():
        r[0] += 1

    @driver
    def main():
        with r.prepared():
            with push():
                work.seen = r[n]
            add_one()
            with push():
                output((r[n] - work.seen) % modulus)
            inverse(add_one)()

    return main


def sample(n, generator, family):
    """The input tape. `generator` is a random.Random made from the row's seed."""
    return {"x": [generator.randrange(1, 100) if family == "random" else 1 for _ in range(n)]}


def solve(n, inputs, modulus=101):
    """What the output tape should hold."""
    product = 1
    for factor in inputs["x"]:
        product *= factor
    return [product % modulus]
