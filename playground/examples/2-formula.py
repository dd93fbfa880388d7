"""A formula in three registers

Ben-Or and Cleve evaluate any formula in three borrowed registers.
"""

import catalytic

run = catalytic.debug("formula", "(x + 2) * (y - 1)", {"x": 3, "y": 5})
