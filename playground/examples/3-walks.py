"""Connectivity by counting walks

Cook and Pyne push the registers along the edges, once as they are and once with 1 more at s.
"""

import catalytic

edges = [("a", "b"), ("b", "c"), ("c", "a"), ("a", "c"), ("c", "d")]
run = catalytic.debug("stconn", edges, "a", "d", algorithm="cook-pyne", prime=101)
