"""Reads costs out of the total path weight by interpolation. This method is not the paper's.

With weight z^c on an edge of cost c, the total is W(z) = Σ n_w z^w, where n_w paths cost w. If g
has order D mod p, and D exceeds every cost, then D n_w = Σ_k W(g^k) g^(-kw).
"""

from attrs import frozen

from ...machine import Routine, Shared, driver, expect, function, output, variable
from ..grids.alignment_program import Alignments
from ..shared.amounts import between, halving_rounds
from ..shared.arithmetic_program import power_function, prime_search, root_search
from ..shared.primes_program import Basis


@frozen
class Interpolation(Basis):
    """The primes that are 1 mod D, for D = `order` possible costs and counts of `product_bits`."""

    order: int
    least_prime_bits: int = 0

    @property
    def prime_bits(self) -> int:
        """Primes of this width that are 1 mod D outnumber those needed several times over."""
        roomy = 8 * self.order * (self.product_bits + 4 * self.order.bit_length() + 8)
        return max(roomy.bit_length(), self.least_prime_bits)

    def search(self) -> Routine:
        return prime_search(self.moduli.start, self.moduli.stop - 1, self.order)

    @property
    def most_tests(self) -> int:
        """The rounds of the binary search."""
        return (self.order - 1).bit_length()


@frozen
class CostQueries:
    """Drivers that ask about the costs of paths.

    `has_cost(low, high)` says whether some path costs from low to high. `output_counts()` writes
    a prime, and then n_0 to n_(D-1) mod that prime.
    """

    has_cost: Routine
    output_counts: Routine


def cost_queries(
    sizes: Interpolation, work: Shared, paths: Alignments, set_base: Routine
) -> CostQueries:
    """`work.p` is the modulus, and `set_base(z)` makes an edge of cost c weigh z^c."""
    order, largest = sizes.order, sizes.moduli.stop - 1
    power = power_function(largest, order)
    next_prime = sizes.search()
    root_of_unity = root_search(largest, order)

    @function
    def geometric_sum(ratio: int, low: int, high: int) -> int:
        total = variable(range(largest))
        term = variable(range(largest), power(ratio, low, work.p))
        for _ in range(low, high + 1):
            expect(turns=between(1, order, order // max(1, sizes.most_tests)))
            total = (total + term) % work.p
            term = term * ratio % work.p
        return total

    @driver
    def count_paths(low: int, high: int) -> int:
        """Counts the paths of cost {low} to {high} mod {p}, from {order} weighted sums."""
        g = root_of_unity(work.p)
        count = variable(range(largest))
        with paths.registers.prepared():
            #: Again: {more} more evaluation(s) like this, one for each other root of unity z.
            for k in range(order):
                #: An edge of cost c gets the weight z^c, where z = {g}^{k} is a root of unity.
                set_base(power(g, k, work.p))
                value = paths.total()
                factor = geometric_sum(power(g, order - k, work.p), low, high)
                count = (count + value * factor) % work.p
        #: Together the sums give {order} times the number of such paths: {count}, mod {p}.
        return count

    @driver
    def has_cost(low: int, high: int) -> bool:
        """Does some alignment cost from {low} to {high}?"""
        #: Again: A 0 may be an accident of the prime, so we try {more} more prime(s).
        for tried in range(sizes.primes):
            expect(turns=(1, sizes.primes))
            prime = next_prime(work.p if tried else 0)
            assert prime != 0, "the range of moduli holds too few primes"
            work.p = prime
            if count_paths(low, high) != 0:
                return True
        return False

    @driver
    def output_counts() -> None:
        work.p = next_prime(0)
        output(work.p)
        for cost in range(order):
            # p = 1 mod D, so -(p - 1) / D is the inverse of D.
            output(-count_paths(cost, cost) * ((work.p - 1) // order) % work.p)

    return CostQueries(has_cost, output_counts)


def least_cost(order: int, has_cost: Routine) -> Routine:
    @driver
    def least_cost() -> int:
        low = variable(range(order))
        high = variable(range(order), order - 1)
        #: Again: {more} more question(s) like this, and the least cost is known: {low}.
        while low < high:
            expect(turns=halving_rounds(order))
            #: The least cost is between {low} and {high}. A binary search asks: is there a path of
            #: cost {low} to {middle}?
            middle = (low + high) // 2
            if has_cost(low, middle):
                high = middle
            else:
                low = middle + 1
        return low

    return least_cost


def greatest_cost(order: int, has_cost: Routine) -> Routine:
    @driver
    def greatest_cost() -> int:
        low = variable(range(order))
        high = variable(range(order), order - 1)
        #: Again: {more} more question(s) like this, and the greatest score is known: {low}.
        while low < high:
            expect(turns=halving_rounds(order))
            #: Let a path's cost be its number of matches, from {low} to {high}. A binary search
            #: asks: is there a path of cost {middle} to {high}?
            middle = (low + high + 1) // 2
            if has_cost(middle, high):
                low = middle
            else:
                high = middle - 1
        return low

    return greatest_cost
