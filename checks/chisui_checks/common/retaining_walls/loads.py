"""A concrete wall in one case: its shape, its seepage path, and the loads on it (§4.2 to §4.4)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from chisui_checks.common.retaining_walls.backfill import TrialWedges
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import Array, Site
from chisui_checks.common.sides import Side, Sides
from chisui_checks.common.spreads import Spread
from chisui_checks.mechanics.strata import bottom_of, crossings, top_of
from chisui_geometry.message import DrawingError, Message, Words, msg

KINDS = {"L": msg("L"), "inverted-L": msg("inverted L"), "inverted-T": msg("inverted T")}


@dataclass(frozen=True)
class Shape:
    outline: Polygon
    stem: Sides
    """The x of its two faces at its foot."""
    foot: float
    cutoffs: tuple[tuple[float, float], ...]
    """x and depth below the base."""
    piles: tuple[tuple[float, float], ...]
    """x and length."""

    @cached_property
    def ends(self) -> Sides:
        return Sides(self.outline.bounds[0], self.outline.bounds[2])

    @cached_property
    def base(self) -> float:
        return float(self.outline.bounds[1])

    @cached_property
    def crest(self) -> float:
        return float(self.outline.bounds[3])

    @cached_property
    def kind(self) -> str:
        """An L has its slab on the land side."""
        river, land = self.stem.river - self.ends.river, self.ends.land - self.stem.land
        return "L" if river < 0.2 * land else "inverted-L" if land < 0.2 * river else "inverted-T"

    def faces(self, z: Array) -> tuple[Array, Array]:
        found = crossings([shapely.transform(self.outline, lambda points: points[:, ::-1])], z)
        return np.fmin.reduce(found, axis=1), np.fmax.reduce(found, axis=1)


def read_shape(site: Site, cutoffs: list[tuple[float, float, float]], piles: list[tuple[float, float, float]]) -> Shape:
    outline = site.concrete.simplify(1e-4)
    left, base, right, crest = outline.bounds
    if (
        outline.geom_type != "Polygon"
        or outline.interiors
        or np.ptp(bottom_of([outline], np.linspace(left, right, 202)[1:-1])) > 0.005
    ):
        raise DrawingError(msg("The wall must be one solid outline on a level base. Draw a key as a cutoff."), "wall")
    middles, widths = _slices(left, right, shapely.get_coordinates(outline)[:, 0])
    if (top_of([outline], middles) - base) @ widths > 1.005 * outline.area:
        raise DrawingError(msg("The wall overhangs. Draw it with nothing but concrete under its top."), "wall")
    for x, top, bottom in (*cutoffs, *piles):
        if not (left - 1e-3 <= x <= right + 1e-3 and bottom < base < top + 0.02):
            raise DrawingError(msg("The pile at x = {x:.2f} m does not hang from the base.", x=x), "wall")
    hung = (tuple((min(max(x, left), right), base - bottom) for x, _, bottom in rows) for rows in (cutoffs, piles))
    z = np.unique(shapely.get_coordinates(outline)[:, 1].round(4))[:-1] + 2e-4
    river, land = Shape(outline, Sides(0, 0), 0, (), ()).faces(z)
    above_river, above_land = Shape(outline, Sides(0, 0), 0, (), ()).faces(z + 0.05)
    plumb = (land - river < 0.5 * (right - left)) & (np.abs(above_river - river) + np.abs(above_land - land) < 0.04)
    if not plumb.any() or crest - z[plumb.argmax()] < 0.3:
        raise DrawingError(msg("The outline has no stem that stands on a wider slab."), "wall")
    return Shape(outline, Sides(float(river[i := plumb.argmax()]), float(land[i])), float(z[i]), *hung)


@dataclass(frozen=True)
class Force:
    """Downward at this x, or landward at this elevation."""

    symbol: str
    name: Message
    value: float
    vertical: bool
    at: float
    spread: Spread | None
    """The pressure that it is the sum of. Inertia has none."""


class Loaded:
    """The wall is pushed `towards` one side. Soil in front gives no resistance,
    and weighs on the slab only if `covered`. With `least`, clay behind it does not push."""

    part = ""
    """Its place, where it is one of several walls."""
    variant: Words = ""
    """How it departs from its case."""
    unyielding = 1.0
    """For a wall that cannot yield: the wedge's pressure, which knows the slope, is raised by K0 over Rankine's Ka."""

    def __init__(
        self, site: Site, shape: Shape, case: LoadCase, towards: Side, covered: bool = False, least: bool = False
    ) -> None:
        self.site, self.shape, self.case, self.towards, self.covered = site, shape, case, towards, covered
        self.least = least
        self.x, self.dx = _slices(*shape.ends, shapely.get_coordinates(shape.outline)[:, 0])
        self.crest = max(shape.crest, site.slab_top)
        top = max(
            self.crest,
            float(
                np.nanmax(
                    site.strata.surface(np.linspace(shape.ends.river - 0.1, shape.ends.land + 0.1, 30)), initial=-1e6
                )
            ),
        )
        self.z, self.dz = _slices(shape.base, top, np.array([shape.foot, shape.crest, self.crest]))
        self.behind, self.front = case.water.on(towards.opposite), case.water.on(towards)
        self.land_level, self.river_level = site.land_level(shape.ends.land, case), site.river_level(shape.ends.river)

    @property
    def heel(self) -> float:
        """The x of the end of the base from which the wall is pushed."""
        return self.shape.ends.on(self.towards.opposite)

    @cached_property
    def toe_level(self) -> float:
        """As `land_level`, but at the land-side end of the base, whatever drop lies further off."""
        site, toe = self.site, self.shape.ends.land
        level = float(site.profile(Side.LAND, toe, np.array([0.1]))[0])
        if self.case.scour and site.apron.is_empty:
            level = min(level, float(top_of([self.shape.outline], toe - 0.02)[0]))
        return float(np.fmax(level - self.case.scour, self.land_level))

    @cached_property
    def path(self) -> Array:
        """Rows (x, z, weighted length so far). The faces between two cutoffs count if neither is deeper than half
        their distance. An L takes no credit for fill."""
        shape, (left, right) = self.shape, self.shape.ends
        reach = np.linspace(left - 30, left - 0.02, 600)
        heights = np.nan_to_num(
            (self.site.ground if shape.kind == "L" else self.site.strata).surface(reach), nan=shape.base
        )
        nearest = int(np.hypot(reach - left, np.maximum(heights - shape.base, 0)).argmin())
        points = [(reach[nearest], max(heights[nearest], shape.base)), (left, shape.base)]
        for (before, depth_before), (x, depth) in pairwise([(-np.inf, 0.0), *shape.cutoffs]):
            if max(depth, depth_before) > (x - before) / 2:
                points[-1:] = [(x, shape.base - depth_before)]
            else:
                points.append((x, shape.base))
            points += [(x, shape.base - depth), (x, shape.base)]
        points += [(right, shape.base), (right, max(self.land_level, shape.base))]
        run, rise = np.abs(np.diff(points, axis=0)).T
        lengths = np.append(np.hypot(run[0], rise[0]), (run / 3 + rise)[1:])
        return np.column_stack([points, np.append(0, np.cumsum(lengths))])

    @property
    def entry_loss(self) -> float:
        """What a drop of the river-side ground takes from the start of the path."""
        base, entry = self.shape.base, float(self.path[1, 2])
        beside = float(np.fmax(self.site.ground.surface(self.shape.ends.river - 0.1)[0], base))
        return max(min(beside - self.river_level, entry + base - self.river_level), 0.0)

    @property
    def creep_length(self) -> float:
        """Less what lies above the design ground levels. Towards the river it takes no credit for fill."""
        length = float(self.path[-1, 2]) - max(self.shape.base - self.land_level, 0)
        if self.case.land > self.case.river:
            return max(length + self.river_level - self.shape.base - float(self.path[1, 2]), 0.0)
        return max(length - self.entry_loss, 0.0)

    @property
    def _apron_length(self) -> float:
        """An apron at the toe keeps the water in (§4.1). All of it counts, as for its own uplift (§5.2)."""
        toe = self.shape.ends.land
        joined = shapely.get_parts(self.site.apron.buffer(0.05, join_style="mitre"))
        return max([0.0, *(part.bounds[2] - 0.05 - toe for part in joined if part.intersects(self.shape.outline))])

    @cached_property
    def uplift(self) -> Array:
        """The head falls along the weighted path, from the higher water's at the base: the fill may have a gap.

        No head is lost on the face of a cutoff above the ground where the water enters, and a drop further off
        does not shorten its way out.
        """
        x, _, length = self.path[1:].T
        first, last = length[0], length[-1]
        base, depths = self.shape.base, [depth for _, depth in self.shape.cutoffs] or [0.0]
        if self.case.land > self.case.river:
            first -= max(self.river_level - base, 0)
            last = length[-2] - np.clip(base - self.land_level, 0, depths[-1])
        else:
            first += np.clip(base - self.river_level, 0, depths[0])
            last += self._apron_length + max(self.toe_level - self.path[-1, 1], 0)
        share = np.clip((np.interp(self.x, x + 1e-9 * np.arange(len(x)), length) - first) / (last - first), 0, 1)
        river, land = (max(level, self.shape.base) for level in (self.case.river, self.case.land))
        return np.asarray(self.site.water.unit_weight * (river + share * (land - river) - self.shape.base))

    @cached_property
    def weights(self) -> dict[Message, tuple[Array, Array]]:
        """Pressures at `x`, each with the elevations of its centres."""
        shape, site, top = self.shape, self.site, top_of([self.shape.outline], self.x)
        crest = self.x[top > shape.crest - 1e-3].mean()
        behind, soil, middle, surface = (
            (self.x - crest) * self.towards < 0,
            np.zeros_like(top),
            np.zeros_like(top),
            top.copy(),
        )
        for region in site.strata.regions:
            stays = (self.x < crest) | self.case.land_fill | (region.name not in site.fill_names)
            heights = np.sort(crossings([region.shape], self.x), axis=1)
            for low, high in zip(heights.T[::2], heights.T[1::2], strict=False):
                thickness = np.nan_to_num(np.maximum(high - np.maximum(low, top), 0)) * stays * (behind | self.covered)
                soil, middle = (
                    soil + (part := site.soils[region.name].unit_weight * thickness),
                    middle + part * np.nan_to_num(high - thickness / 2),
                )
                surface += thickness
        water = site.water.unit_weight * np.maximum(np.where(behind, self.behind, self.front) - surface, 0)
        return {
            msg("Concrete"): (site.inputs.concrete_weight * (top - shape.base), (top + shape.base) / 2),
            msg("Weight of soil"): (soil, middle / np.maximum(soil, 1e-9)),
            msg("Weight of water"): (water, surface),
            msg("Load on the crest"): (np.where(soil > 0, site.crest_load(self.case), 0.0), surface),
        }

    @cached_property
    def slab_inertia(self) -> tuple[Array, Array]:
        """Forces and their elevations: of the crest slab on the soil that counts, on the concrete, and behind both."""
        site, thickness = self.site, self.site.slab_thickness or 0.0
        (soil, _), (_, surface) = self.weights[msg("Weight of soil")], self.weights[msg("Load on the crest")]
        drawn = [region.shape for region in site.section.regions_of("crest_slab")]
        carried = (soil > 0) | (bottom_of(drawn, self.x) < surface + 0.05 if drawn else False)
        areas, levels, heel = thickness * self.dx * carried, surface + thickness / 2, self.heel
        if (behind := shapely.union_all(drawn) & shapely.box(heel, -1e4, heel - 1e4 * self.towards, 1e4)).area:
            areas, levels = np.append(areas, behind.area), np.append(levels, behind.centroid.y)
        return np.asarray(self.case.seismic_coefficient * site.inputs.concrete_weight * areas), levels

    def pushes(self, x: float, foot: float) -> dict[Message, Array]:
        """Pressures at `z` on a plumb plane, the way that the wall is pushed."""
        site, z = self.site, self.z
        water = (
            site.water.unit_weight * (np.maximum(self.behind - z, 0) - np.maximum(self.front - z, 0)) * (z < self.crest)
        )
        bed = float(np.nan_to_num(site.strata.surface(x - 0.05 * self.towards)[0], nan=foot))
        toe = self.shape.ends.on(self.towards) + 0.05 * self.towards
        bed_in_front = float(np.nan_to_num(site.strata.surface(toe)[0], nan=foot))
        # Open water pushes from behind, and draws away in front.
        shaken = site.dynamic_water(z, self.behind, bed, self.case) + site.dynamic_water(
            z, self.front, bed_in_front, self.case
        )
        soil = self.backfill(x, foot)
        return {
            msg("Water pressure"): (water + shaken) * (z > foot),
            msg("Earth pressure"): self.unyielding * soil.pressures(z) if soil else np.zeros_like(z),
        }

    def backfill(self, x: float, foot: float) -> TrialWedges | None:
        return self.site.backfill(x, self.towards.opposite, foot, self.behind, self.case, self.least)

    @cached_property
    def forces(self) -> list[Force]:
        found = []

        def add(symbol: str, load: Spread, vertical: bool, is_pressure: bool = True) -> None:
            if abs(value := float(load.forces.sum())) > 1e-6:
                at = float(load.forces @ load.at) / value
                found.append(Force(symbol, load.name, value, vertical, at, load if is_pressure else None))

        for symbol, (name, (pressures, _)) in zip(("Wc", "Ws", "Ww", "Wq"), self.weights.items(), strict=True):
            add(symbol, Spread(name, self.x, pressures, self.dx), True)
        add("U", Spread(msg("Uplift"), self.x, -self.uplift, self.dx), True)
        for symbol, (name, pressures) in zip(
            ("Pw", "PA"), self.pushes(self.heel, self.shape.base).items(), strict=True
        ):
            add(symbol, Spread(name, self.z, self.towards * pressures, self.dz), False)
        shaking = self.towards * self.case.seismic_coefficient
        for symbol, (pressures, centres) in zip(("kh·Wc", "kh·Ws"), self.weights.values(), strict=False):
            add(symbol, Spread(msg("Inertia"), centres, shaking * pressures * self.dx), False, False)
        slab, centres = self.slab_inertia
        add("kh·Wt", Spread(msg("Inertia of the crest slab"), centres, self.towards * slab), False, False)
        return found

    def moment(self, force: Force) -> float:
        """About the middle of the base, positive where it tips the wall to the land."""
        return force.value * (force.at - (sum(self.shape.ends) / 2 if force.vertical else self.shape.base))

    def totals(self, without: Message | None = None) -> tuple[float, float, float]:
        """H, V and M."""
        forces = [force for force in self.forces if force.name != without]
        return (
            sum(f.value for f in forces if not f.vertical),
            sum(f.value for f in forces if f.vertical),
            sum(map(self.moment, forces)),
        )

    def totals_without_traffic(self) -> tuple[float, float, float]:
        """The crest slab stays on the heel. The surcharge still pushes from behind it."""
        share = self.case.surcharge / (self.site.crest_load(self.case) or 1.0)
        loaded, bare = np.array(self.totals()), np.array(self.totals(without=msg("Load on the crest")))
        horizontal, vertical, moment = loaded - share * (loaded - bare)
        return horizontal, vertical, moment


def _slices(start: float, end: float, marks: Array) -> tuple[Array, Array]:
    edges = np.unique(np.round([*np.linspace(start, end, 401), *marks[(marks > start) & (marks < end)]], 6))
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)
