from catalytic.programs.connectivity.adjacency import GraphSize
from catalytic.programs.connectivity.cook_pyne_program import primes_for
from catalytic.programs.connectivity.samples import edges_of
from catalytic.programs.connectivity.settings import Settings


def shape_of(n, edges=None, **options):
    return Settings(**options).frontier(GraphSize(n, edges_of(n, edges)))


def cook_pyne_primes(n, edges=None, **options):
    return primes_for(GraphSize(n, edges_of(n, edges)), Settings(**options))
