"""Adds one register to each of n others and takes it back, with bounds for `catalytic check`.

catalytic check examples/checked_program.py
"""

from catalytic import allocate, driver, inverse, subroutine

sizes = (4, 16, 64, 256)


def tape(n):
    """8 cells of 7 bits a register, in whole groups"""
    return 8 * 7 * (n + 1 + (n + 1).bit_length())


def work(n):
    """14 log n + 72"""
    return 14 * (n + 1).bit_length() + 72


def additions(n):
    """2n"""
    return 2 * n


bounds = {"catalytic_bits": tape, "work_bits": work}
exact = {"add_to.calls": additions}


def program(n):
    r = allocate(n + 1, modulus=101)

    @subroutine
    def add_to(k: int):
        r[k] += r[n]

    @subroutine
    def spread():
        for k in range(n):
            add_to(k)

    @driver
    def main():
        with r.prepared():
            spread()
            inverse(spread)()

    return main
