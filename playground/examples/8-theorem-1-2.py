"""Theorem 1.2: edit distance

How many edits turn cat into cut? Then try kitten against sitting, which takes longer.
"""

import catalytic

run = catalytic.debug("edit-distance", "cat", "cut")
