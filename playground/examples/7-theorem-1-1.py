"""Theorem 1.1: connectivity

Can one go by train from Lugano to Genève? The paper's algorithm counts long and short walks.
"""

import catalytic

trains = [
    ("Basel", "Bern"),
    ("Bern", "Genève"),
    ("Bern", "Zürich"),
    ("Zürich", "Basel"),
    ("Zürich", "St. Gallen"),
    ("Lugano", "Zürich"),
]
# The algorithm draws a random prime. The seed makes every visit alike.
run = catalytic.debug("stconn", trains, "Lugano", "Genève", seed=1)
