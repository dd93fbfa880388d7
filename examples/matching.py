"""A perfect matching between n rows and n columns, by compress-or-random.

Our rendering of Agarwala and Mertz, "Bipartite Matching is in Catalytic Logspace" (2025). The tape
is cut into n blocks, and each is read as a weight for every edge. If one perfect matching is
lighter than all others, each edge can tell by itself whether it belongs to that one. In a tie, one
weight follows from the others, so its bits can be freed. If every block ties, the freed bits are
memory enough for an ordinary algorithm. The answer is each column's row, or empty if there is no
perfect matching.

`lightest` tries all matchings, in exponential time and O(n log n) work bits. It stands in for the
paper's catalytic routines, which take polynomial time and O(log n) work bits, as all else here.

catalytic run examples/matching.py --n 4
catalytic run examples/matching.py --n 4 --tape zeros
catalytic verify examples/matching.py
"""

from itertools import permutations

from catalytic import (
    Array,
    Input,
    Tape,
    bits,
    driver,
    expect,
    function,
    inverse,
    output,
    subroutine,
    variable,
)

sizes = (2, 3, 4, 5)
families = ("complete", "random")


def program(n):
    edges, word = n * n, n.bit_length()
    label = max(1, (edges - 1).bit_length())  # the bits of an edge's number
    width = label + 2 * word  # of a weight. Erasing one makes room for a label and two words
    none = n << width  # heavier than any matching
    given = Input(edge=Array(edges, bits(1)))  # edge number row·n + column
    tape = Tape(n * edges * width)

    @function
    def at(block: int, e: int):
        return (block * edges + e) * width

    @function
    def weight(block: int, code: int, e: int, uses_e: bool):
        """That of the matching whose columns are the digits of `code`, not counting edge e."""
        total, digits, taken = variable(range(none)), variable(range(n**n), code), variable(bits(n))
        for row in range(n):
            column = digits % n
            f = row * n + column
            if taken >> column & 1 or not given.edge[f] or (row == e // n and (f == e) != uses_e):
                return none
            total += 0 if f == e else tape[at(block, f), width]
            taken |= 1 << column
            digits //= n
        return total

    @function
    def lightest(block: int, e: int, uses_e: bool):
        best = variable(range(none + 1), none)
        for code in range(n**n):
            best = min(best, weight(block, code, e, uses_e))
        return best

    @function
    def threshold(block: int, e: int):
        """Below what weight is edge {e} in every lightest matching? Above it, it is in none."""
        using = lightest(block, e, True)
        return lightest(block, e, False) - using if using < none else -1

    @function
    def tied_edge(block: int):
        """Looks for an edge that is in one lightest matching, but not in another."""
        for e in range(edges):
            if tape[at(block, e), width] == threshold(block, e):
                #: Edge {e} weighs exactly its threshold, so two matchings tie in block {block}.
                return e
        #: Block {block} has no tie: one matching at most is the lightest.
        return edges

    @subroutine
    def compress(block: int, e: int):
        """Replaces the weight of edge {e}, which the others determine, by the edge's number."""
        #: The weight is erased, by subtracting the threshold.
        tape[at(block, e), width] -= threshold(block, e)
        front, hole = at(block, 0), at(block, e)
        #: The zeros move to the front of the block.
        tape[front, width], tape[hole, width] = tape[hole, width], tape[front, width]
        #: The number {e} is noted there, and the bits after it are free.
        tape[front, label] ^= e

    @driver
    def read_off(block: int):
        """The lightest matching has exactly the edges that weigh less than their thresholds."""
        #: Again: The same for {more} more column(s).
        for column in range(n):
            for row in range(n):
                e = row * n + column
                if tape[at(block, e), width] < threshold(block, e):
                    #: Edge {e} is below its threshold, so column {column} is matched to row {row}.
                    output(row)

    @function
    def price(column: int):
        """The address of a column's price: the first free word of its block."""
        return at(column, 0) + label

    @function
    def cheapest(row: int):
        """Which of the columns next to row {row} has the lowest price?"""
        best = variable(range(n + 1), n)
        for column in range(n):
            if given.edge[row * n + column] and (
                best == n or tape[price(column), word] < tape[price(best), word]
            ):
                best = column
        return best

    @driver
    def auction():
        """Every block ties, so a matching exists. An auction in the freed bits finds one."""
        #: Again: The same for {more} more row(s).
        for newcomer in range(1, n + 1):
            bidder = variable(range(n + 1), newcomer)  # one more than its row, so that 0 is nobody
            while bidder:
                expect(turns=(1, n))  # on average, as no price passes n
                lot = price(cheapest(bidder - 1))
                #: Row {bidder - 1} raises the price of its cheapest column.
                tape[lot, word] += 1
                #: It becomes that column's owner. An earlier owner would have to bid again.
                bidder, tape[lot + word, word] = tape[lot + word, word], bidder
        #: Again: The same for {more} more column(s).
        for column in range(n):
            used = tape[price(column), 2 * word]
            #: Column {column} is matched to row {result}.
            output((used >> word) - 1)
            #: Its two words are cleared.
            tape[price(column), 2 * word] ^= used

    @driver
    def main():
        """Is the tape random enough to single out a matching? If not, it can be compressed."""
        compressed = variable(range(n + 1))
        #: Again: The same for the blocks that follow, until one has no tie.
        for block in range(n):
            e = tied_edge(block)
            if e == edges:
                read_off(block)
                break
            compress(block, e)
            compressed += 1
        if compressed == n:
            auction()
        #: Again: The same for {more} more block(s).
        for block in range(compressed):
            #: Block {block} is decompressed: its label says which weight to compute again.
            inverse(compress)(block, tape[at(block, 0), label])

    return main


def sample(n, generator, family):
    return {"edge": [int(family == "complete" or generator.random() < 0.7) for _ in range(n * n)]}


def matchings(n, inputs):
    for rows in permutations(range(n)):
        if all(inputs["edge"][row * n + column] for column, row in enumerate(rows)):
            yield list(rows)


def solve(n, inputs):
    return next(matchings(n, inputs), [])


def acceptable(n, inputs, answer):
    """Which matching is found depends on the tape."""
    return answer in (list(matchings(n, inputs)) or [[]])


def borrowed(n):
    """4 n³ ⌈log(n + 1)⌉"""
    return 4 * n**3 * n.bit_length()


def work(n):
    """(10 n + 50) ⌈log(n + 1)⌉"""
    return (10 * n + 50) * n.bit_length()


def searches(n):
    """2 n³ + 2 n² + 8 n"""
    return 2 * n**3 + 2 * n**2 + 8 * n


bounds = {"catalytic_bits": borrowed, "work_bits": work, "lightest.calls": searches}
