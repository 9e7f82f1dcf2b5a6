"""The faces between the ground lines of a view, while they are being named."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui_geometry.message import DrawingError, Message, fault_at
from chisui_geometry.sheet.faces import Trace
from chisui_geometry.sheet.names import Names, is_fill
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.terrain import Closing

THIN = 0.6
"""A nameless strip up to this thick is a facing, a pavement or a line drawn twice, m."""
SMALL = 3.0
"""m²."""


@dataclass
class Setting:
    """What the structure brings to its ground."""

    dividers: Sequence[LineString] = ()
    solid: shapely.Geometry = field(default_factory=Polygon)
    deepest: float = np.inf
    """The lowest tip of its piles."""
    fills: bool = True
    """Whether fills are among the soils."""
    base: float | None = None
    """Of the lowest stratum, as the job gives it."""
    named: Sequence[tuple[str, tuple[float, float]]] = ()
    """Places that the job names."""


@dataclass(eq=False)
class Parcel:
    shape: Polygon
    name: str = ""
    in_hollow: bool = False
    """It lies over the line of a cut, which says why it has no name."""

    @property
    def at(self) -> tuple[float, ...]:
        return tuple(self.shape.representative_point().coords[0])


@dataclass
class Ground:
    sight: Sight
    closing: Closing
    names: Names
    setting: Setting
    base: float
    parcels: list[Parcel]

    @property
    def named(self) -> list[Parcel]:
        return [parcel for parcel in self.parcels if parcel.name]

    @property
    def nameless(self) -> list[Parcel]:
        """The largest first."""
        return sorted((parcel for parcel in self.parcels if not parcel.name), key=lambda parcel: -parcel.shape.area)

    def fault(self, problem: Message, parcel: Parcel) -> DrawingError:
        return fault_at(problem, self.sight.key, [self.sight.on_sheet(parcel.at)])

    def sides_touched(self, parcel: Parcel) -> int:
        left, _, right, _ = parcel.shape.bounds
        return int(left < self.closing.left + 0.02) + int(right > self.closing.right - 0.02)

    def is_lowest(self, parcel: Parcel) -> bool:
        return bool(parcel.shape.bounds[1] < self.base + 0.01)

    def is_topmost(self, parcel: Parcel) -> bool:
        """Of those that reach a side of the view."""
        top = parcel.shape.bounds[3]
        return not any(other.shape.bounds[3] > top for other in self.parcels if self.sides_touched(other))

    def is_boundary(self, trace: Trace) -> bool:
        """It parts two strata. The line of a trench may be as wide, but comes up short of both sides."""
        left, right = self.closing.left, self.closing.right
        inset = min(trace.box[0] - left, right - trace.box[2])
        is_trench = inset > 0.01 * (right - left) and trace.has_steep_ends
        return trace.width > 0.7 * (right - left) and not is_trench

    def neighbours(self, parcel: Parcel) -> list[tuple[Parcel, shapely.Geometry]]:
        """Each with the edge that it shares."""
        others = [other for other in self.parcels if other is not parcel]
        meets = shapely.intersects([other.shape for other in others], parcel.shape)
        edges = [
            (other, parcel.shape.boundary.intersection(other.shape.boundary))
            for other, met in zip(others, meets, strict=True)
            if met
        ]
        return [(other, edge) for other, edge in edges if edge.length > 1e-4]

    def named_neighbours(self, parcel: Parcel) -> list[tuple[Parcel, shapely.Geometry]]:
        return [(other, edge) for other, edge in self.neighbours(parcel) if other.name]

    def sky(self) -> shapely.Geometry:
        """The outline of all the parcels, without the sides and the base of the view."""
        left, right = self.closing.left, self.closing.right
        sides = LineString([(left, 1e4), (left, self.base), (right, self.base), (right, 1e4)])
        whole = shapely.union_all([parcel.shape for parcel in self.parcels])
        return shapely.union_all([part.exterior for part in shapely.get_parts(whole)]).difference(sides.buffer(0.01))

    def spare_fill(self, used: Sequence[str]) -> str | None:
        """The one fill of the job, or of the sheet's table, that no label names."""
        rows = self.names.rows
        known = self.names.vocabulary or list(rows)
        spare = [name for name in known if name not in used and any(map(is_fill, (name, *rows.get(name, ()))))]
        return spare[0] if len(spare) == 1 and self.setting.fills else None


def runs_along(line: shapely.Geometry, shape: shapely.Geometry) -> float:
    """The length of the shape's outline that lies on a line."""
    outline = shape.boundary if shape.area else shape
    return float(outline.intersection(line.buffer(0.005, quad_segs=1)).length) if line.dwithin(outline, 0.005) else 0.0
