"""Cracked reinforced concrete of any outline under bending and axial force: plane sections, no concrete in tension."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from chisui_checks.mechanics.springs import NotConverged

Array = NDArray[np.float64]


@lru_cache(maxsize=32)
def second_moment(shape: Polygon) -> float:
    """About the horizontal axis through the centroid."""
    shape, total = shapely.orient_polygons(shape), 0.0
    for ring in (shape.exterior, *shape.interiors):
        y, z = (shapely.get_coordinates(ring) - shape.centroid.coords[0]).T
        total += np.sum((y[:-1] * z[1:] - y[1:] * z[:-1]) * (z[:-1] ** 2 + z[:-1] * z[1:] + z[1:] ** 2)) / 12
    return float(total)


@lru_cache(maxsize=32)
def strips(shape: Polygon, count: int = 400) -> tuple[Array, Array]:
    """The depth below the centroid and the area of thin horizontal strips."""
    left, bottom, right, top = shape.bounds
    levels = np.linspace(bottom, top, count + 1)
    pieces = shapely.intersection(shape, shapely.box(left - 1, levels[:-1], right + 1, levels[1:]))
    return shape.centroid.y - shapely.get_coordinates(shapely.centroid(pieces))[:, 1], shapely.area(pieces)


@lru_cache(maxsize=32)
def bars_on_faces(shape: Polygon, inset: float, area_per_metre: float) -> tuple[Array, Array]:
    """The depth below the centroid and the area of steel smeared along every face, `inset` inside it."""
    core = shapely.segmentize(shape.buffer(-inset, join_style="mitre").boundary, 0.02)
    ends = np.array([pair for ring in shapely.get_parts(core) for pair in pairwise(ring.coords)])
    depths, where = np.unique((shape.centroid.y - ends[:, :, 1].mean(axis=1)).round(6), return_inverse=True)
    return depths, np.bincount(where, np.hypot(*(ends[:, 1] - ends[:, 0]).T) * area_per_metre).astype(np.float64)


@dataclass(frozen=True)
class Cracked:
    """For each load, the section that still works, in concrete units: at depth y below the gross centroid
    σ = N/area + (M − N·centroid)·(y − centroid)/inertia."""

    area: Array
    centroid: Array
    inertia: Array

    def stress(self, tension: Array, moment: Array, depth: Array) -> Array:
        bending = (moment - tension * self.centroid) / self.inertia
        return (tension / self.area)[:, None] + bending[:, None] * (depth - self.centroid[:, None])


def crack(
    concrete: tuple[Array, Array], steel: tuple[Array, Array], modular_ratio: float, tension: Array, moment: Array
) -> Cracked:
    """Drop the concrete in tension and repeat until the same strips are dropped. This is Newton's method."""
    order, powers = np.argsort(concrete[0]), np.arange(3)[:, None]
    depth, area = concrete[0][order], concrete[1][order]
    of_steel = (modular_ratio * steel[0] ** powers @ steel[1])[:, None]
    above = np.cumsum(np.insert(depth**powers * area, 0, 0.0, axis=1), axis=1)
    """The area of the strips above each one, and its first and second moments."""
    working, before = np.tile(above[:, -1:], len(moment)), np.full((len(moment), 2), np.inf)
    for _ in range(100):
        whole, first, second = working + of_steel
        section = Cracked(whole, first / whole, second - first**2 / whole)
        top, bottom = (stress := section.stress(tension, moment, depth[[0, -1]])).T
        if (np.abs(stress - before).max(axis=1) <= 1e-9 * np.abs(stress).max(axis=1)).all():
            return section
        share = np.divide(top, top - bottom, out=np.where(top < 0, -1.0, 2.0), where=top != bottom)
        upper = above[:, depth.searchsorted(depth[0] + share * (depth[-1] - depth[0]))]
        working, before = np.where(top < bottom, upper, above[:, -1:] - upper), stress
    raise NotConverged
