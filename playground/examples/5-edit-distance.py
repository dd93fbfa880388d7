"""Edit distance, as small as can be

The alignments of two strings are the paths through a grid.
"""

import catalytic

run = catalytic.debug("edit-distance", "at", "a")
