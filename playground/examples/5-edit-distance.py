"""Edit distance

The alignments of two strings are the paths through a grid. Only very short ones fit in a browser.
"""

import catalytic

run = catalytic.debug("edit-distance", "at", "a")
