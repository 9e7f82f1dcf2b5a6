"""A levee in its section: toes, crest, piles, and a mesh that follows them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from chisui_checks.common.sheet_piles.drawn import uprights
from chisui_checks.common.sides import Sides
from chisui_checks.mechanics.fem.mesh import Grading, Mesh, boundaries, generate
from chisui_checks.mechanics.strata import Strata, fills_among
from chisui_checks.result import Unchecked
from chisui_checks.soils import Soil, Water
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Section

Pile = tuple[float, float, float]
"""x, top and tip."""


@dataclass
class Levee:
    section: Section
    soils: Mapping[str, Soil]
    water: Water

    @cached_property
    def strata(self) -> Strata:
        return Strata(self.section.regions_of("soils"))

    @cached_property
    def fills(self) -> set[str]:
        """A lens that is flush with the ground beside it is no fill."""
        names, surface = fills_among(self.strata.regions), self.strata.surface
        boxes = ((r.name, r.shape.bounds) for r in self.strata.regions if r.name in names)
        return {name for name, (x0, _, x1, top) in boxes if top > surface([x0 - 0.01, x1 + 0.01]).min() + 0.05}

    @cached_property
    def toes(self) -> Sides:
        if not self.fills:
            raise Unchecked(
                "layers.soils", why=msg("No levee was found. Draw it as a soil of its own, with ground on both sides.")
            )
        shapes = [r.shape for r in self.strata.regions if r.name in self.fills]
        pieces = shapely.get_parts(shapely.union_all(shapely.buffer(shapes, 0.02)))
        boxes = np.array([shapely.total_bounds([s for s in shapes if piece.intersects(s)]) for piece in pieces])
        heights = boxes[:, 3] - boxes[:, 1]
        if (heights > heights.max() / 2).sum() > 1:
            raise DrawingError(msg("More than one fill could be the levee. Draw the others as ground."), "soils")
        left, _, right, _ = boxes[heights.argmax()]
        return Sides(float(left), float(right))

    @cached_property
    def landward(self) -> NDArray[np.float64]:
        """Places beyond the land-side toe, on both sides of every corner of the soils."""
        corners = shapely.get_coordinates([region.shape for region in self.strata.regions])[:, 0]
        x = np.unique(np.add.outer(corners, [-0.002, 0.002]))
        return np.append(self.toes.land + 0.01, x[x > self.toes.land + 0.01])

    @cached_property
    def outline(self) -> shapely.Polygon:
        """Of all the soils, with the seams between them closed."""
        shapes = [region.shape for region in self.strata.regions]
        whole = shapely.union_all(shapely.buffer(shapes, 0.016, join_style="mitre")).buffer(-0.016, join_style="mitre")
        if whole.geom_type != "Polygon" or whole.interiors:
            raise DrawingError(msg("The strata must make one piece of ground with no hole in it."), "soils")
        return whole

    @cached_property
    def feet(self) -> list[float]:
        """The land-side toe, and every other x within 10 m beyond it at which a slope from the crest flattens.

        The toe of the fill may be buried under the ground, or be the far end of a blanket.
        """
        corners = shapely.get_coordinates([region.shape for region in self.strata.regions])[:, 0]
        x = np.unique([self.crest[1], self.toes.land + 10, *np.add.outer(corners, [-0.001, 0.001]).ravel()])
        x = x[(x >= self.crest[1]) & (x <= self.toes.land + 10)]
        x, z = shapely.get_coordinates(
            shapely.LineString(np.column_stack([x, self.strata.surface(x)])).simplify(0.05)
        ).T
        falls = np.degrees(np.arctan2(-np.diff(z), np.diff(x)))
        bends = x[1:-1][(falls[:-1] > 6) & (falls[:-1] - falls[1:] > 5) & (-np.diff(z)[:-1] > 0.2)]
        return [self.toes.land, *(at for at in bends.round(2).tolist() if abs(at - self.toes.land) > 0.3)]

    @cached_property
    def reference(self) -> float:
        """The ground surface of §4.5: the lower toe."""
        ends = (self.toes.river - 0.01, self.toes.land + 0.01) if self.fills else (self.strata.left, self.strata.right)
        return float(self.strata.surface(ends).min())

    @cached_property
    def crest(self) -> tuple[float, float, float]:
        """From x, to x, and its mean elevation. It is what lies within 0.15 m of the top."""
        x = np.linspace(*self.toes, 1001)
        z = self.strata.surface(x)
        top = z > z.max() - 0.15
        return float(x[top].min()), float(x[top].max()), round(float(np.median(z[top])), 3)

    @cached_property
    def piles(self) -> list[Pile]:
        return self._rows("piles")

    @cached_property
    def cutoffs(self) -> list[Pile]:
        """They stop water, and carry nothing."""
        return self._rows("cutoffs")

    def _rows(self, role: str) -> list[Pile]:
        found = uprights(self.section, role)
        for x, _, tip in found:
            if (
                not self.strata.column(x)[-1].bottom + 0.2 < tip < self.strata.surface(x)[0] - 0.5
                or not self.strata.left + 1 < x < self.strata.right - 1
            ):
                raise DrawingError(msg("The pile at x = {x:.2f} m must end within the drawn soils.", x=x), role)
        return found

    def at_a_corner(self, pile: Pile) -> Pile:
        """The mesh would bend a pile to a corner of the soils this near its head, and the bent part would leak."""
        x, top, tip = pile
        corners = shapely.get_coordinates([region.shape for region in self.strata.regions])
        away = np.hypot(*(corners - (x, min(top, self.strata.surface(x)[0]))).T)
        return (float(corners[away.argmin(), 0]), top, tip) if away.min() < 0.15 else pile

    def permeabilities(self, names: Iterable[str]) -> NDArray[np.float64]:
        """Horizontal and vertical, of each of these soils."""
        if lacking := [
            f"soils.{r.name}.permeability" for r in self.strata.regions if not self.soils[r.name].permeability
        ]:
            raise Unchecked(*dict.fromkeys(lacking))
        soils = map(self.soils.__getitem__, names)
        return np.array([[soil.permeability_ratio or 1, 1] * np.array(soil.permeability) for soil in soils])

    def is_ground(self, start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Which sides of a mesh's outline, each with the soil on its left, lie on the surface."""
        x, z = ((start + end) / 2).T
        ground = np.fmin(*(self.strata.surface(x + aside) for aside in (-0.03, 0.03)))
        is_inner = (x > self.strata.left + 0.02) & (x < self.strata.right - 0.02)
        return np.asarray((end[:, 0] < start[:, 0] + 1e-6) & is_inner & (z > ground - 0.05))

    def meshed(
        self,
        piles: Sequence[Pile],
        elements: int,
        levels: Sequence[float] = (),
        fine_toe: bool = False,
        sheets: Sequence[shapely.LineString] = (),
    ) -> tuple[Mesh, NDArray[np.str_]]:
        """With the soil of each element."""
        shapes = [region.shape for region in self.strata.regions]
        domain = self.outline
        left, bottom, right, _ = domain.bounds
        lines = [shapely.LineString([(x, top), (x, tip)]) for x, top, tip in piles] + boundaries(shapes, domain)
        lines += [shapely.LineString([(left, z), (right, z)]) for z in levels]
        lines += sheets
        for foot in self.feet[:6] if fine_toe else ():  # rings of small elements, for a gradient over 0.5 m
            toe = shapely.Point(foot, self.strata.surface(foot + 0.01)[0])
            radii = (0.2, 0.5, 1.1, 2.3) if foot == self.toes.land else (0.2, 0.5)
            lines += [toe.buffer(radius, quad_segs=3).exterior for radius in radii]
        mesh = generate(
            domain,
            lines,
            Grading(self.toes.river - 3, self.toes.land + 3, self.reference, max(0.7 * (self.reference - bottom), 1.0)),
            elements,
        )
        holders = shapely.STRtree(shapes).nearest(shapely.points(mesh.centres))
        return mesh, np.array([region.name for region in self.strata.regions])[holders]
