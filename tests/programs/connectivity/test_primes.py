"""The primes that stand between a count and the answer."""

import math
from collections import Counter

import pytest
import sympy

from catalytic import Input, Machine, Shared, driver, output
from catalytic.machine import assemble
from catalytic.programs.connectivity.primes_program import Primes, primes_of_width, residue_search


def searching(primes):
    given, work = Input(count=range(2**62)), Shared(p=primes.moduli)

    @driver
    def count_mod_p():
        return given.count % work.p

    search = residue_search(primes, work, count_mod_p)

    @driver
    def main():
        output(search())
        output(work.p)

    return assemble(main)


def test_each_width_has_as_many_primes_as_is_assumed():
    for w in range(6, 25):
        assert sympy.primepi(2**w) - sympy.primepi(2 ** (w - 1)) >= primes_of_width(w)


@pytest.mark.parametrize("count_bits", [0, 1, 5, 6, 48, 64, 768])
def test_the_worst_count_is_within_the_error_bound(count_bits):
    for deterministic in (False, True):
        primes = Primes(count_bits, deterministic)
        pool = list(sympy.primerange(primes.moduli.start, primes.moduli.stop))[: primes.choices]
        assert len(pool) == primes.choices
        dividing = next(k for k in range(len(pool) + 1) if math.prod(pool[: k + 1]) > 2**count_bits)
        assert dividing < primes.tries if deterministic else dividing / len(pool) <= primes.error


@pytest.mark.parametrize("by_trial", [False, True])
def test_the_draw_is_uniform(by_trial):
    primes = Primes(12, by_trial=by_trial)
    pool = list(sympy.primerange(primes.moduli.start, primes.moduli.stop))
    pool = pool if by_trial else pool[: primes.choices]
    program, draws = searching(primes), 10 * len(pool)
    drawn = Counter(Machine(program, {"count": 1}, seed=k).run().output[1] for k in range(draws))
    assert sorted(drawn) == pool
    assert sum((times - 10) ** 2 / 10 for times in drawn.values()) < 1.4 * len(pool)


def test_the_deterministic_search_passes_every_prime_that_divides():
    primes = Primes(60, deterministic=True)
    pool = list(sympy.primerange(primes.moduli.start, primes.moduli.stop))
    program = searching(primes)
    for k in range(9):
        assert (count := math.prod(pool[:k])) < 2**60
        assert Machine(program, {"count": count}).run().output == (count % pool[k], pool[k])
    assert Machine(program, {"count": 0}).run().output == (0, pool[primes.tries - 1])
