"""A surface of triangles, whichever format it came from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_TRIANGLES = 5_000_000


class Mesh(NamedTuple):
    vertices: NDArray[np.float64]
    faces: NDArray[np.int64]
