"""Drawn strata as vertical columns, and drawn fills as surfaces."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Geometry

from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Region

_SEAM = 0.03
"""Neighbouring strata may gape or overlap by this much, m."""
_NUDGE = 1e-4


class Layer(NamedTuple):
    name: str
    top: float
    bottom: float

    @property
    def thickness(self) -> float:
        return self.top - self.bottom


@lru_cache(maxsize=256)
def _segments(shapes: tuple[Geometry, ...]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The x of all corners. Then, for each stretch that they bound, x0, z0, and the run and rise of what spans it."""
    ends = [shapely.get_coordinates(line) for line in shapely.get_parts([s.boundary if s.area else s for s in shapes])]
    x0, z0, x1, z1 = np.vstack([np.hstack([each[:-1], each[1:]]) for each in ends]).T
    stops = np.unique([x0, x1])
    first, last = (stops.searchsorted(each, side="right") for each in (np.minimum(x0, x1), np.maximum(x0, x1)))
    segment = np.repeat(np.arange(len(x0)), last - first)
    stretch = np.arange(len(segment)) + (last - np.cumsum(last - first))[segment]
    order = np.argsort(stretch, kind="stable")
    segment, stretch = segment[order], stretch[order]
    rank = np.arange(len(stretch)) - stretch.searchsorted(stretch)
    table = np.full((4, len(stops) + 1, rank.max(initial=0) + 1), np.nan)
    table[:, stretch, rank] = np.array([x0, z0, x1 - x0, z1 - z0])[:, segment]
    return stops, table


def crossings(shapes: Sequence[Geometry], x: ArrayLike) -> NDArray[np.float64]:
    """For each x, the heights at which its vertical crosses the outlines of the shapes. NaN fills up the rows."""
    return _heights(*_segments(tuple(shapes)), x)


def _heights(stops: NDArray[np.float64], table: NDArray[np.float64], x: ArrayLike) -> NDArray[np.float64]:
    at = np.atleast_1d(np.asarray(x, dtype=float))
    x0, z0, run, rise = table.take(stops.searchsorted(at, side="right"), axis=1)
    return np.asarray(z0 + rise * (at[:, None] - x0) / run)


def top_of(shapes: Sequence[Geometry], x: ArrayLike) -> NDArray[np.float64]:
    return np.fmax.reduce(crossings(shapes, x), axis=1)


def bottom_of(shapes: Sequence[Geometry], x: ArrayLike) -> NDArray[np.float64]:
    return np.fmin.reduce(crossings(shapes, x), axis=1)


def thickness_above(shape: Geometry, x: ArrayLike, level: ArrayLike) -> NDArray[np.float64]:
    """How much of each vertical lies in the shape and above its level."""
    heights = np.sort(crossings([shape], x), axis=1)
    heights = np.maximum(heights[:, : 2 * (heights.shape[1] // 2)], np.reshape(level, (-1, 1)))
    return np.asarray(np.nansum(heights[:, 1::2] - heights[:, ::2], axis=1))


class Strata:
    def __init__(self, regions: Sequence[Region]) -> None:
        self.regions = regions
        self.left, _, self.right, _ = shapely.total_bounds([region.shape for region in regions])
        self._columns: dict[float, list[Layer]] = {}

    def _inside(self, x: ArrayLike) -> NDArray[np.float64]:
        """Beyond the ends of the drawing the strata go on level."""
        return np.minimum(np.maximum(np.asarray(x, dtype=float) + _NUDGE, self.left + _SEAM), self.right - _SEAM)

    def surface(self, x: ArrayLike) -> NDArray[np.float64]:
        return np.fmax.reduce(_heights(*self._whole, self._inside(x)), axis=1)

    @cached_property
    def _whole(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return _segments(tuple(region.shape for region in self.regions))

    @cached_property
    def _each(self) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
        return [_segments((region.shape,)) for region in self.regions]

    def column(self, x: float) -> list[Layer]:
        """From the top down."""
        if x not in self._columns:
            self._columns[x] = self._column(x)
        return list(self._columns[x])

    def _column(self, x: float) -> list[Layer]:
        layers, at = [], self._inside(x)
        for region, segments in zip(self.regions, self._each, strict=True):
            heights = sorted(z for z in _heights(*segments, at)[0].tolist() if not math.isnan(z))
            pairs = zip(heights[::2], heights[1::2], strict=True)
            layers += [Layer(region.name, top, bottom) for bottom, top in pairs if top - bottom > _NUDGE]
        layers.sort(key=lambda layer: -layer.top)
        faults = [lower.top for upper, lower in pairwise(layers) if abs(upper.bottom - lower.top) > _SEAM]
        if faults or not layers:
            place = msg("x = {x:.2f} m, elevation {z:.2f} m", x=x, z=faults[0] if faults else 0.0)
            raise DrawingError(msg("The strata leave a hole here, or overlap. Make them meet."), place)
        return layers


def between(layers: Sequence[Layer], top: float, bottom: float) -> list[Layer]:
    clipped = (Layer(layer.name, min(layer.top, top), max(layer.bottom, bottom)) for layer in layers)
    return [layer for layer in clipped if layer.thickness > 10 * _NUDGE]


def member_boxes(shapes: Sequence[shapely.Geometry], reach: float) -> list[tuple[float, float, float, float]]:
    """The bounds of each member, drawn as a line, as two or as an outline. Shapes within twice `reach` are one."""
    members = shapely.union_all(shapely.buffer(shapes, reach, join_style="mitre", cap_style="square"))
    boxes = shapely.bounds(shapely.get_parts(members)).tolist()
    return [(x0 + reach, z0 + reach, x1 - reach, z1 - reach) for x0, z0, x1, z1 in boxes]


def fills_among(regions: Sequence[Region]) -> set[str]:
    """The soils that reach neither end of the section and have no other ground above them."""
    whole = Strata(regions)
    ground = {
        r.name for r in regions if r.shape.bounds[0] < whole.left + 0.05 or r.shape.bounds[2] > whole.right - 0.05
    }
    cover, inner = (
        Strata([r for r in regions if r.name in ground]),
        ((r.name, r.shape.representative_point()) for r in regions),
    )
    return {r.name for r in regions} - ground - {name for name, at in inner if at.y < cover.surface(at.x)[0]}
