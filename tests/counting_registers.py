"""A program that shows whether its registers are independent."""

from functools import cache

from catalytic import allocate, driver, output, subroutine
from catalytic.machine import assemble


@cache
def counting_program(count, p, packing="standard"):
    """Writes out every register, adds k + 1 to register k, and writes them out again."""
    r = allocate(count, p, packing)

    @subroutine
    def add_numbers():
        for k in range(count):
            r[k] += k + 1

    @driver
    def show():
        for k in range(count):
            output(r[k])

    @driver
    def main():
        with r.prepared():
            show()
            with add_numbers():
                show()

    return assemble(main)
