"""The lines in which a cut meets open surfaces, each the top of a stratum."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[np.float64]
_MEETS, _LAST, _BEYOND = 0.3, 3.0, 0.5
"""A surface meets another that it comes this near to within its last metres, and that goes on beyond it, m."""


def is_terrain(lines: list[shapely.LineString]) -> bool:
    """A surface with one height at each x, as against a solid, which has two."""
    covered = sum(np.abs(np.diff(shapely.get_coordinates(line)[:, 0])).sum() for line in lines)
    left, _, right, _ = shapely.total_bounds(lines)
    return bool(0 < covered < 1.001 * (right - left))


def profile(lines: list[shapely.LineString]) -> Array:
    """From the least x to the greatest."""
    return np.unique(np.vstack([line.coords for line in lines]), axis=0)


def common_width(profiles: Sequence[Array]) -> tuple[float, float]:
    """Where all strata are known. A surface that ends on another, as a levee's or a lens's does, sets no limit."""
    limits = [-np.inf, np.inf]
    for own in profiles:
        for end, outwards in ((0, -1), (-1, 1)):
            x = (own[end, 0] - outwards * np.linspace(0, _LAST, 31)).clip(own[0, 0], own[-1, 0])
            others = (other for other in profiles if (other[end, 0] - own[end, 0]) * outwards > _BEYOND)
            apart = (np.interp(x, other[:, 0], other[:, 1], np.inf, np.inf) - np.interp(x, *own.T) for other in others)
            if not any(np.abs(each).min() < _MEETS for each in apart):
                limits[end] = (min if outwards > 0 else max)(limits[end], own[end, 0])
    return float(limits[0]), float(limits[1])
