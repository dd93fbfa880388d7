"""A base case of your own for the propagation subroutine: a graph that is never written down.

A token on a ring of 12 places moves one place either way. In how many ways can it be back at the
start after 16 moves? Try: catalytic run examples/own_base_case.py --routines
"""

import catalytic
from catalytic import Vector, allocate, driver, inverse, output, subroutine
from catalytic.programs import propagation

PLACES, CLASSES, LEVELS, P = 12, 3, 4, 65_521
SIZE = PLACES // CLASSES

registers = allocate(3 * SIZE, modulus=P)
a, b, c = registers.vectors(3, SIZE)


@subroutine
def move(r_in: Vector, r_out: Vector, r_mid: Vector, c_in: int, c_out: int):
    """r_out += r_in · W, for the moves from class c_in to class c_out."""
    for k in range(SIZE):
        for way in (-1, 1):
            place = (c_in * SIZE + k + way) % PLACES
            if place // SIZE == c_out:
                r_out[place % SIZE] += r_in[k]


walk = propagation(move, levels=LEVELS, classes=CLASSES)


@subroutine
def add_token():
    a[0] += 1


@driver
def main():
    with registers.prepared():
        before = b[0]
        # The first walk takes away what the borrowed contents of `a` add to the second.
        with inverse(walk)(a, b, c, 0, 0), add_token(), walk(a, b, c, 0, 0):
            output((b[0] - before) % P)


if __name__ == "__main__":
    print(catalytic.run(main).answer)
