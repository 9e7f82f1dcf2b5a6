"""A wall's section with its parts moved sideways."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon
from shapely.affinity import translate

from chisui_checks.common.retaining_walls.site import Array, Site
from chisui_checks.common.sheet_piles.drawn import uprights
from chisui_geometry.section import Region, Section

_TOUCH, _FOOTING = 2e-3, 10.0


def stretched(site: Site, at: Sequence[float], by: Sequence[float], roles: Collection[str]) -> Section:
    """What stands at x = `at` moves `by` so much, and the rest in proportion. Only these roles move.

    The ground stays, except where it is drawn round the concrete. Fills are made to stand on it again.
    """
    if not any(abs(shift) > 1e-6 for shift in by):
        return site.section

    def move(points: Array) -> Array:
        return np.column_stack([(points[:, 0] + np.interp(points[:, 0], at, by)).round(6), points[:, 1]])

    def shaped(role: str, shape: Geometry) -> Geometry:
        """A pile goes whole with its centre line, however thick it is drawn."""
        if role not in ("piles", "cutoffs"):
            return shapely.transform(shape, move)
        x = min((x for x, _, _ in uprights(section, role)), key=lambda x: abs(x - shape.centroid.x))
        return translate(shape, round(float(np.interp(x, at, by)), 6))

    section = site.section
    regions = [
        replace(r, shape=shaped(r.role, r.shape), across=None) if r.role in roles and r.role != "soils" else r
        for r in section.regions
    ]
    lines = [replace(li, shape=shaped(li.role, li.shape)) if li.role in roles else li for li in section.lines]
    moved = replace(section, regions=tuple(regions), lines=tuple(lines))
    return moved.without("soils").plus(_soils(site, moved, move, "soils" in roles))


def _concrete(section: Section) -> Geometry:
    return shapely.union_all([Polygon(), *(r.shape for role in ("wall", "apron") for r in section.regions_of(role))])


def _soils(site: Site, moved: Section, move: Callable[[Array], Array], fills_move: bool) -> Iterator[Region]:
    drawn = site.section.regions_of("soils")
    old, new, whole = _concrete(site.section), _concrete(moved), shapely.union_all([r.shape for r in drawn])
    recessed = shapely.union_all(
        [Polygon(), *(part for part in shapely.get_parts(old) if part.intersection(whole).area < 0.5 * part.area)]
    )

    def follow(shape: Geometry, edges: Geometry) -> Geometry:
        """Its corners on these edges move."""
        return shapely.make_valid(
            shapely.transform(
                shape, lambda p: np.where(shapely.dwithin(edges, shapely.points(p), _TOUCH)[:, None], move(p), p)
            )
        )

    ground = [r for r in drawn if r.name not in site.fill_names]
    shapes = {id(r): follow(r.shape, recessed.boundary) if recessed.area else r.shape for r in ground}
    natural = shapely.union_all([r.shape for r in ground])
    taken = shapely.union_all([*shapes.values(), *([new] if recessed.area else [])])
    for region in sorted((r for r in drawn if id(r) not in shapes), key=lambda r: r.shape.bounds[1]):
        shape = follow(region.shape, region.shape if fills_move else recessed.boundary or shapely.Point())
        footing = [
            Polygon([a, b, (b[0], b[1] - _FOOTING), (a[0], a[1] - _FOOTING)])
            for edge in pairwise(region.shape.exterior.coords)
            if fills_move and natural.dwithin(LineString(edge).centroid, _TOUCH)
            for a, b in [move(np.array(edge))]
        ]
        if not shape.equals(region.shape) or not taken.equals(natural):
            shape = shapely.union_all([shape, *(part for part in footing if part.area)]) - taken
        shapes[id(region)], taken = shape, taken | shape
    for region in drawn:
        if shapes[id(region)].symmetric_difference(region.shape).area < 1e-4:
            yield region
        else:
            parts = shapely.get_parts(shapely.get_parts(shapes[id(region)]))
            yield from (replace(region, shape=part.simplify(1e-5)) for part in parts if part.area > 1e-3)
