"""Paths through a grid

Three vectors of registers carry the flow across any number of layers.
"""

import catalytic

# For each layer and row, the weights of the edges that go up, straight on and down.
weights = [[[1, 1, 1]] * 4] * 4
run = catalytic.debug("grid", weights, (0, 1), (4, 2), modulus=101)
