"""A double sheet-pile wall as one body in one case: its pressures, and the checks of §3.3 to §3.5.2."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from chisui_checks.common.retaining_walls.backfill import TrialWedges
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import REACH, Array, Column, Site
from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.common.sheet_piles.steel import steel_of
from chisui_checks.common.sides import Side, Sides
from chisui_checks.mechanics import earth
from chisui_checks.mechanics.piles import Deflected
from chisui_checks.mechanics.strata import Layer, between
from chisui_checks.result import Place, Result, Unchecked, governing
from chisui_checks.soils import strength
from chisui_checks.walls.bearing import DEPTH, FACTORS, PUNCHING, capacity, shear_at_rest, spread, weaker_layers
from chisui_checks.walls.cases import RIVERWARD
from chisui_checks.walls.double import clauses
from chisui_checks.walls.double.inputs import DoubleWall
from chisui_checks.working import Legend, Term, Working, largest, least, tan
from chisui_geometry.message import msg

var = Legend({
    "B": ("m", msg("Width of the wall")),
    "Fd": ("kN/m", msg("Driving force")),
    "Fp": ("kN/m", msg("Passive earth pressure")),
    "H": ("m", msg("Height of the wall over the original ground")),
    "M": ("kN·m/m", msg("Moment of all pressures about the tip")),
    "Md": ("kN·m/m", msg("Moment of all pressures above the cut")),
    "Mp": ("kN·m/m", msg("Moment of the passive pressure below the cut")),
    "Mr0": ("kN·m/m", msg("Basic resisting moment of the fill")),
    "MP": ("kN·m/m", msg("Moment of the passive pressure about the tie")),
    "MA": ("kN·m/m", msg("Moment of the active and water pressure about the tie")),
    "σv′": ("kPa", msg("Effective overburden between the piles, at their tips")),
    "c": ("kPa", msg("Cohesion")),
    "d": ("m", msg("Depth of the cut below the original ground")),
    "h": ("m", msg("Difference of the water levels")),
    "l1": ("m", msg("Down the pile where the water enters")),
    "l2": ("m", msg("Up the pile where it leaves")),
    "q0": ("kPa", msg("Load on the crest")),
    "Ze": ("m³/m", msg("Effective section modulus")),
    "σa": ("kPa", msg("Allowable stress of the piles")),
    "φ": ("°", msg("Angle of friction")),
})  # fmt: skip

SLICE = 0.01
_WEDGE_FRICTION = 30.0
"""A passive wedge reaches at least as far as in such sand."""


@dataclass(frozen=True)
class Pair:
    """The two rows of piles."""

    x: Sides
    tops: Sides
    tips: Sides
    ties: tuple[float, ...]
    """Their levels, from the top."""
    ground: float
    """The original ground between the piles."""

    @property
    def width(self) -> float:
        return self.x.land - self.x.river


class Cell:
    """Pressures are at the middles `z` of thin slices, from the top down to `tip`, and positive where they push.

    The wall is pushed `towards` one side. `inner` stands for the soils at its middle.
    """

    def __init__(
        self,
        site: Site,
        pair: Pair,
        piles: SheetPiles,
        case: LoadCase,
        tip: float,
        towards: Side = Side.LAND,
        inner: list[Layer] | None = None,
    ) -> None:
        self.towards = towards
        self.face, self.behind = pair.x.on(towards.opposite), case.water.on(towards.opposite)
        self.site, self.pair, self.piles, self.case, self.tip = site, pair, piles, case, tip
        self.shaking, (river, land) = case.seismic_coefficient, pair.x
        self.inner_layers = inner or site.strata.column((river + land) / 2)
        self.top, self.land_level = self.inner_layers[0].top, site.land_level(land, case)
        self.fill_water = (case.river + case.land) / 2 if case.fill_water is None else case.fill_water
        self.river_layers = site.ground.column(river - 0.1)
        self.bed_layers = between(self.river_layers, site.river_level(river), -np.inf) or self.river_layers
        self.land_layers = between(site.ground.column(land + 0.1), self.land_level, -np.inf)
        self.resisting = {
            Side.RIVER: self._short_of_a_drop(Side.RIVER, self.bed_layers),
            Side.LAND: self._short_of_a_drop(Side.LAND, self.land_layers),
        }
        ceiling = max(*pair.tops, self.top, site.slab_top)
        even = np.linspace(tip, ceiling, round((ceiling - tip) / SLICE) + 1)
        marks = [
            layer.top
            for layer in (
                *self.inner_layers,
                *self.river_layers,
                *self.resisting[Side.RIVER],
                *self.resisting[Side.LAND],
            )
            if tip < layer.top < ceiling
        ]
        self.edges = np.unique(np.round([*even, *marks], 7))[::-1]
        self.z, self.dz = (self.edges[1:] + self.edges[:-1]) / 2, -np.diff(self.edges)
        self.inner = site.column(self.inner_layers, self.z, self.fill_water)

    @property
    def required(self) -> float:
        return 1.0 if self.shaking else 1.2

    def _short_of_a_drop(self, side: Side, layers: list[Layer]) -> list[Layer]:
        """Beyond the reach of the design ground level, a drop lowers that level by what it takes from the wedges."""
        level, distances = layers[0].top, np.arange(0.025, 120, 0.05)
        ground = np.where(distances > REACH, self.site.profile(side, self.pair.x.on(side), distances), level)
        if level <= self.tip or np.nanmin(ground) > level - 0.01:
            return layers
        angles = [self.site.soils[layer.name].friction_angle or 0.0 for layer in between(layers, level, self.tip)]
        depth = earth.resisting_depth(distances, np.fmin(ground, level) - self.tip, max([_WEDGE_FRICTION, *angles]))
        return between(layers, self.tip + depth, -np.inf) if self.tip + depth < level - 0.01 else layers

    def outside(self, side: Side) -> tuple[list[Layer], Column]:
        """The ground alone on one side: fill gives no resistance."""
        layers = self.resisting[side]
        return layers, self.site.column(layers, self.z, self.case.water.on(side))

    def embedded(self, side: Side) -> list[bool]:
        """Whether each layer down to the tip is cohesive."""
        return [self.site.soils[layer.name].cohesive for layer in between(self.outside(side)[0], np.inf, self.tip)]

    def net_water(self, high: float, low: float) -> Array:
        """Constant below the lower level. In sand it falls to half at the tip; any clay keeps it whole (§3.2)."""
        net = self.site.water.unit_weight * (np.maximum(high - self.z, 0) - np.maximum(low - self.z, 0))
        start = min(low, high, self.pair.ground, self.bed_layers[0].top)
        if any(self.embedded(Side.RIVER) + self.embedded(Side.LAND)) or start <= self.tip:
            return net
        return np.asarray(net * (1 - 0.5 * np.clip((start - self.z) / (start - self.tip), 0, 1)))

    def _open_water(self, side: Side) -> Array:
        """Westergaard's pressure on one face. It pushes from behind the wall, and draws away in front."""
        bed = float(self.site.beside(side, self.case).surface(self.pair.x.on(side) + 0.1 * side)[0])
        return self.site.dynamic_water(self.z, self.case.water.on(side), bed, self.case)

    @cached_property
    def water(self) -> Array:
        return self.net_water(self.behind, self.case.water.on(self.towards)) + self.shaken_water

    @cached_property
    def shaken_water(self) -> Array:
        return self._open_water(Side.RIVER) + self._open_water(Side.LAND)

    @cached_property
    def pushing(self) -> tuple[TrialWedges | None, float, Column]:
        """Behind the wall: the fill, the level of its foot, and the soils from the top of the fill down."""
        x, side = self.face, self.towards.opposite
        foot = self.site.ground.column(x + 0.1 * side)[0].top
        layers = self.site.beside(side, self.case).column(x + 0.1 * side)
        surcharge = self.case.surcharge * (layers[0].top > self.top - 0.3)
        column = self.site.column(layers, self.z, self.behind, surcharge)
        return self.site.backfill(x + 0.08 * side, side, foot, self.behind, self.case), foot, column

    @cached_property
    def active(self) -> Array:
        """The fill behind pushes by trial wedges, and loads the ground below with its full height."""
        fill, foot, column = self.pushing
        below = column.active(self.piles.wall_friction, self.shaking)
        return np.where(self.z > foot, fill.pressures(self.z) if fill else 0.0, below)

    @cached_property
    def passive(self) -> Array:
        return self.outside(self.towards)[1].passive(self.piles.wall_friction, self.shaking)

    @cached_property
    def inertia(self) -> Array:
        """Of the fill, and of the ground between the piles, where kh falls to nothing 10 m down."""
        share = np.clip(1 - (self.pair.ground - self.z) / 10, 0, 1)
        return np.asarray(self.shaking * share * self.inner.unit_weight * self.pair.width)

    @cached_property
    def slab_inertia(self) -> tuple[float, float]:
        """The force and its elevation. A crest slab that is not drawn lies on the fill, from pile to pile."""
        site, thickness = self.site, self.site.slab_thickness or 0.0
        area, level = thickness * self.pair.width, self.top + thickness / 2
        if drawn := site.section.regions_of("crest_slab"):
            slab = shapely.union_all([region.shape for region in drawn])
            area, level = slab.area, slab.centroid.y
        return self.shaking * site.inputs.concrete_weight * area, level

    @cached_property
    def _at_the_tip(self) -> tuple[float, float, float, float]:
        """Effective weight on it, and the cohesion, friction and effective unit weight below it."""
        below = self.site.column(self.inner_layers, np.array([self.tip - 0.02, self.tip]), self.fill_water)
        cohesion, friction = strength(self.site.soils, between(self.inner_layers, self.tip - 0.005, -np.inf)[0].name)
        return (
            float(below.effective[1]) * self.pair.width,
            cohesion,
            friction,
            float(below.unit_weight[0]) - self.site.water.unit_weight,
        )

    def _weight(self, w: Working) -> Term:
        stress = var("σv′", self._at_the_tip[0] / self.pair.width)
        return w.let("W′", stress * var("B", self.pair.width), "kN/m", msg("Effective weight of the wall"))

    def _forces(self, w: Working) -> tuple[float, float]:
        """Driving and resisting."""
        parts = (
            ("Fw", self.water, msg("Water pressure")),
            ("FA", self.active, msg("Active earth pressure")),
            ("FI", self.inertia, msg("Inertia")),
        )
        driving = [
            w.let(symbol, float(p @ self.dz), "kN/m", label) for symbol, p, label in parts if p.any() or symbol == "Fw"
        ]
        if slab := self.slab_inertia[0]:
            driving.append(w.let("FIc", slab, "kN/m", msg("Inertia of the crest slab")))
        total = w.let("Fd", sum(driving[1:], driving[0]), "kN/m", msg("Driving force"))
        return total.value, w.let("Fp", float(self.passive @ self.dz), "kN/m", msg("Passive earth pressure")).value

    def sliding(self, place: Place) -> Result:
        (weight, cohesion, friction, _), (driving, passive) = self._at_the_tip, self._forces(w := Working())
        if driving < 1e-3:
            return place.remark(clauses.SLIDING, msg("Nothing pushes the wall."))
        above = strength(self.site.soils, between(self.inner_layers, self.tip + 0.005, -np.inf)[0].name)
        cohesion, friction = min(  # a tip on a boundary slides in the weaker soil
            (cohesion, friction), above, key=lambda s: s[0] * self.pair.width + weight * np.tan(np.radians(s[1]))
        )
        shear = var("c", cohesion) * var("B", self.pair.width) + self._weight(w) * tan(var("φ", friction))
        shear = w.let("Fb", shear, "kN/m", msg("Resistance of the base"))
        w.let("Fs", (var("Fp", passive) + shear) / var("Fd", driving))
        return place.on(self).at_least(clauses.SLIDING, w, self.required)

    def _moment(self, level: float) -> float:
        net, (slab, height) = self.water + self.active + self.inertia - self.passive, self.slab_inertia
        return float(net * np.maximum(self.z - level, 0) @ self.dz) + slab * max(height - level, 0)

    def bearing(self, place: Place) -> Result:
        """On the soil at the tips, or on a weaker one that lies less than two widths under either row or the middle.

        With and without traffic on the crest, whose weight also steadies the wall.
        """
        if self.outside(self.towards)[0][0].top <= self.tip:
            raise Unchecked(why=msg("The ground beside the wall is below the tips of the piles."))
        loads = dict.fromkeys(self.site.crest_load(self.case) - gone for gone in (0.0, self.case.surcharge))
        found = [self._bearing(place, load) for load in loads]
        upper = between(self.inner_layers, np.inf, self.tip - 0.01)
        columns = (self.site.strata.column(x) for x in np.linspace(self.pair.x.river + 0.1, self.pair.x.land - 0.1, 3))
        for lower in dict.fromkeys(tuple(between(column, self.tip - 0.01, -np.inf)) for column in columns):
            near = [*upper[-1:], *between(lower, np.inf, self.tip - DEPTH * self.pair.width)]
            for layer in weaker_layers(self.site.soils, near):
                block = Cell(self.site, self.pair, self.piles, self.case, layer.top, self.towards, [*upper, *lower])
                found += (block._bearing(place.assuming([PUNCHING]), load, self.tip) for load in loads)
        return governing(found)

    def _side_shear(self, top: float) -> float:
        """On both sides of the block of soil between this level and the tip, with the earth at rest."""
        return sum(float(shear_at_rest(self.outside(side)[1]) * (self.z < top) @ self.dz) for side in Side)

    def _bearing(self, place: Place, crest_load: float, piles_end: float | None = None) -> Result:
        """`piles_end` is given for a layer under the tips, to which the job's bearing factors do not apply."""
        (_, cohesion, friction, unit_weight), (driving, passive) = self._at_the_tip, self._forces(Working())
        w, inputs, place = Working(), self.site.inputs, place.on(self)
        assert isinstance(inputs, DoubleWall)
        load = w.let(
            "Qv", self._weight(w) + var("q0", crest_load) * var("B", self.pair.width), "kN/m", msg("Vertical load")
        )
        if load.value <= 0:
            raise Unchecked(why=msg("The uplift exceeds the weight."))
        tilt = w.let(
            "tanθ", largest(var("Fd", driving) - var("Fp", passive), 0) / load, "", msg("Inclination of the load")
        )
        width = w.let(
            "BE",
            largest(var("B", self.pair.width) - 2 * largest(var("M", self._moment(self.tip)), 0) / load, 0),
            "m",
            msg("Effective width"),
        )
        factors = inputs.bearing_factors if piles_end is None else None
        overburden = float(self.outside(self.towards)[1].effective[-1])
        ultimate = capacity(w, width, tilt.value, (cohesion, friction, unit_weight), overburden, factors)
        if piles_end is not None:
            level = msg("On the sides of the soil over the weaker layer at {level:.2f} m", level=self.tip)
            ultimate = spread(w, ultimate, piles_end - self.tip, self.pair.width)
            ultimate = ultimate + w.let("Qs", self._side_shear(piles_end), "kN/m", level)
        w.let("Fs", ultimate / load)
        return place.assuming_if(not factors, FACTORS).at_least(clauses.BEARING, w, self.required)

    @cached_property
    def _margins(self) -> tuple[Array, Array]:
        """Passive less active pressure in the fill, and the width that a pair of slip planes takes in each slice."""
        column = self.inner
        return column.passive() - column.active(), 2 / np.cos(np.radians(column.friction)) * self.dz * column.present

    def fill_resistance(self, level: float) -> Array:
        """The fill resists with its passive less its active pressure, over the height of one pair of slip planes."""
        (margin, runs), above = self._margins, self.z > level
        left = self.pair.width - np.cumsum((runs * above)[::-1])[::-1]
        return np.asarray(margin * above * np.clip(1 + left / np.maximum(runs, 1e-12), 0, 1))

    def shear(self, place: Place) -> Iterator[Result]:
        steel, ground, found = steel_of(self.piles, self.case.earthquake), self.pair.ground, {}
        for level in np.linspace(ground, self.tip, 81):
            if (driving := self._moment(level)) < 1e-3:
                continue
            (w := Working()).let("z", level, "m", msg("Elevation of the cut"))
            fill = var("Mr0", float(self.fill_resistance(level) * (self.z - level) @ self.dz)) * (
                1 + var("d", ground - level) / var("H", self.top - ground)
            )
            held = var("Mp", float(self.passive * np.maximum(level - self.z, 0) @ self.dz))
            resisting = w.let(
                "Mr",
                fill + 2 * least(var("σa", steel.allowable) * var("Ze", steel.modulus), held),
                "kN·m/m",
                msg("Resisting moment"),
            )
            w.let("Fs", resisting / var("Md", driving))
            found[float(level)] = w
        place = place.assuming(steel.assumptions)
        for at, working in (
            ("ground", found.get(ground)),
            ("tip", found.get(self.tip)),
            ("least", min(found.values(), key=lambda w: w.value, default=None)),
        ):
            here = place.named(at)
            yield (
                here.on(Sheared(self, working.steps[0].value)).at_least(clauses.SHEAR, working, self.required)
                if working
                else here.remark(clauses.SHEAR, msg("Nothing pushes the wall."))
            )

    def path(self) -> Array:
        """Of the seepage: down the river pile, across, and up to the land. Neither fill nor apron counts (§3.4)."""
        river, land = self.pair.x
        return np.array(
            [
                (river, max(self.bed_layers[0].top, self.tip)),
                (river, self.tip),
                (land, self.tip),
                (land, max(self.land_level, self.tip)),
            ]
        )

    def creep(self, place: Place) -> Iterator[Result]:
        """From the higher water. The path begins and ends at the design ground levels."""
        if abs(head := self.case.river - self.case.land) > 0.01:
            (_, entry), _, _, (_, outlet) = self.path()
            if head < 0:
                entry, outlet = outlet, entry
            path = (w := Working()).let(
                "L",
                var("l1", entry - self.tip) + var("B", self.pair.width) / 3 + var("l2", outlet - self.tip),
                "m",
                msg("Weighted seepage path"),
            )
            w.let("C", path / var("h", abs(head)))
            yield place.at_least(clauses.CREEP, w, self.site.creep_ratio, RIVERWARD if head < 0 else "")

    def thrust(self, side: Side) -> Array:
        """On one pile from within: the fill's active pressure, and its water less that outside, which may draw away."""
        active = self.loaded_fill.active(self.piles.wall_friction, self.shaking)
        return np.asarray(np.maximum(active + self.water_within(side), 0))

    @cached_property
    def loaded_fill(self) -> Column:
        return self.site.column(self.inner_layers, self.z, self.fill_water, self.site.crest_load(self.case))

    def water_within(self, side: Side) -> Array:
        return self.net_water(self.fill_water, self.case.water.on(side)) + self._open_water(side)

    def free_earth(self, side: Side, place: Place) -> Result:
        if not self.pair.ties:
            raise Unchecked("layers.ties")
        arms = np.maximum(self.pair.ties[-1] - self.z, 0) * self.dz
        if (driving := float(self.thrust(side) @ arms)) < 1e-3:
            return place.remark(clauses.FREE_EARTH, msg("Nothing pushes the wall."))
        passive = self.outside(side)[1].passive(self.piles.wall_friction, self.shaking)
        (w := Working()).let("Fs", var("MP", float(passive @ arms)) / var("MA", driving))
        return place.on(Anchored(self, side)).at_least(
            clauses.FREE_EARTH, w, 1.2 if self.shaking or all(self.embedded(side)) else 1.5
        )


@dataclass(frozen=True)
class Sheared:
    """The wall above a level cut."""

    cell: Cell
    level: float


@dataclass(frozen=True)
class Anchored:
    """One pile on its ties, and how it bends if that was found."""

    cell: Cell
    side: Side
    bent: Deflected | None = None
