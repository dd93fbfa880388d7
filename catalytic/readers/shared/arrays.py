"""Arrays from .npy files. Pickles are never loaded."""

import io
import math
import warnings
from typing import Any

from catalytic.readers.shared.source import Source, shown


def is_array(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY")


def load_array(source: Source, kinds: str = "iuf") -> Any:
    """`kinds` are numpy's letters for the types that may be read."""
    import numpy as np
    from numpy.lib import format as npy

    file = io.BytesIO(source.data)
    # np.load would allocate whatever shape the header claims before it sees the data.
    try:
        with warnings.catch_warnings(action="ignore"):
            old = npy.read_magic(file) == (1, 0)
            read = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            shape, fortran, dtype = read(file)
        if dtype.kind in kinds:
            values = np.frombuffer(source.data, dtype, math.prod(shape), file.tell())
            return values.reshape(shape, order="F" if fortran else "C")
    except Exception:  # numpy parses the header as Python, which fails in many ways
        raise source.error("the .npy file is damaged or cut short") from None
    raise source.error(f"the array holds {shown(dtype.name)} values, not real numbers")
