"""What Lane's weighted creep asks of cutoffs that stand close together."""

import math
from collections.abc import Iterable
from itertools import pairwise


def short_cut(cutoffs: Iterable[tuple[float, float]]) -> bool:
    """Whether the path between two tips counts more than twice the straight line. `cutoffs` are x and extent."""
    return any(d0 + d1 + (x1 - x0) / 3 > 2 * math.hypot(x1 - x0, d0 - d1) for (x0, d0), (x1, d1) in pairwise(cutoffs))
