"""Fréchet distance

A search for the shortest leash with which two walkers can follow their curves.
"""

import catalytic

run = catalytic.debug("frechet", [(0, 0), (4, 1)], [(0, 1), (4, 4)])
