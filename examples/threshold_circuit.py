"""A circuit of majority gates, with ⌈log n⌉ layers of n, in polynomial time and O(log n) work bits.

Our rendering of the proof that TC¹ is in catalytic logspace: Buhrman, Cleve, Koucký, Loff and
Speelman, "Computing with a full memory: catalytic space" (STOC 2014). Let p be a prime above n,
and s the number of a gate's inputs that are 1. By Fermat, 1 - (s - t)^(p-1) says whether s is t. A
register can hold only τ + s, but mod p

    (s - t)^(p-1) = ((τ + s) - (τ + t))^(p-1) = the sum over k < p of (τ + s)^k · (τ + t)^(p-1-k).

So it is enough to add the powers of τ + s to other registers, as in powering.py. All gates of a
layer do that at once, and so a layer calls the one below only four times.

Layer 0 is the bits x. Gate g of layer d + 1 reads gate h of layer d if wire[(d·n + g)·n + h] is 1.
The answer is gate 0 of the top layer.

catalytic run examples/threshold_circuit.py --n 8
catalytic verify examples/threshold_circuit.py
catalytic check examples/threshold_circuit.py
"""

from catalytic import (
    Array,
    Input,
    Shared,
    allocate,
    bits,
    driver,
    expect,
    function,
    inverse,
    output,
    subroutine,
    variable,
)

sizes = (2, 3, 4, 6, 8)


def program(n):
    depth = log(n)
    given = Input(x=Array(n, bits(1)), wire=Array(depth * n * n, bits(1)))
    work = Shared(p=range(n + 1, 2 * n + 1), layer=range(depth + 1))  # Bertrand promises a prime
    # A gate's own registers: number 0 takes its sum, and number k the sum's k-th power.
    r = allocate((depth + 1) * n + depth * n * 2 * n, modulus=work.p)
    value = r.vectors(depth + 1, n)
    own = r.vectors(depth * n, 2 * n, start=(depth + 1) * n)

    @function
    def least_divisor(number: int):
        for divisor in range(2, number):
            if number % divisor == 0:
                return divisor
        return number

    @function
    def gate(g: int):
        """Its number among the gates of all layers."""
        return (work.layer - 1) * n + g

    @function
    def majority(g: int):
        wires = variable(range(n + 1))
        for h in range(n):
            wires += given.wire[gate(g) * n + h]
        return wires // 2 + 1

    @subroutine
    def descend():
        work.layer -= 1

    @subroutine
    def add_below():
        """Adds the values of the layer below to their registers."""
        with descend():
            add_layer()

    @subroutine
    def add_wires():
        """Adds to each gate's sum the value registers that it is wired to."""
        for g in range(n):
            for h in range(n):
                own[gate(g)][0] += given.wire[gate(g) * n + h] * value[work.layer - 1][h]

    @subroutine
    def add_powers():
        """Adds (τ + s)^k to register k of each gate, where τ is what its register 0 holds."""
        # The first call takes the noise of the layer below out of the sums, in advance.
        with inverse(add_wires)(), add_below(), add_wires():
            #: Each gate's sum now holds τ + s. Its powers are added to registers of their own.
            for g in range(n):
                for k in range(1, work.p):
                    own[gate(g)][k] += pow(own[gate(g)][0], k, work.p)

    @function
    def factor(g: int, k: int):
        """That of (τ + s)^k, in the sum of (s - t)^(p-1) over all t that are a majority."""
        total, exponent = variable(range(2 * n)), variable(range(2 * n), work.p - 1 - k)
        for t in range(majority(g), n + 1):
            total = (total + pow(own[gate(g)][0] + t, exponent, work.p)) % work.p
        return total

    @subroutine
    def subtract_terms():
        for g in range(n):
            for k in range(1, work.p):
                value[work.layer][g] -= factor(g, k) * own[gate(g)][k]

    @subroutine
    def add_layer():
        """Adds the value of each gate in layer {work.layer} to its register."""
        if work.layer == 0:
            #: These are the input bits, which are simply added.
            for g in range(n):
                value[0][g] += given.x[g]
        else:
            #: The noise in the registers for the powers is cancelled in advance.
            inverse(subtract_terms)()
            #: Undone: The powers are taken away, with two more calls of the layer below.
            with add_powers():
                #: Fermat's test, multiplied out, is applied to the powers.
                subtract_terms()
            #: The terms without τ + s follow. Every τ has cancelled, and the values remain.
            for g in range(n):
                value[work.layer][g] += n + 1 - majority(g) - factor(g, 0)

    @driver
    def main():
        """What is the circuit's value? Whole layers of gates are added to borrowed registers."""
        #: The modulus is the first prime above n, which is {work.p}.
        while least_divisor(work.p) < work.p:
            expect(turns=(0, n))
            work.p += 1
        work.layer = depth
        with r.prepared():
            before = value[depth][0]
            #: Undone: The whole circuit is undone, so every register is as it was.
            with add_layer():
                #: The first gate's register has gained the answer, {result}.
                output((value[depth][0] - before) % work.p)

    return main


def log(n):
    return (n - 1).bit_length()


def sample(n, generator, family):
    wires = [int(generator.random() < 0.8) for _ in range(log(n) * n * n)]
    return {"x": [int(generator.random() > 0.4) for _ in range(n)], "wire": wires}


def solve(n, inputs):
    layer, wires = inputs["x"], iter(inputs["wire"])
    for _ in range(log(n)):
        seen = [[bit for bit in layer if next(wires)] for _ in range(n)]
        layer = [int(2 * sum(bits) > len(bits)) for bits in seen]
    return layer[:1]


def layers(n):
    """(8 · 4^⌈log n⌉ - 2) / 3"""
    return (8 * 4 ** log(n) - 2) // 3  # the whole program runs forwards, and then backwards


def work(n):
    """40 log n + 100"""
    return 40 * log(n) + 100


def borrowed(n):
    """20 n² ⌈log 2n⌉²"""
    return 20 * n * n * log(2 * n) ** 2


exact = {"add_layer.calls": layers}
bounds = {"work_bits": work, "catalytic_bits": borrowed}
