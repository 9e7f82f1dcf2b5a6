"""Recognise the barrel's cross-section: the concrete round its cells, without the blinding under it."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from chisui_geometry.sheet.faces import faces_of, filled, merged, outlines, size_of
from chisui_geometry.sheet.sight import Sight

_THICKEST = 1.6
"""Of a slab or wall, m."""


@dataclass(frozen=True, eq=False)
class Profile:
    shape: Polygon
    name: str
    sight: Sight | None = None

    @property
    def height(self) -> float:
        return size_of(self.shape)[1]

    @property
    def faces(self) -> tuple[float, float]:
        """The invert and the soffit, above the underside."""
        _, invert, _, soffit = shapely.total_bounds(list(self.shape.interiors))
        return invert - self.shape.bounds[1], soffit - self.shape.bounds[1]


def profiles_in(sight: Sight, gap: float, strict: bool) -> list[Profile]:
    """Unless `strict`, a line across a cell is taken for a centre line or a water level."""
    solid = sight.lines[sight.lines.solid]
    for lines in (outlines(solid), solid) if 0 < len(solid) < 6000 else ():
        faces = faces_of(lines.xy, gap)
        cells = _cells(faces, strict)
        found = [shape for row in _rows(cells) if (shape := _concrete(row, faces)) is not None]
        if found:
            names = [sight.title if len(found) == 1 else f"{sight.title} {n}".strip() for n in range(1, len(found) + 1)]
            return [Profile(shape, name, sight) for shape, name in zip(found, names, strict=True)]
    return []


def _is_roomy(face: Polygon) -> bool:
    width, height = size_of(face)
    fills_its_box = face.area > 0.75 * width * height and face.area > 0.97 * face.convex_hull.area
    return min(width, height) > 0.45 and max(width, height) < min(12, 4.5 * min(width, height)) and fills_its_box


def _cells(faces: list[Polygon], strict: bool) -> list[Polygon]:
    """Roomy faces with other faces all round them. A face between two cells is a wall, and is much the smaller."""
    if len(faces) < 2:
        return []
    outside = shapely.multilinestrings([part.exterior for part in shapely.get_parts(shapely.union_all(faces))])
    inner = [Polygon(face.exterior) for face in faces if face.distance(outside) > 0.1]
    roomy = [face for face in inner if _is_roomy(face)]
    roomy = [face for face in roomy if not any(_holds_as_concrete(face, other) for other in roomy)]
    roomy = [face for face in roomy if not any(o.area > 1.9 * face.area and o.dwithin(face, 1.0) for o in roomy)]
    if not roomy:
        return []
    joined = list(shapely.get_parts(merged(roomy)))
    if len(joined) < len(roomy) and (strict or not all(map(_is_roomy, joined))):
        return []
    return joined


def _holds_as_concrete(outer: Polygon, inner: Polygon) -> bool:
    return outer is not inner and outer.contains(inner) and inner.area > 0.15 * outer.area


def _rows(cells: list[Polygon]) -> list[list[Polygon]]:
    rows: list[list[Polygon]] = []
    for cell in sorted(cells, key=lambda cell: cell.bounds):
        row = next((row for row in rows if row[-1].dwithin(cell, 1.0)), None)
        rows.append([cell]) if row is None else row.append(cell)
    return [row for row in rows if np.ptp([cell.bounds[1] for cell in row]) < 0.2]


def _concrete(cells: list[Polygon], faces: list[Polygon]) -> Polygon | None:
    """The faces that touch a cell, and those that fill the corners between them."""
    bore = shapely.union_all(cells)
    reach = bore.envelope.buffer(_THICKEST, join_style="mitre")
    ring = [face for face in faces if face.dwithin(bore, 0.003) and reach.contains(face)]
    hull = shapely.union_all(ring).envelope.buffer(0.003)
    outer = filled(merged([face for face in faces if hull.contains(face) and face.area > 0]))
    shape = outer.difference(bore).simplify(1e-4)
    is_box = (
        shape.geom_type == "Polygon" and len(shape.interiors) == len(cells) and outer.exterior.distance(bore) > 0.08
    )
    return shape if is_box and shape.area < 0.9 * outer.area else None
