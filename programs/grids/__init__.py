"""The paper's algorithm for layered grids, and the alignment graphs that are laid on them."""
