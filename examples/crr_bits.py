"""The bits of a number that is known only by its residues: `catalytic run examples/crr_bits.py`.

The machine never holds the number, and its work tape grows only with the logarithm of N.
"""

import catalytic
from catalytic import Array, Input, bits, driver, function, output
from catalytic.programs import crr_bit

N = 12
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)

given = Input(residues=Array(N, bits(6)))
inputs = {"residues": [0b101100111010 % p for p in PRIMES]}


@function
def residue(i: int, p: int) -> int:
    """x mod p, where p is prime number i."""
    return given.residues[i]


bit = crr_bit(N, residue)


@driver
def main():
    for j in range(N - 1, -1, -1):
        output(bit(j))


if __name__ == "__main__":
    print(catalytic.run(main, inputs).answer)
