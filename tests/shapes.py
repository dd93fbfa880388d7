from catalytic.programs.connectivity.adjacency import GraphSize
from catalytic.programs.connectivity.cook_pyne_program import CookPyneShape
from catalytic.programs.connectivity.samples import edges_of
from catalytic.programs.connectivity.settings import Settings


def shape_of(n, edges=None, algorithm="frontier", **options):
    graph, settings = GraphSize(n, edges_of(n, edges)), Settings(**options)
    if algorithm == "cook-pyne":
        return CookPyneShape(graph, settings.deterministic, settings.prime, settings.fewer_primes)
    return settings.frontier(graph)
